"""A basic chain driver on the user's SPI bus, beside other devices and on every port."""

import sys
from contextlib import suppress
from itertools import count

import pytest

from basic_rig import BASIC, BASIC_SOFT, BASIC_SPI, on_spi
from rig import pattern
from small_ports import INIT_ARGUMENTS, PortSPI


def other_device_writes(rig):
    """It uses mode 3, and would be heard as commands if LAT were high."""
    spi = rig.bus
    if rig.bench.board == "circuitpython":
        assert spi.try_lock()
        spi.configure(baudrate=62_500_000, polarity=1, phase=1)
        spi.write(b"\xff\x55other")
        spi.unlock()
    else:
        reversible = rig.link == BASIC_SOFT or rig.bench.board != "rp2040"
        firstbit = spi.LSB if reversible else spi.MSB
        spi.init(baudrate=62_500_000, polarity=1, phase=1, firstbit=firstbit)
        spi.write(b"\xff\x55other")


def assert_left_to_the_bus(rig):
    wires = rig.bench._circuit.wires
    assert not wires[rig.pins["lat"]].level
    assert not wires[rig.pins["aux"]].driven


@on_spi()
@pytest.mark.parametrize("chips", [1, 3])
def test_other_devices_can_use_the_bus_in_any_mode_between_transfers(rig, chips):
    leds = rig.driver(chips=chips)
    for seed in range(2):
        assert_left_to_the_bus(rig)
        other_device_writes(rig)
        leds[:] = levels = pattern(len(leds), 65535, seed)
        other_device_writes(rig)
        rig.assert_shows(levels)
        leds.brightness = 1


@on_spi(["rp2040"], [BASIC_SPI])
def test_every_brightness_reaches_every_chip(rig):
    leds = rig.driver(chips=3)
    for bc in range(64):
        leds.brightness = bc / 63
        assert [word & 0xFFFC for word in rig.model.control] == [0x8000 | bc << 4] * 3


@on_spi(links=[BASIC_SPI])
@pytest.mark.parametrize("kind", ["pin", "spi"])
@pytest.mark.parametrize("statement", ["leds.show()", "leds.brightness = 0.5"])
def test_ctrl_c_anywhere_leaves_the_bus_to_others_and_lights_no_garbage(rig, kind, statement):
    leds = rig.driver(chips=2, brightness=0.5)
    leds[:] = pattern(32, 65535)
    light, operations = rig.light, rig.bench._circuit.operations
    before = operations[kind]
    exec(statement)
    steps = operations[kind] - before
    assert steps
    for after in range(steps):
        rig.bench.fail(kind, KeyboardInterrupt(), after, done=0.5)
        with pytest.raises(KeyboardInterrupt):
            exec(statement)
        assert_left_to_the_bus(rig)
        other_device_writes(rig)
        rig.bench.settle()
        leds.show()
        assert rig.light == light == rig.model.peak()


@on_spi(links=[BASIC_SPI])
def test_a_new_program_starts_dark_wherever_a_reset_stopped_the_last(rig):
    """A reset runs no clean-up, so from the step at which it strikes, every step fails."""
    leds, circuit = rig.driver(chips=2, brightness=0.1), rig.bench._circuit
    step = circuit.step

    def step_until_the_reset(*arguments):
        if next(steps_left) <= 0:
            raise SystemExit
        return step(*arguments)

    for last in count(0, 3):
        leds.brightness = 0.1
        leds[:] = pattern(32, 65535)
        steps_left, finished = count(last, -1), False
        circuit.step = step_until_the_reset
        with suppress(SystemExit):
            leds.show()
            leds.brightness = 0.1
            finished = True
        del circuit.step
        circuit.interruptions += 1
        rig.reboot()
        # The light is measured now, because a reset that lets SCLK float can itself spoil a WRTFC.
        rig.start_gsclk()
        light = rig.light
        rig.model.peak()
        leds = rig.driver()
        rig.assert_dark()
        assert all(peak <= most for peak, most in zip(rig.model.peak(), light, strict=True))
        if finished:
            break
    assert last > 60


@on_spi(["circuitpython"], [BASIC_SPI])
def test_a_constructor_that_finds_the_bus_locked_leaves_sclk_to_its_holder(rig):
    rig.wire()
    assert rig.open_bus().try_lock()
    with pytest.raises(OSError, match="locked"):
        rig.driver()
    assert not rig.bus.try_lock()
    assert_left_to_the_bus(rig)


@on_spi(["rp2040"], [BASIC_SPI])
def test_a_mixture_of_the_two_wirings_is_refused_before_anything_is_sent(rig):
    rig.driver()
    pin = sys.modules["machine"].Pin
    refusals = [
        ({"sin": pin(0)}, TypeError, "sin and sclk, or an SPI bus and aux_sclk"),
        ({"spi": None}, TypeError, "sin and sclk, or an SPI bus and aux_sclk"),
        ({"spi": 1}, TypeError, "an SPI bus"),
        ({"aux_sclk": None}, TypeError, "machine.Pin or a DigitalInOut, not None"),
        ({"aux_sclk": rig.pin("lat")}, ValueError, "two signals"),
    ]
    before = rig.traffic
    for options, error, words in refusals:
        with pytest.raises(error, match=words):
            rig.driver(**options)
    assert rig.traffic == before


@pytest.mark.parametrize("port", INIT_ARGUMENTS)
@pytest.mark.parametrize(("part", "link"), [("TLC59281", BASIC), ("TLC59482", BASIC_SPI)])
def test_a_frame_gives_init_no_argument_that_the_port_lacks(rig, port):
    rig.wire(chips=2)
    spi = rig.bus = PortSPI(rig.open_bus(), port)
    leds = rig.driver()
    spi.settings, spi.refusals = {}, 0
    leds[:] = levels = pattern(32, leds.max_level)
    rig.assert_shows(levels)
    assert not spi.refusals
    left_alone = {"bits"} if rig.part == "TLC59482" else set()
    assert spi.settings.keys() == INIT_ARGUMENTS[port] - left_alone
