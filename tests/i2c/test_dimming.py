"""Brightness and forced outputs on the I2C parts, by the group dimmer and by scaling."""

import pytest

from rig import F_PARTS, I2C_PARTS


def about(light):
    return pytest.approx(light, abs=0.01)


@pytest.fixture(params=I2C_PARTS + F_PARTS[-1:])
def part(request):
    return request.param


@pytest.fixture(params=[True, False], ids=["group", "scaled"])
def leds(rig, request):
    return rig.driver(group_dimming=request.param)


def test_full_level_then_half_brightness_is_half_light(rig, leds):
    leds[0] = 255
    leds.brightness = 0.5
    assert (rig.light[0], leds[0]) == (about(0.5), 255)


def test_a_channel_set_back_to_0_stays_dark_when_dimmed(rig, leds):
    leds[0] = 100
    leds[0] = 0
    rig.model.peak()
    leds.brightness = 0.5
    assert not any(rig.model.peak())


def test_a_level_set_while_dimmed_is_dimmed(rig, leds):
    leds.brightness = 0.25
    leds[7] = 255
    assert rig.model.peak()[7] == about(0.25)


@pytest.mark.parametrize("brightness", [0, 1e-9, 0.001])
def test_no_brightness_is_dark_and_loses_no_level(rig, leds, brightness):
    leds.fill(200)
    before = rig.light
    leds.brightness = brightness
    rig.assert_dark()
    rig.model.peak()
    leds[0] = 255
    leds[0] = 200
    leds.restore()
    assert not any(rig.model.peak())
    leds.brightness = 1
    assert rig.light == before


def test_the_faintest_brightness_is_faint(rig, leds):
    leds[0] = 255
    leds.brightness = 1 / 256
    assert 0 < rig.light[0] <= 1 / 256


def test_group_dimming_keeps_every_level_distinct(rig):
    rig.driver(brightness=0.01)[:4] = 1, 2, 3, 4
    assert 0 < rig.light[0] < rig.light[1] < rig.light[2] < rig.light[3]


@pytest.mark.parametrize("change_on_ack", [False, True])
def test_a_scaled_fade_never_flashes(rig, change_on_ack):
    leds = rig.driver(group_dimming=False)
    leds.change_on_ack = change_on_ack
    leds[0] = 255
    for step in range(20, -1, -1):
        before = rig.light[0]
        leds.brightness = step / 20
        assert rig.model.peak()[0] == before


def test_a_forced_output_ignores_its_level_and_the_brightness(rig, leds):
    leds.fill(128)
    leds.force(0, True)
    leds.force(-1, False)
    for brightness in (0, 0.5):
        leds.brightness = brightness
        assert (rig.light[0], rig.light[1], rig.light[-1]) == (1, about(brightness / 2), 0)
    assert leds[0] == leds[-1] == 128
    leds[0] = 255
    leds.force(0, None)
    leds.force(-1, None)
    assert (rig.light[0], rig.light[-1]) == (about(0.5), about(0.25))


def test_forcing_shows_no_pending_level_and_lasts_until_deinit(rig):
    leds = rig.driver(auto_write=False)
    leds.fill(255)
    leds.force(5, True)
    rig.model.brown_out()
    leds.restore()
    assert rig.light == [channel == 5 for channel in range(len(leds))]
    leds.deinit()
    rig.assert_dark()


def test_only_a_real_channel_and_state_can_be_forced(rig):
    leds = rig.driver()
    before = rig.traffic
    with pytest.raises(IndexError, match="not 16"):
        leds.force(16, True)
    with pytest.raises(ValueError, match="True, False or None, not 255"):
        leds.force(0, 255)
    assert rig.traffic == before


def test_a_dim_level_is_not_scaled_to_dark(rig):
    rig.driver(group_dimming=False, brightness=0.1)[:2] = 1, 0
    assert rig.light[:2] == [1 / 256, 0]
