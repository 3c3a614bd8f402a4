"""Who gets which SPI peripheral, and at what rate."""

import sys
from unittest.mock import Mock

import pytest

import tlc59
from rig import BOARDS, CHAIN_PARTS, pattern

each_board = pytest.mark.parametrize("tlc59_board", BOARDS)
on_rp2 = pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
on_circuitpython = pytest.mark.parametrize("tlc59_board", ["circuitpython"])
each_chain = pytest.mark.parametrize("part", CHAIN_PARTS)

OTHER = dict(sin=3, sclk=2, lat=5)  # on an RP2040, SPI 0; the rig has SPI 1


@pytest.fixture
def part():
    return "TLC59281"


@each_board
@each_chain
def test_two_links_work_side_by_side(rig):
    model = rig.bench.add("TLC59281", **OTHER)
    first, second = rig.driver(), tlc59.TLC59281(tlc59.SPILink(**OTHER))
    for seed in (1, 2):
        first[:] = levels = pattern(16, first.max_level, seed)
        second[:] = pattern(16, 1, seed + 1)
        rig.assert_shows(levels)
        assert model.outputs == second[:]


@each_board
def test_a_third_link_is_refused_until_one_is_released(rig):
    rig.make_link()
    second = tlc59.SPILink(**OTHER)
    third = dict(sin=19, sclk=22, lat=21)
    with pytest.raises(ValueError, match="no free hardware SPI"):
        tlc59.SPILink(**third)
    second.deinit()
    tlc59.SPILink(**third)


@on_rp2
@pytest.mark.parametrize("pins", [dict(sin=10, sclk=11), dict(sin=3, sclk=10)])
def test_pins_that_have_no_spi_are_refused_and_stay_free(rig, pins):
    with pytest.raises(ValueError, match="BitBangLink"):
        rig.make_link(**pins)
    tlc59.BitBangLink(lat=13, **pins)


@each_board
@pytest.mark.parametrize("link", ["SPILink", "SharedSPILink"])
@pytest.mark.parametrize("baudrate", [35_000_000, 19_000_000, 123_456])
def test_the_clock_is_never_faster_than_asked(rig, baudrate):
    circuit, rises = rig.bench._circuit, []
    leds = tlc59.TLC59281(rig.make_link(baudrate=baudrate))
    circuit.wires[rig.pins["sclk"]].listeners.append(lambda up: up and rises.append(circuit.now))
    leds.show()
    assert baudrate / 2 < 1e9 / (rises[-1] - rises[-2]) <= baudrate


@on_circuitpython
@pytest.mark.parametrize("link", ["SPILink", "SharedSPILink"])
def test_circuitpython_on_an_esp32_is_asked_for_a_division_of_80_mhz(rig, play, monkeypatch):
    play("ESP32S3")
    asked = []
    monkeypatch.setattr("busio.SPI.configure", lambda _, baudrate, **__: asked.append(baudrate))
    rig.make_link(baudrate=35_000_000)
    assert asked == [26_666_666]


@on_circuitpython
def test_a_bus_is_never_deinitialised_while_locked(rig, monkeypatch):
    """On an ESP32 that hangs CircuitPython, beyond the reach of Ctrl-C."""
    spi, locked = sys.modules["busio"].SPI, []
    deinit = spi.deinit
    monkeypatch.setattr(spi, "deinit", lambda bus: (locked.append(bus._locked), deinit(bus)))
    monkeypatch.setattr(spi, "configure", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        rig.make_link()
    assert locked == [False, False]  # Blinka's constructor calls it too


@on_circuitpython
@pytest.mark.parametrize("part", ["TLC59482"])
def test_linux_cannot_lend_its_spi_pins_to_a_tlc59482(linux, rig):
    with pytest.raises(ValueError, match="SharedSPILink with aux_sclk"):
        tlc59.TLC59482(rig.make_link(), gsclk=rig.pins["gsclk"])
    rig.link = "SharedSPILink"
    rig.driver().fill(1)
    rig.assert_shows([1] * 16)


@on_circuitpython
def test_linux_can_drive_a_tlc59281_by_spi(linux, rig):
    rig.driver().fill(1)
    rig.assert_shows([1] * 16)


@pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])
@pytest.mark.parametrize("part", ["TLC59281"])
def test_spi_takes_its_pins_back_from_an_earlier_programs_gpio(rig):
    for rig.link in ("SPILink", "BitBangLink", "SPILink"):
        rig.reboot()
        rig.driver(chips=1).fill(1)
        rig.assert_shows([1] * 16)


