"""`SharedSPILink`, on a bus whose other devices change its mode and clock bytes of their own."""

import sys

import pytest

import tlc59
from rig import BOARDS, CHAIN_PARTS, pattern
from small_ports import INIT_ARGUMENTS, PortSPI

pytestmark = pytest.mark.parametrize("tlc59_board", BOARDS)
each_part = pytest.mark.parametrize("part", CHAIN_PARTS)
each_mode = pytest.mark.parametrize("mode", range(4))


@pytest.fixture
def link():
    return "SharedSPILink"


def talk_to_a_neighbour(rig, mode):
    """It is faster than the chips can follow, and leaves the bus in its own mode."""
    spi, settings = rig.open_bus(), dict(baudrate=62_500_000, polarity=mode >> 1, phase=mode & 1)
    if rig.bench.board == "circuitpython":
        assert spi.try_lock()
        spi.configure(**settings)
        spi.write(b"\xff\x5a\xff")
        spi.unlock()
    else:
        spi.init(firstbit=spi.LSB if rig.bench.board == "esp32" else spi.MSB, **settings)
        spi.write(b"\xff\x5a\xff")


@each_part
@each_mode
def test_a_neighbour_disturbs_neither_the_leds_nor_the_next_frame(rig, mode):
    rig.wire(chips=2)
    talk_to_a_neighbour(rig, mode)
    leds = rig.driver()
    talk_to_a_neighbour(rig, mode)
    assert not any(rig.model.peak())
    for seed in (1, 2):
        leds[:] = levels = pattern(32, leds.max_level, seed)
        talk_to_a_neighbour(rig, mode)
        rig.assert_shows(levels)
    leds.deinit()
    talk_to_a_neighbour(rig, mode)
    rig.assert_dark()


@pytest.mark.parametrize("part", ["TLC59482"])
@each_mode
def test_every_command_works_straight_after_a_neighbour(rig, mode):
    link = rig.make_link()
    leds = rig.driver(chips=2, link=link)
    for statement in (
        "leds.fill(65535)",
        "leds.brightness = 42 / 63",
        "leds.trim(1, 0.5)",
        "leds.auto_refresh = False",
        "leds.reset_timing()",
        "assert leds.verify() == []",
        "assert tlc59.count_chips(link) == 2",
    ):
        talk_to_a_neighbour(rig, mode)
        exec(statement, {"leds": leds, "link": link, "tlc59": tlc59})
    assert rig.light[::16] == pytest.approx([42 / 63, 21 / 63])


@pytest.mark.parametrize("part", ["TLC59281"])
@each_mode
def test_the_tlc59281_needs_no_aux_sclk(rig, mode):
    rig.wire(aux_sclk=None)
    leds = rig.driver(link=rig.make_link(aux_sclk=None))
    talk_to_a_neighbour(rig, mode)
    leds[:] = levels = pattern(16, 1)
    rig.assert_shows(levels)


@pytest.mark.parametrize("part", ["TLC59482"])
def test_the_tlc59482_is_refused_without_aux_sclk_and_the_bus_stays_usable(rig):
    with pytest.raises(ValueError, match="second GPIO to SCLK.*aux_sclk="):
        rig.driver(link=rig.make_link(aux_sclk=None))
    assert rig.bench._circuit.operations["spi"] == 0
    talk_to_a_neighbour(rig, 0)
    rig.driver().fill(1)
    rig.assert_shows([1] * 16)


@pytest.mark.parametrize("part", ["TLC59482"])
def test_aux_sclk_is_an_input_when_idle(rig):
    aux = rig.bench._circuit.wires[rig.pins["aux"]]
    leds = rig.driver()
    for step in (leds.show, leds.reset_timing, leds.verify, leds.deinit):
        step()
        assert not aux.driven


@pytest.mark.parametrize("part", ["TLC59482"])
def test_two_chains_share_one_bus_with_a_lat_each(rig):
    wall = rig.driver()
    model = rig.bench.add("TLC59281", sin=rig.pins["sin"], sclk=rig.pins["sclk"], lat=5)
    lamps = tlc59.TLC59281(tlc59.SharedSPILink(rig.bus, lat=5, baudrate=35_000_000))
    for seed in (1, 2):
        wall[:], lamps[:] = pattern(16, 65535, seed), pattern(16, 1, seed)
        rig.assert_shows(pattern(16, 65535, seed))
        assert model.outputs == pattern(16, 1, seed)


def software_bus(rig):
    sclk, sin, sout = (rig.pins[name] for name in ("sclk", "sin", "sout"))
    if rig.bench.board == "circuitpython":
        pins = sys.modules["board"]
        return sys.modules["bitbangio"].SPI(*(getattr(pins, f"GP{n}") for n in (sclk, sin, sout)))
    machine = sys.modules["machine"]
    return machine.SoftSPI(sck=machine.Pin(sclk), mosi=machine.Pin(sin), miso=machine.Pin(sout))


@each_part
def test_a_chain_can_be_read_over_a_software_bus_which_samples_miso_late(rig):
    rig.wire(chips=3)
    rig.bus = software_bus(rig)
    link = rig.make_link()
    assert tlc59.count_chips(link) == 3
    leds = rig.driver(link=link)
    if rig.part == "TLC59482":
        leds.trim(1, 0.5)
        assert leds.read_control() == rig.model.control
        assert leds.verify() == []
        rig.model.brown_out(2)
        assert leds.verify() == [2]
        leds.restore()
    leds[:] = levels = [leds.max_level * (i % 3 == 0) * (i // 16 != 1) for i in range(48)]
    rig.assert_shows(levels)


@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_bus_that_stays_locked_is_an_error_and_not_a_hang(rig):
    if rig.bench.board != "circuitpython":
        pytest.skip("only CircuitPython's buses have locks")
    leds = rig.driver()
    assert rig.bus.try_lock()
    with pytest.raises(OSError, match="SPI bus stays locked"):
        leds.fill(1)
    assert not rig.bus.try_lock()  # It is still the program's.
    rig.bus.unlock()
    leds.restore()
    rig.assert_shows([1] * 16)


@pytest.mark.parametrize("port", INIT_ARGUMENTS)
@pytest.mark.parametrize("part", ["TLC59482"])
def test_init_is_given_all_the_arguments_that_the_port_has_and_no_other(rig, port):
    if rig.bench.board == "circuitpython":
        pytest.skip("only MicroPython's buses have init()")
    bus = rig.bus = PortSPI(rig.open_bus(), port)
    leds = rig.driver()
    refusals = bus.refusals
    leds[3] = 9
    rig.assert_shows([0, 0, 0, 9] + [0] * 12)
    assert leds.verify() == []
    assert (bus.settings.keys(), bus.refusals) == (INIT_ARGUMENTS[port], refusals)
