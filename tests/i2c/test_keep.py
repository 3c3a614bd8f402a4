"""`keep=True`: a new program takes a chip over as it is."""

import random
import time

import pytest

import tlc59
from rig import F_PARTS, I2C_PARTS, every, pattern


def restart(rig, **options):
    """A new driver, which must change nothing in the light."""
    rig.reboot()
    rig.model.peak()
    seen, look = [rig.light], rig.model._look
    rig.model._look = lambda: (look(), seen.append(rig.model.outputs))
    leds = rig.driver(keep=True, **options)
    rig.model._look = look
    assert all(light == seen[0] for light in seen + [rig.light])
    return leds


@every(I2C_PARTS + F_PARTS)
@pytest.mark.parametrize("options", [{}, {"group_dimming": False}])
@pytest.mark.parametrize("brightness", [1, 0.5])
def test_the_same_program_finds_its_levels_and_carries_on(rig, options, brightness):
    options = options | {"brightness": brightness, "reset": rig.pins["reset"]}
    old = rig.driver(**options)
    old[:] = levels = [level & ~1 for level in pattern(len(old), 255)]
    registers = rig.model.registers
    leds = restart(rig, **options)
    assert (leds[:], leds.brightness, leds.verify()) == (levels, brightness, [])
    leds.restore()
    assert rig.model.registers | {"MODE1": 0} == registers | {"MODE1": 0}


def test_the_dimmer_the_current_and_forced_outputs_come_from_the_chip(rig):
    old = rig.driver(brightness=0.25)
    old.fill(128)
    old.iref, old.change_on_ack = 0x80, True
    old.force(0, True)
    old.force(1, False)
    leds = restart(rig)
    assert (leds.brightness, leds.iref, leds.change_on_ack) == (0.25, 0x80, True)
    leds.fill(255)
    assert [bool(light) for light in rig.light[:3]] == [True, False, True]
    leds.force(1, None)
    assert rig.light[1] == rig.light[2] < rig.light[0]


def test_blinking_goes_on(rig):
    old = rig.driver()
    old.fill(128)
    old.blink(10, 0.9, [0])
    leds = restart(rig)
    lights = {(time.sleep(0.5), *rig.light[:2]) for _ in range(20)}
    assert lights == {(None, 0, 0.5), (None, 0.5, 0.5)}
    leds.stop_blink()
    rig.assert_shows([128] * 16)


@pytest.mark.parametrize(
    ("hide", "reveal"),
    [("old.sleep()", "leds.wake()"), ("old.brightness = 0", "leds.brightness = 1")],
)
@pytest.mark.parametrize("all_call", [False, True])
def test_a_dark_chip_stays_dark_and_keeps_its_levels(rig, hide, reveal, all_call):
    old = rig.driver(all_call=all_call)
    old[:] = levels = pattern(16, 255)
    exec(hide)
    leds = restart(rig, all_call=all_call)
    exec(reveal, {"leds": leds})
    rig.assert_shows(levels)


@pytest.mark.parametrize("part", I2C_PARTS + F_PARTS)
def test_a_chip_fresh_from_power_up_gets_the_usual_start(rig):
    rig.driver(keep=True, brightness=0.5)[0] = 128
    assert rig.light[:2] == [0.25, 0]
    assert not rig.model.registers["MODE1"] & 0x11


def test_what_another_library_left_can_be_lit_and_dimmed(rig):
    rig.wire()
    rig.i2c.transfer(0x60, b"\x00\x01", None, True)
    time.sleep(0.001)
    rig.i2c.transfer(0x60, b"\x02\x80", None, True)
    rig.i2c.transfer(0x60, b"\x14\x02", None, True)  # only LED0 is in use, off the dimmer
    leds = restart(rig)
    leds[9] = 64
    leds.brightness = 0.5
    assert (rig.light[0], rig.light[9]) == (0.25, 0.125)


def test_past_overheating_is_kept_too(rig):
    rig.driver().fill(1)
    rig.model.overheat(2)
    rig.model.repair()
    assert restart(rig).check_outputs() == [2]


def test_a_program_that_ended_dark_can_run_again(rig):
    for channel in range(2):
        with rig.driver(keep=True) as leds:
            leds[channel] = 255
            rig.assert_shows([255 * (i == channel) for i in range(16)])


@pytest.mark.parametrize("part", ["TLC59108"])
def test_an_iref_that_was_misread_is_not_written_back(rig):
    rig.driver().iref = 0xC0
    rig.model.misreads_iref = True
    rig.driver(keep=True).restore()
    rig.model.misreads_iref = False
    assert rig.model.registers["IREF"] == 0xC0


def leave_anything(rig, seed):
    """Leave the chip awake and steady, as other code might. Return its outputs' LEDOUT modes."""
    chance, address = random.Random(seed), rig.wire().address
    count = len(rig.light)
    choices = chance.choice([[3], [2], [2, 3], [0, 1, 2, 3]])
    modes = [chance.choice(choices) for _ in range(count)]
    ledouts = [sum(modes[first + i] << 2 * i for i in range(4)) for first in range(0, count, 4)]
    mode2 = chance.choice([0x00, 0x08, 0x80])
    group = [chance.choice([0, 1, 100, 255]), chance.choice([0, 11])]
    pwms = [chance.randrange(1, 256) for _ in range(count)]
    rig.i2c.transfer(address, bytes([0, chance.randrange(16)]), None, True)
    time.sleep(0.001)
    burst = [0x81, mode2, *pwms, *group, *ledouts, 0x82, 0x84, 0x86, 0x88]
    rig.i2c.transfer(address, bytes(burst), None, True)
    return modes


@pytest.mark.parametrize("part", I2C_PARTS + F_PARTS[:1])
@pytest.mark.parametrize("seed", range(24))
def test_any_registers_are_taken_with_no_change_of_light_and_every_setting_works(rig, seed):
    modes = leave_anything(rig, seed)
    before, has_zero_dimmer = rig.light, not rig.model.registers["GRPPWM"]
    sub_calls = rig.model.registers["MODE1"] & 0x0E
    leds = restart(rig, group_dimming=bool(seed % 3))
    assert rig.model.registers["MODE1"] & 0x0F == sub_calls  # All-call is off.
    leds.show()
    if not has_zero_dimmer:  # That is taken for dark, which it is not on every chip.
        assert rig.light == pytest.approx(before, abs=1 / 256)
    for channel, mode in enumerate(modes):
        if mode < 2:
            leds.force(channel, None)
    leds.fill(200)
    for leds.brightness in (1, 0.25, 0, 0.5):
        assert rig.light == pytest.approx([leds.brightness * 200 / 256] * len(leds), abs=1 / 256)
    assert leds.verify() == []
    if rig.part in I2C_PARTS:
        leds.force(0, True)
        leds.clear_errors()
        assert leds.error_flags == 1


def test_all_call_is_at_its_usual_address_if_it_is_asked_for(rig):
    leave_anything(rig, 1)
    rig.i2c.transfer(rig.model.address, bytes([0, 0]), None, True)  # All-call is off.
    restart(rig, all_call=True).show()
    assert (rig.model.registers["MODE1"] & 1, rig.model.registers["ALLCALLADR"]) == (1, 0xD0)
    assert rig.model.registers["SUBADR1"] == 0x82


@pytest.mark.parametrize("all_call", [False, True])
def test_a_groups_own_address_is_kept(rig, all_call):
    tlc59.Broadcast(rig.driver(), address=0x70).fill(9)
    tlc59.Broadcast(restart(rig, all_call=all_call)).fill(10)
    assert rig.model.registers["ALLCALLADR"] == 0x70 << 1
