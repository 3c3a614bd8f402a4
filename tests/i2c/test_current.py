"""The output current of the I2C parts, as a meter on the model would read it."""

import pytest

from rig import I2C_PARTS


def driver(rig, rext=720, chip_reverses=True, **options):
    rig.wire(rext=rext, cc_reversed=chip_reverses)
    return rig.driver(rext=rext, **options)


@pytest.mark.parametrize("part", I2C_PARTS)
@pytest.mark.parametrize(
    ("rext", "milliamps"), [(931, 20), (750, 25), (720, 26), (468, 40), (360, 52), (180, 104)]
)
def test_the_datasheets_currents(rig, rext, milliamps):
    assert round(driver(rig, rext).current_ma) == round(rig.model.current_ma) == milliamps


@pytest.mark.parametrize("part", I2C_PARTS)
@pytest.mark.parametrize(("iref", "gain"), [(0xFF, 127 / 128), (0xC0, 1 / 2), (0x00, 1 / 12)])
def test_the_datasheets_gains(rig, iref, gain):
    leds = driver(rig)
    leds.iref = iref
    assert leds.iref == iref
    assert leds.current_ma == pytest.approx(26.25 * gain) == rig.model.current_ma


@pytest.mark.parametrize("chip_reverses", [True, False])
@pytest.mark.parametrize("measured", [False, True])
def test_the_current_is_the_highest_not_above_the_request(rig, chip_reverses, measured):
    leds = driver(rig, 720, chip_reverses, cc_reversed=chip_reverses if measured else None)
    steps = []
    for leds.iref in range(256):
        cc = f"{leds.iref & 0x3F:06b}"
        if measured or cc == cc[::-1]:
            steps.append(rig.model.current_ma)
        assert leds.current_ma > rig.model.current_ma - 1e-9
    assert len(steps) == (256 if measured else 32)
    for request in [2.19 + i / 3 for i in range(75)] + [step + 1e-9 for step in steps[::3]] + [120]:
        leds.current_ma = request
        best = max(step for step in steps if step <= request)
        assert rig.model.current_ma == pytest.approx(best) == leds.current_ma


@pytest.mark.parametrize(("rext", "milliamps"), [(945, 10), (1050, 9), (1350, 7), (675, 14)])
def test_a_request_for_exactly_a_step_gets_it(rig, rext, milliamps):
    leds = driver(rig, rext)
    leds.current_ma = milliamps
    assert (leds.iref, leds.current_ma) == (0xC0, milliamps)


@pytest.mark.parametrize("chip_reverses", [True, False])
def test_a_meter_tells_the_order_of_the_cc_bits(rig, chip_reverses):
    leds = driver(rig, 720, chip_reverses)
    low_bit, high_bit = (setattr(leds, "iref", v) or rig.model.current_ma for v in (0xC1, 0xE0))
    assert (low_bit > high_bit) == chip_reverses


def test_a_new_driver_does_not_inherit_a_current(rig):
    driver(rig).iref = 0
    rig.reboot()
    assert rig.driver(rext=720).current_ma == pytest.approx(rig.model.current_ma)


@pytest.mark.parametrize("part", ["TLC59108"])
def test_a_chip_that_misreads_iref_works_and_verify_says_so(rig):
    rig.wire(rext=720).misreads_iref = True
    leds = rig.driver(rext=720)
    leds.current_ma = 13.2
    leds.restore()
    assert leds.current_ma == rig.model.current_ma == 13.125
    assert (leds.iref, leds.verify()) == (0xC0, ["IREF"])


@pytest.mark.parametrize(
    ("name", "value", "error", "words"),
    [
        ("current_ma", 2, ValueError, "from 2.1875 to 120.0, not 2"),
        ("current_ma", 121, ValueError, "not 121"),
        ("current_ma", None, TypeError, "not None"),
        ("iref", 256, ValueError, "0 to 255, not 256"),
        ("iref", 1.5, TypeError, "not 1.5"),
    ],
)
def test_a_current_out_of_reach_changes_nothing(rig, name, value, error, words):
    leds = driver(rig)
    before = rig.traffic
    with pytest.raises(error, match=words):
        setattr(leds, name, value)
    assert (leds.iref, rig.traffic) == (0xFF, before)


def test_without_rext_only_iref_can_be_set(rig):
    leds = rig.driver()
    with pytest.raises(ValueError, match="rext="):
        leds.current_ma = 10
    leds.iref = 0x7F
    leds.force(0, True)
    assert rig.light[0] == pytest.approx(1 / 3)


def test_a_resistor_that_would_give_more_than_120_ma_is_refused(rig):
    assert 119 < driver(rig, 157).current_ma < 120
    with pytest.raises(ValueError, match="rext must be a number from 157"):
        rig.driver(rext=156)


@pytest.mark.parametrize("part", I2C_PARTS)
def test_wake_after_a_brown_out_never_exceeds_the_current_that_was_set(rig):
    rig.wire(rext=180)
    leds = rig.driver(rext=180)
    leds.current_ma = 20
    rig.model.brown_out()
    leds.force(0, True)
    leds.wake()
    assert 0 < rig.model.peak()[0] * 18750 / 180 <= 20
