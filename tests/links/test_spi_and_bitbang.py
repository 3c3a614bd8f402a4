"""How `SPILink` and `BitBangLink` get the TLC59482's commands on to the wire."""

import pytest

import tlc59
from rig import BOARDS, pattern

pytestmark = pytest.mark.parametrize("tlc59_board", BOARDS)


@pytest.fixture
def part():
    return "TLC59482"


def watch_commands(rig):
    """A list that gains the number of SCLK edges under each LAT pulse."""
    sclk, lat = (rig.bench._circuit.wires[rig.pins[name]] for name in ("sclk", "lat"))
    commands = []

    def count(level):
        if level and lat.level:
            commands[-1] += 1

    lat.listeners.append(lambda level: level and commands.append(0))
    sclk.listeners.append(count)
    return commands


@pytest.mark.parametrize(("link", "wrtgs"), [("SPILink", 0), ("BitBangLink", 1)])
def test_wrtgs_has_no_edge_on_spi_and_the_well_trodden_one_when_bit_banged(rig, wrtgs):
    leds = rig.driver(chips=2)
    commands = watch_commands(rig)
    leds.fill(0x1234)
    assert commands in ([wrtgs] * 16 + [2], [wrtgs] * 16 + [3])


def test_the_rows_go_through_hardware_spi(rig):
    leds = rig.driver(chips=8, auto_write=False)
    leds[:] = levels = pattern(128, 65535)
    operations = rig.bench._circuit.operations
    before, start = operations.copy(), rig.bench.seconds
    leds.show()
    assert operations["spi"] - before["spi"] == 16
    assert operations["pin"] - before["pin"] < 64
    assert rig.bench.seconds - start < 2048 / 5e6  # a bit-banger is ten times slower
    rig.assert_shows(levels)


def test_two_spilinks_work_at_once(rig):
    pins = (
        dict(sin=13, sclk=14, lat=5) if rig.bench.board == "esp32" else dict(sin=3, sclk=2, lat=5)
    )
    model = rig.bench.add("TLC59281", **pins)
    wall, lamps = rig.driver(), tlc59.TLC59281(tlc59.SPILink(**pins))
    for seed in (1, 2):
        wall[:], lamps[:] = pattern(16, 65535, seed), pattern(16, 1, seed)
        rig.assert_shows(pattern(16, 65535, seed))
        assert model.outputs == pattern(16, 1, seed)


@pytest.mark.parametrize("chips", [1, 2, 40])
def test_every_chip_gets_its_own_control_word(rig, chips):
    leds = rig.driver(chips=chips, auto_write=False)
    for chip in {0, chips // 2, chips - 1}:
        leds.trim(chip, (chip + 21) / 63)
    assert [word >> 4 & 63 for word in rig.model.control] == [
        chip + 21 if chip in (0, chips // 2, chips - 1) else 63 for chip in range(chips)
    ]


def test_a_long_chains_control_words_take_few_pin_writes(rig):
    leds, operations = rig.driver(chips=40), rig.bench._circuit.operations
    before = operations["pin"]
    leds.brightness = 0.5
    if rig.bench.board == "circuitpython":  # two writes a clock, and one for each change of SIN
        assert operations["pin"] - before < 40 * 16 * 2.6
    else:
        assert operations["pin"] - before < 110
