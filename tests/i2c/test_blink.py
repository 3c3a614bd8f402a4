"""Hardware blinking on the I2C parts."""

import time

import pytest

from rig import F_PARTS, I2C_PARTS

both_dimmers = pytest.mark.parametrize("group_dimming", [True, False])


def watch(rig, seconds, channel=0, samples=100):
    """One LED's light at even steps."""
    return [time.sleep(seconds / samples) or rig.light[channel] for _ in range(samples)]


def lit_share(lights):
    return pytest.approx(sum(map(bool, lights)) / len(lights), abs=0.015)


def flashes(lights):
    """How often the LED comes on, in a watch of a whole number of periods."""
    return sum(lights[i] > lights[i - 1] for i in range(len(lights)))


@pytest.mark.parametrize("part", I2C_PARTS + F_PARTS)
def test_the_chip_blinks_with_no_traffic(rig):
    leds = rig.driver()
    leds[0] = 128
    leds.blink(0.5, 0.25)
    before = rig.traffic
    lights = watch(rig, 2, samples=200)
    assert (set(lights), flashes(lights), lit_share(lights)) == ({0, 0.5}, 4, 0.25)
    assert rig.traffic == before


@pytest.mark.parametrize(("asked", "real"), [(0.041, 1 / 24), (0.3, 7 / 24), (10.73, 256 / 24)])
def test_the_period_is_the_nearest_and_its_limits_do_not_wrap(rig, asked, real):
    leds = rig.driver()
    leds[0] = 255
    leds.blink(asked)
    lights = watch(rig, 10 * real, samples=200)
    assert (flashes(lights), lit_share(lights)) == (10, 0.5)


@pytest.mark.parametrize("duty", [0, 0.001, 0.01, 0.999, 1.0])
def test_the_limits_of_duty_do_not_wrap(rig, duty):
    leds = rig.driver()
    leds[0] = 255
    leds.blink(1, duty)
    assert lit_share(watch(rig, 1)) == duty


@both_dimmers
def test_other_channels_stay_steady_and_all_are_dimmed(rig, group_dimming):
    leds = rig.driver(group_dimming=group_dimming)
    leds.fill(128)
    leds.force(2, True)
    leds.blink(1, channels=iter([2, -1]))
    leds.brightness = 0.5
    leds[0] = 64
    assert [set(watch(rig, 1, channel)) for channel in (0, 2, 15)] == [{0.125}, {1}, {0, 0.25}]
    assert lit_share(watch(rig, 1, 15)) == 0.5
    leds.brightness = 0
    assert not any(watch(rig, 1, 15))


@both_dimmers
@pytest.mark.parametrize("part", I2C_PARTS)
@pytest.mark.parametrize("options", [{}, {"duty": 0}, {"channels": [1]}])
def test_dimming_works_after_blinking(rig, group_dimming, options):
    leds = rig.driver(group_dimming=group_dimming, brightness=0.5)
    leds[0] = 255
    before = rig.light[0]
    leds.blink(2, **options)
    leds.stop_blink()
    assert set(watch(rig, 2, samples=10)) == {before}
    leds.brightness = 0.25
    assert rig.light[0] == pytest.approx(0.25, abs=0.01)


def test_blinking_survives_restore_and_sleep_but_not_a_new_program(rig):
    leds = rig.driver()
    leds[0] = 255
    leds.blink(1, 0.75)
    rig.model.brown_out()
    leds.restore()
    leds.sleep()
    leds.wake()
    assert lit_share(watch(rig, 1)) == 0.75
    rig.reboot()
    rig.driver(brightness=0.5)[0] = 128
    assert set(watch(rig, 1)) == {0.25}


def test_reset_ends_the_stall_that_a_shorter_period_causes(rig):
    leds = rig.driver(reset=rig.pins["reset"])
    leds[0] = 255
    leds.blink(10)
    time.sleep(3)
    leds.blink(0.5)
    assert flashes(watch(rig, 2)) == 0
    leds.reset()
    assert flashes(watch(rig, 2)) == 4


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((0.04,), ValueError, "0.041 to 10.73, not 0.04"),
        ((500,), ValueError, "not 500"),
        (("1",), TypeError, "period"),
        ((1, 50), ValueError, "duty .* not 50"),
        ((1, 0.5, [0, 16]), IndexError, "not 16"),
    ],
)
def test_a_bad_blink_changes_nothing(rig, arguments, error, words):
    leds = rig.driver()
    before = rig.traffic
    with pytest.raises(error, match=words):
        leds.blink(*arguments)
    assert (rig.traffic, leds.verify()) == (before, [])
