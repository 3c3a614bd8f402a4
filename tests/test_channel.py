"""One output as a PWM output or a pin."""

import pytest

from rig import every

each = every(boards=["rp2040"])


@each
def test_it_switches_like_a_pin(rig):
    leds = rig.driver()
    channel = leds.channel(-1)
    steps = [channel.on, channel.off, channel.toggle, channel.toggle]
    steps += [lambda: setattr(channel, "value", 1), lambda: setattr(channel, "value", False)]
    for step, lit in zip(steps, [True, False] * 3, strict=True):
        step()
        rig.assert_shows([0] * (len(leds) - 1) + [lit * leds.max_level])
        assert (channel.value, channel.duty_cycle) == (lit, lit * 65535)


@pytest.mark.parametrize(
    ("part", "duty", "level", "read_back"),
    [
        ("TLC59482", 12345, 12345, 12345),
        ("TLC59116", 0x8000, 128, 0x8080),
        ("TLC59116", 128, 0, 0),
        ("TLC59116", 65500, 255, 65535),
        ("TLC59281", 0x7FFF, 0, 0),
        ("TLC59281", 0x8000, 1, 65535),
    ],
)
def test_a_16_bit_duty_is_rounded_to_the_chips_depth(rig, duty, level, read_back):
    leds = rig.driver()
    leds.channel(0).duty_cycle = duty
    leds.channel(1).duty_u16(duty)
    rig.assert_shows([level] * 2 + [0] * 14)
    assert leds.channel(1).duty_cycle == leds.channel(0).duty_u16() == read_back


def test_it_waits_for_show_like_any_store(rig):
    leds = rig.driver(auto_write=False)
    leds.channel(0).on()
    rig.assert_dark()
    leds.show()
    rig.assert_shows([255] + [0] * 15)


def test_bad_input(rig):
    leds = rig.driver()
    with pytest.raises(IndexError, match="-16 to 15, not 16"):
        leds.channel(16)
    with pytest.raises(ValueError, match="0 to 65535, not 65536"):
        leds.channel(0).duty_cycle = 65536
    with pytest.raises(TypeError, match="not 0.5"):
        leds.channel(0).duty_u16(0.5)
    rig.assert_dark()


def test_deinit_turns_one_output_off_and_leaves_the_driver_running(rig):
    leds = rig.driver()
    leds.fill(9)
    channel = leds.channel(1)
    channel.deinit()
    leds[2] = 5
    rig.assert_shows([9, 0, 5] + [9] * 13)
    leds.deinit()
    channel.deinit()
    rig.assert_dark()
