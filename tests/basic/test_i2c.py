"""The basic I2C driver blinks some of its outputs, outlives a loss of power, and can rest."""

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
