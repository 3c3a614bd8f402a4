"""Raw registers and verify() on the I2C parts."""

import time

import pytest

from rig import F_PARTS, I2C_PARTS, every, pattern

MODE2, PWM0, GRPPWM, GRPFREQ, LEDOUT0 = 0x01, 0x02, 0x12, 0x13, 0x14
DMBLNK = 0x20
both_dimmers = pytest.mark.parametrize("group_dimming", [True, False])


def about(light):
    return pytest.approx(light, abs=0.01)


def assert_picture_is_true(rig, leds):
    """The chip holds what the driver thinks, and would be given the same again."""
    light = rig.light
    assert leds.verify() == []
    leds.show()
    assert rig.light == light
    leds.restore()
    assert rig.light == light


@pytest.mark.parametrize(
    ("part", "mode2", "call", "iref"),
    [
        ("TLC59116", 0xA8, 0xFE, [0xFF]),
        ("TLC59108", 0xA8, 0x1E, [0xFF]),
        ("TLC59116F", 0x28, 0xFE, []),
        ("TLC59108F", 0x28, 0x1E, []),
        ("TLC59208F", 0x2F, 0xFE, []),
    ],
)
def test_every_writable_bit_can_be_set_and_cleared(rig, mode2, call, iref):
    leds = rig.driver()
    masks = [0x1F, mode2] + [0xFF] * (len(leds) * 5 // 4 + 2) + [call] * 4 + iref
    for register, (mask, name) in enumerate(zip(masks, rig.model.registers, strict=False)):
        for value in (0xFF, 0):
            leds.write_register(register, value)
            assert rig.model.registers[name] & mask == value & mask
            assert leds.read_register(register) == rig.model.registers[name]
            if mask != 0xFF:
                assert leds.verify() == []
    assert leds.verify() == []


@pytest.mark.parametrize(
    ("part", "writable", "readable"),
    [("TLC59116", 28, 30), ("TLC59108", 18, 19), ("TLC59116F", 27, 27), ("TLC59208F", 17, 17)],
)
def test_registers_that_the_part_lacks_are_out_of_reach(rig, writable, readable):
    leds = rig.driver()
    leds.read_register(readable)
    before = rig.traffic
    for register in (-1, 0x82):
        with pytest.raises(ValueError, match=f"0 to {readable}, not {register}"):
            leds.read_register(register)
    with pytest.raises(ValueError, match=f"0 to {writable}, not {writable + 1}"):
        leds.write_register(writable + 1, 0)
    with pytest.raises(ValueError, match="0 to 255, not 256"):
        leds.write_register(PWM0, 256)
    assert rig.traffic == before


@every(I2C_PARTS + F_PARTS)
def test_verify_names_what_differs(rig):
    leds = rig.driver()
    leds[3] = 9
    assert leds.verify() == []
    rig.i2c.transfer(rig.model.address, b"\x84\x01\x02", None, True)
    assert leds.verify() == ["PWM2", "PWM3"]
    leds.write_register(PWM0 + 3, 9)
    assert leds.verify() == ["PWM2"]
    rig.model.brown_out()
    assert leds.verify()[:3] == ["MODE1", "PWM3", "LEDOUT0"]
    leds.restore()
    assert leds.verify() == []


@pytest.mark.parametrize(
    ("options", "level"), [({}, 100), ({"group_dimming": False, "brightness": 0.5}, 200)]
)
def test_a_pwm_register_becomes_the_level_and_shows_no_pending_one(rig, options, level):
    leds = rig.driver(auto_write=False, **options)
    leds[0] = 255
    leds.write_register(PWM0 + 1, 100)
    assert (leds[1], rig.light[:2]) == (level, [0, about(100 / 256)])
    leds[0] = 0
    assert_picture_is_true(rig, leds)


@pytest.mark.parametrize(("brightness", "grppwm"), [(1, 64), (0, 128), (1, 0)])
def test_grppwm_becomes_the_brightness(rig, brightness, grppwm):
    leds = rig.driver(brightness=brightness)
    leds[0] = 128
    leds.write_register(GRPPWM, grppwm)
    assert (leds.brightness, rig.light[0]) == (grppwm / 256, grppwm / 512)
    assert_picture_is_true(rig, leds)


def test_ledout_forces_outputs_or_takes_them_off_the_dimmer(rig):
    leds = rig.driver(brightness=0.5)
    leds.fill(128)
    leds.write_register(LEDOUT0 + 1, 0b11_10_01_00)
    assert rig.light[4:8] == [0, 1, 0.5, 0.25]
    assert_picture_is_true(rig, leds)
    leds.force(4, None)
    assert rig.light[4] == 0.25


def test_blinking_can_be_set_up_by_registers(rig):
    leds = rig.driver()
    leds[0] = 128
    for register, value in ((GRPPWM, 64), (GRPFREQ, 23), (MODE2, DMBLNK)):
        leds.write_register(register, value)
    leds.restore()
    lights = [time.sleep(0.05) or rig.light[0] for _ in range(20)]
    assert sorted(lights) == [0] * 15 + [0.5] * 5


@both_dimmers
def test_dimming_works_after_dmblnk_is_cleared_by_hand(rig, group_dimming):
    leds = rig.driver(group_dimming=group_dimming, brightness=0.5)
    leds.fill(255)
    leds.blink(1, 0.1, [0])
    leds.write_register(MODE2, 0)
    assert rig.light == about([0.5] * 16)
    leds.brightness = 0.25
    assert rig.light == about([0.25] * 16)


@pytest.mark.parametrize("part", ["TLC59116", "TLC59116F"])
def test_a_register_written_while_asleep_takes_effect_at_wake(rig):
    leds = rig.driver()
    leds.sleep()
    leds.write_register(PWM0, 77)
    leds.wake()
    rig.assert_shows([77] + [0] * 15)


@every(["TLC59116"])
def test_a_failed_read_names_the_chip_and_the_next_show_restores_it(rig):
    leds = rig.driver()
    leds[:] = levels = pattern(16, 255)
    rig.model.brown_out()
    rig.model.nack()
    with pytest.raises(OSError, match="no answer at 0x60 from TLC59116.*power"):
        leds.read_register(0)
    rig.model.repair()
    leds.show()
    rig.assert_shows(levels)


@pytest.mark.parametrize(
    "use",
    ["read_register(0)", "write_register(2, 1)", "verify()", "blink(1)", "stop_blink()"]
    + ["force(0, True)", "wake()", "reset()", "check_outputs()", "clear_errors()", "error_flags"],
)
def test_nothing_reaches_the_chip_after_deinit(rig, use):
    leds = rig.driver(reset=rig.pins["reset"])
    leds.deinit()
    before = rig.traffic
    with pytest.raises(ValueError, match="deinitialised"):
        exec("leds." + use)
    assert rig.traffic == before


def test_a_write_that_failed_is_not_played_again_later(rig):
    leds = rig.driver()
    rig.bench.fail("i2c", None)
    with pytest.raises(OSError):
        leds.write_register(PWM0, 200)
    leds.fill(0)
    leds.brightness = 0.9
    rig.assert_dark()