@pytest.mark.parametrize("tlc59_board", ["esp32"])
@pytest.mark.parametrize("link", ["SharedSPILink"])
@pytest.mark.parametrize(
    ("part", "name"),
    [("TLC59281", "lat"), ("TLC59281", "blank"), ("TLC59482", "aux"), ("TLC59482", "gsclk")],
)
def test_any_signal_can_be_on_the_default_miso_of_the_users_bus(rig, name, monkeypatch):
    monkeypatch.setattr(type(rig), "pins", rig.pins | {"sout": None, name: 19})
    rig.bus = spi = sys.modules["machine"].SPI(2, sck=18, mosi=23)
    leds = rig.driver()
    spi.init(baudrate=1_000_000)  # for another device
    leds.fill(1)
    rig.assert_shows([1] * 16)


@pytest.mark.parametrize("tlc59_board", ["esp32"])
@pytest.mark.parametrize("name", ["sin", "sclk", "lat", "blank", "dimmed"])
def test_an_spi_from_before_a_soft_reset_does_not_take_our_pins_as_it_ends(rig, name):
    gpio = rig.pins["blank" if name == "dimmed" else name]
    sys.modules["machine"].SPI(2, sck=14, mosi=13, miso=gpio)
    rig.reboot()
    leds = rig.driver(brightness=0.5 if name == "dimmed" else 1)
    tlc59.SPILink(sin=16, sclk=17, lat=5)
    leds.fill(1)
    assert rig.light == pytest.approx([leds.brightness] * 16, abs=0.001)


@pytest.mark.parametrize("tlc59_board", ["rp2040"])
def test_spi_id_takes_an_spi_even_if_the_program_has_it_on_other_pins(rig):
    sys.modules["machine"].SPI(1, sck=26, mosi=27, miso=None)
    pad = rig.bench._board.pads[rig.pins["sclk"]]
    for options, hardware in (({}, False), ({"spi_id": 1}, True)):
        rig.driver(link=rig.make_link(**options)).fill(1)
        rig.assert_shows([1] * 16)
        assert (pad.owner is not pad) == hardware


@pytest.mark.parametrize("tlc59_board", ["rp2040"])
def test_a_forgotten_link_gives_up_its_spi_with_the_next_on_its_clock(bench):
    tlc59.SPILink(sin=3, sclk=2, lat=4)
    tlc59.SPILink(sin=3, sclk=2, lat=5).deinit()
    pins = dict(sin=19, sclk=18, lat=20)
    model = bench.add("TLC59281", **pins)
    tlc59.TLC59281(tlc59.SPILink(**pins)).fill(1)
    assert model.outputs == [1] * 16


@on_rp2
def test_no_pin_is_driven_if_the_pins_have_no_spi(bench):
    with pytest.raises(ValueError, match="BitBangLink"):
        tlc59.SPILink(sin=10, sclk=11, lat=13)
    assert not [gpio for gpio, wire in bench._circuit.wires.items() if wire.driven]


@pytest.mark.parametrize("tlc59_board", ["esp32"])
@pytest.mark.parametrize(("part", "link"), [("TLC59482", "SharedSPILink")])
def test_aux_sclk_can_be_the_miso_that_a_softspi_insists_on(rig):
    machine = sys.modules["machine"]
    sclk, sin, aux = (machine.Pin(rig.pins[name]) for name in ("sclk", "sin", "aux"))
    rig.bus = machine.SoftSPI(sck=sclk, mosi=sin, miso=aux)
    rig.driver().fill(1)
    rig.assert_shows([1] * 16)
