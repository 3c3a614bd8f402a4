"""`baudrate` is the highest rate of every edge on SCLK, whatever makes that edge."""

import sys
from itertools import pairwise

import pytest

import tlc59
from rig import BOARDS, CHAIN_PARTS, combinations, pattern

WITH_A_RATE = [each for each in combinations(CHAIN_PARTS) if each[2] != "BitBangLink"]
on_circuitpython = pytest.mark.parametrize("tlc59_board", ["circuitpython"])


@pytest.fixture
def part():
    return "TLC59482"


def highest_rate(rig, **options):
    """Use all that a chain can do, and return the rate of SCLK's shortest half period, in Hz."""
    rig.wire(chips=2)
    link = rig.make_link(**options)
    circuit, edges = rig.bench._circuit, []
    sclk = circuit.wires[rig.pins["sclk"]]
    sclk.bias(0)  # a pull-down, as on some runtimes it floats while it changes hands
    sclk.listeners.append(lambda _: edges.append(circuit.now))
    leds = rig.driver(link=link)
    leds[:] = levels = pattern(32, leds.max_level)
    assert tlc59.count_chips(link) == 2
    leds.restore()
    rig.assert_shows(levels)
    leds.brightness = 0.5
    if rig.part == "TLC59482":
        leds.reset_timing()
        assert leds.verify() == []
    leds.deinit()
    return 1e9 / 2 / min(later - earlier for earlier, later in pairwise(edges))


@pytest.mark.parametrize(("tlc59_board", "part", "link"), WITH_A_RATE)
@pytest.mark.parametrize("baudrate", [30_000, 400_000])
def test_frames_commands_and_read_back_keep_to_it(rig, baudrate):
    assert baudrate * 0.9 < highest_rate(rig, baudrate=baudrate) <= baudrate * 1.004  # PIO's jitter


@pytest.mark.parametrize("tlc59_board", BOARDS)
@pytest.mark.parametrize("link", ["SharedSPILink"])
def test_so_does_a_software_bus_which_is_read_in_mode_3(rig):
    sck, mosi, miso = (rig.pins[name] for name in ("sclk", "sin", "sout"))
    if rig.bench.board == "circuitpython":
        pins = (getattr(sys.modules["board"], f"GP{gpio}") for gpio in (sck, mosi, miso))
        rig.bus = sys.modules["bitbangio"].SPI(*pins)
    else:
        machine = sys.modules["machine"]
        pins = dict(sck=machine.Pin(sck), mosi=machine.Pin(mosi), miso=machine.Pin(miso))
        rig.bus = machine.SoftSPI(**pins)
    assert highest_rate(rig, baudrate=50_000) <= 50_001


def test_and_an_spilink_that_runs_in_software_because_its_spi_is_taken(rig):
    sys.modules["machine"].SPI(1, sck=26, mosi=27, miso=28)
    assert highest_rate(rig, baudrate=50_000) <= 50_001


@pytest.mark.parametrize("baudrate", range(10_000, 1_300_000, 129_001))
def test_an_esp32_is_asked_only_for_what_its_two_dividers_can_make(baudrate):
    from tlc59.ports.espressif import spi_baudrate

    division = 80_000_000 // spi_baudrate(baudrate)
    assert 0.97 * baudrate < 80e6 / division <= baudrate
    assert any(division % count == 0 and division // count <= 8192 for count in range(2, 65))


@pytest.fixture
def samd(bench, monkeypatch):
    """An SPI that takes the nearest even division of 48 MHz, down to 94 kHz."""
    monkeypatch.setattr(
        "tlc59_sim.shims.blinka.rp2_spi_rate",
        lambda baudrate: 24e6 / (1 + min(255, int(24e6 / baudrate - 0.5))),
    )


@on_circuitpython
@pytest.mark.parametrize("link", ["SPILink", "SharedSPILink"])
def test_an_spi_that_rounds_up_is_asked_for_less(rig, samd):
    assert highest_rate(rig, baudrate=10_000_000) == pytest.approx(8e6, rel=0.01)


@on_circuitpython
def test_an_spilink_goes_on_in_software_below_its_spis_lowest_rate(rig, samd):
    assert highest_rate(rig, baudrate=50_000) <= 50_001
