"""The basic I2C driver sends little, blinks, outlives a loss of power, and says what failed."""

import sys
import time

import pytest

from basic_rig import basic
from rig import I2C_PARTS, pattern

on_one_board = basic(I2C_PARTS, ["rp2040"])
OSC = 0x10


def states(rig):
    """For each output, whether it was seen lit, dark or both in two seconds."""
    seen = []
    for _ in range(20):
        time.sleep(0.1)
        seen.append([light > 0 for light in rig.model.outputs])
    return [set(output) for output in zip(*seen, strict=True)]


@on_one_board
@pytest.mark.parametrize(("duty", "chosen"), [(0.5, {True, False}), (0, {False})])
@pytest.mark.parametrize("channels", [[], [0], [1, 2, 4, 4, -1], range(7)])
def test_only_the_chosen_outputs_blink_until_they_are_stopped(rig, channels, duty, chosen):
    leds = rig.driver()
    leds.fill(255)
    leds.blink(1, channels=[3, 5])
    leds.blink(1, duty, iter(channels))
    blinking = {channel % len(leds) for channel in channels}
    assert states(rig) == [chosen if i in blinking else {True} for i in range(len(leds))]
    leds.stop_blink()
    assert states(rig) == [{True}] * len(leds)
    rig.assert_shows([255] * len(leds))


@on_one_board
@pytest.mark.parametrize(
    ("channels", "error"), [([0, 16], IndexError), ([0, 1.0], TypeError), (3, TypeError)]
)
def test_a_bad_channel_changes_nothing(rig, channels, error):
    leds = rig.driver()
    leds.fill(255)
    before = rig.traffic
    with pytest.raises(error):
        leds.blink(1, channels=channels)
    assert rig.traffic == before
    leds.show()
    assert states(rig) == [{True}] * len(leds)


@basic(I2C_PARTS)
def test_a_panel_that_was_unplugged_lights_at_the_next_show_with_its_settings(rig):
    leds = rig.driver(brightness=0.5)
    leds[:] = pattern(len(leds), 255)
    leds.blink(1, channels=[2])
    registers = dict(rig.model.registers)
    rig.model.nack(10)
    for _ in range(2):
        with pytest.raises(OSError, match="no answer"):
            leds.show()
    rig.model.brown_out()
    rig.model.repair()
    leds.show()
    assert dict(rig.model.registers) == registers
    assert rig.light[0]


@on_one_board
@pytest.mark.parametrize("error", [None, KeyboardInterrupt])
@pytest.mark.parametrize("after", range(4))
def test_setting_up_again_is_repeated_if_it_is_cut_short(rig, error, after):
    leds = rig.driver()
    rig.bench.fail("i2c", None)
    with pytest.raises(OSError):
        leds.fill(9)
    rig.model.brown_out()
    rig.bench.fail("i2c", error and error(), after)
    with pytest.raises(error or OSError):
        leds.show()
    leds.show()
    rig.assert_shows([9] * len(leds))


@on_one_board
def test_after_one_lost_write_no_output_is_switched_off_and_later_frames_are_one_write(rig):
    leds = rig.driver()
    leds.fill(255)
    rig.bench.fail("i2c", None)
    with pytest.raises(OSError):
        leds.show()
    for after in range(4):
        rig.bench.fail("i2c", KeyboardInterrupt(), after)
        with pytest.raises(KeyboardInterrupt):
            leds.show()
        assert all(rig.light)
    before = rig.traffic
    leds.show()
    assert rig.traffic == before + 1


@basic(I2C_PARTS)
def test_deinit_stops_the_oscillator(rig):
    with rig.driver() as leds:
        leds.fill(255)
        assert not rig.model.registers["MODE1"] & OSC
    assert rig.model.registers["MODE1"] & OSC


def registers_of(rig):
    """MODE1 is left out, since it mirrors the last control byte."""
    return {name: value for name, value in rig.model.registers.items() if name != "MODE1"}


class Recorded:
    """A bus that keeps each packet's length, or raises `error` if that is set."""

    def __init__(self, bus):
        self._bus, self.lengths, self.error = bus, [], None

    def __getattr__(self, name):
        return getattr(self._bus, name)

    def writeto(self, address, data):
        if self.error:
            raise self.error
        self.lengths.append(len(data))
        return self._bus.writeto(address, data)


@basic(I2C_PARTS)
@pytest.mark.parametrize("brightness", [1, 0.3, 0])
def test_a_store_sends_one_register_with_the_value_that_show_would_send(rig, brightness):
    rig.wire()
    bus = rig.bus = Recorded(rig.open_bus())
    leds = rig.driver(brightness=brightness)
    bus.lengths.clear()
    for channel, level in enumerate([1, *pattern(len(leds) - 1, 255)]):
        leds[channel - len(leds) * (channel % 2)] = level
    assert bus.lengths == [2] * len(leds)
    registers = registers_of(rig)
    leds.show()
    assert registers_of(rig) == registers


@on_one_board
def test_a_store_that_is_shown_also_shows_the_levels_that_were_waiting(rig):
    leds = rig.driver(auto_write=False)
    leds[0] = 9
    leds.brightness = 1
    leds.auto_write = True
    leds[1] = 7
    rig.assert_shows([9, 7] + [0] * (len(leds) - 2))


@on_one_board
@pytest.mark.parametrize("error", [None, KeyboardInterrupt])
@pytest.mark.parametrize(
    "statement", ["leds[0] = 9", "leds.fill(9)", "leds.brightness = 0.5", "leds.blink(1, 0)"]
)
def test_a_store_makes_up_for_a_write_that_failed(rig, statement, error):
    leds = rig.driver()
    leds.fill(200)
    rig.bench.fail("i2c", error and error())
    with pytest.raises(error or OSError):
        exec(statement)
    leds[1] = 7
    registers = registers_of(rig)
    leds.show()
    assert registers_of(rig) == registers


@basic(["TLC59116"], ["rp2040", "circuitpython"])
@pytest.mark.parametrize(
    ("platform", "error", "words"),
    [
        ("linux", OSError(16, "Device or resource busy"), "a kernel driver owns 0x60.*overlay"),
        ("linux", OSError(121, "Remote I/O error"), "no answer at 0x60.*power"),
        ("linux", RuntimeError(), "no answer at 0x60.*power"),
        ("pyboard", OSError(16), "no answer at 0x60.*power"),
    ],
)
def test_only_linux_blames_the_kernel_for_a_busy_address(rig, monkeypatch, platform, error, words):
    rig.wire()
    rig.bus = Recorded(rig.open_bus())
    rig.bus.error = error
    with monkeypatch.context() as patch, pytest.raises(OSError, match=words):
        patch.setattr(sys, "platform", platform)
        rig.driver()
    rig.bus.error = None
    rig.driver()


@basic(["TLC59116"], ["circuitpython"])
def test_a_locked_bus_is_not_blamed_on_the_wiring(rig):
    rig.wire()
    assert rig.open_bus().try_lock()
    with pytest.raises(OSError, match="] the bus stays locked$"):
        rig.driver()
