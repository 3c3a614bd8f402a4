"""Finding open and overheated outputs on the I2C parts."""

import time

import pytest

from rig import I2C_PARTS, every, pattern


@every(I2C_PARTS)
def test_an_open_channel_is_faulty_and_one_at_level_0_is_not(rig, capsys):
    leds = rig.driver()
    leds.fill(100)
    leds[5] = 0
    assert leds.check_outputs() == []
    rig.model.open_led(3)
    assert leds.check_outputs() == [3]
    rig.model.overheat(len(leds) - 1)
    rig.model.open_led(0)
    assert leds.check_outputs() == [0, 3, len(leds) - 1]
    rig.model.repair()
    assert leds.check_outputs() == []
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    "state",
    [
        "leds.brightness = 0.3",
        "leds.brightness = 0",
        "leds.force(1, False); leds.force(2, True)",
        "leds.blink(1, channels=[4])",
        "leds.change_on_ack = True",
        "leds.iref = 0x12",
        "leds.sleep()",
        "leds.auto_write = False; leds.fill(9)",
    ],
)
def test_checking_works_in_any_state_and_puts_it_back(rig, state):
    leds = rig.driver()
    leds[:] = pattern(16, 255)
    exec(state)
    rig.model.open_led(9)
    before, start = (leds[:], leds.verify(), rig.model.registers), rig.bench.seconds
    assert leds.check_outputs() == [9]
    assert rig.bench.seconds - start < 0.02
    assert (leds[:], leds.verify(), rig.model.registers) == before


def test_an_interrupted_check_leaves_nothing_fully_on_after_show(rig):
    leds = rig.driver()
    leds[:] = levels = pattern(16, 255)
    before = rig.traffic
    leds.check_outputs()
    for after in range(rig.traffic - before):
        rig.bench.fail("i2c", KeyboardInterrupt(), after)
        with pytest.raises(KeyboardInterrupt):
            leds.check_outputs()
        time.sleep(0.001)
        leds.show()
        rig.assert_shows(levels)
        assert leds.verify() == []


@pytest.mark.parametrize("part", I2C_PARTS)
def test_all_outputs_faulty_points_to_rext_and_the_supply(rig, capsys):
    leds = rig.driver()
    for channel in range(len(leds)):
        rig.model.open_led(channel)
    assert leds.check_outputs() == list(range(len(leds)))
    assert "no REXT or no LED supply" in capsys.readouterr().out


@pytest.mark.parametrize("part", I2C_PARTS)
def test_the_raw_flags_remember_overheating_and_touch_no_output(rig):
    leds = rig.driver()
    last = len(leds) - 1
    leds[1] = 255
    leds.force(0, True)
    leds.force(last, True)
    leds.clear_errors()
    before = rig.light
    rig.model.overheat(last)
    rig.model.repair()
    leds.brightness = 1
    leds.show()
    assert leds.error_flags == leds.error_flags == 1
    leds.clear_errors()
    assert leds.error_flags == 1 | 1 << last
    assert rig.model.peak() == rig.light == before


@pytest.mark.parametrize("part", I2C_PARTS)
def test_the_raw_flags_are_true_from_the_start_and_after_a_brown_out(rig):
    leds = rig.driver()
    leds.force(2, True)
    assert leds.error_flags == 0b100
    rig.model.brown_out()
    leds.restore()
    assert leds.error_flags == 0b100


def test_checking_works_after_efclr_was_left_set_by_hand(rig):
    leds = rig.driver()
    leds.write_register(1, 0x80)
    rig.model.open_led(3)
    assert leds.check_outputs() == [3]


@pytest.mark.parametrize("part", I2C_PARTS)
@pytest.mark.parametrize("meanwhile", ["", "leds.restore()", "leds.sleep(); leds.wake()"])
def test_an_output_that_overheated_and_cooled_is_reported_once(rig, meanwhile):
    leds = rig.driver()
    rig.model.overheat(3)
    rig.model.repair()
    exec(meanwhile)
    assert (leds.check_outputs(), leds.check_outputs()) == ([3], [])


def test_a_brown_out_is_not_taken_for_overheating(rig):
    leds = rig.driver()
    rig.model.brown_out()
    assert leds.check_outputs() == []


def test_a_check_that_fails_at_any_point_forgets_no_overheating(rig):
    leds = rig.driver()
    before = rig.traffic
    leds.check_outputs()
    for after in range(rig.traffic - before):
        rig.model.overheat(3)
        rig.model.repair()
        rig.bench.fail("i2c", None, after)
        with pytest.raises(OSError):
            leds.check_outputs()
        assert leds.check_outputs() == [3], after


@pytest.mark.parametrize("part", I2C_PARTS)
@pytest.mark.parametrize(("browns_out", "faulty"), [(False, [3]), (True, [])])
def test_sleeping_with_all_call_on_is_told_from_a_reset(rig, browns_out, faulty):
    leds = rig.driver(all_call=True)
    leds[3] = 1
    rig.model.overheat(3)
    rig.model.repair()
    leds.sleep()
    if browns_out:
        rig.model.brown_out()
    leds.wake()
    assert leds.check_outputs() == faulty


def test_reading_any_property_writes_to_no_register_even_after_a_failure(rig):
    leds = rig.driver(rext=720)
    rig.bench.fail("i2c", None)
    with pytest.raises(OSError):
        leds.fill(9)
    written, rig.model._write = [], lambda *write: written.append(write)
    names = [name for name in dir(leds) if isinstance(getattr(type(leds), name, 0), property)]
    assert "error_flags" in names
    for name in names:
        getattr(leds, name)
    assert written == []


@pytest.mark.parametrize("state", ["", "leds.sleep()", "leds.brightness = 0"])
def test_only_the_chosen_outputs_are_lit_and_reported(rig, state):
    leds = rig.driver()
    leds[12] = 100
    leds.force(13, True)
    exec(state)
    for channel in 4, 10, 11:
        rig.model.open_led(channel)
    before = rig.light
    rig.model.peak()
    assert leds.check_outputs(channels=iter([0, 4, -7])) == [4]
    peak = rig.model.peak()
    assert [peak[0], peak[9]] == [1, 1]
    assert (peak[1:4], peak[12:]) == (before[1:4], before[12:])
    assert (rig.light, leds.verify()) == (before, [])


def test_outputs_that_are_not_chosen_do_not_go_dark_during_a_check(rig):
    leds = rig.driver()
    leds.force(15, True)
    seen, look = set(), rig.model._look
    rig.model._look = lambda: (look(), seen.add(rig.model.outputs[15]))
    leds.check_outputs(range(10))
    assert seen == {1}


def test_a_fault_that_was_mended_is_not_reported_again_after_a_check_of_other_outputs(rig):
    leds = rig.driver()
    rig.model.open_led(3)
    assert (leds.check_outputs(), leds.check_outputs([0, 1])) == ([3], [])
    rig.model.repair()
    assert leds.check_outputs() == []


def test_the_advice_on_rext_needs_several_outputs_that_are_all_faulty(rig, capsys):
    leds = rig.driver()
    for channel in 2, 3:
        rig.model.open_led(channel)
    assert (leds.check_outputs([3]), capsys.readouterr().out) == ([3], "")
    assert leds.check_outputs([3, 2]) == [2, 3]
    assert "no REXT" in capsys.readouterr().out


def test_no_channels_or_a_bad_one_sends_nothing(rig):
    leds = rig.driver()
    before = rig.traffic
    assert leds.check_outputs([]) == []
    with pytest.raises(IndexError, match="not 16"):
        leds.check_outputs([0, 16])
    with pytest.raises(TypeError):
        leds.check_outputs([0.5])
    assert rig.traffic == before
