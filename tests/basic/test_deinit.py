"""A basic driver's deinit() can be cut short, and is final."""

from itertools import count

import pytest

from basic_rig import BASIC, basic
from rig import I2C_PARTS


@basic(boards=["rp2040", "circuitpython"])
@pytest.mark.parametrize("auto_write", [True, False])
def test_a_second_call_finishes_one_that_ctrl_c_cut_short(rig, auto_write):
    kind = "i2c" if rig.part in I2C_PARTS else "pin"
    stride = {BASIC: 97}.get(rig.link, 11) if rig.part == "TLC59482" else 1
    for after in count(0, stride):
        leds = rig.driver(auto_write=auto_write)
        leds.fill(leds.max_level)
        leds.show()
        assert all(rig.light)
        rig.bench.fail(kind, KeyboardInterrupt(), after)
        try:
            leds.deinit()
        except KeyboardInterrupt:
            leds.deinit()
        else:
            break
        rig.assert_dark()
        assert rig.part not in I2C_PARTS or rig.model.registers["MODE1"] & 0x10
        with pytest.raises(ValueError, match="deinitialised"):
            leds.show()
    assert after > 1


@basic(boards=["rp2040"])
def test_a_bus_that_fails_is_reported_once_and_ends_the_driver(rig):
    leds = rig.driver()
    rig.bench.fail("i2c" if rig.part in I2C_PARTS else "pin", OSError(5))
    with pytest.raises(OSError):
        leds.deinit()
    before = rig.traffic
    leds.deinit()
    assert rig.traffic == before
    with pytest.raises(ValueError, match="deinitialised"):
        leds.show()


@basic(boards=["rp2040"])
def test_a_call_that_raises_afterwards_changes_nothing(rig):
    leds = rig.driver()
    leds.deinit()
    calls = ["leds[0] = 1", "leds[:] = 1", "leds.fill(1)", "leds.show()"]
    calls += ["leds.blanked = False" if rig.part == "TLC59281" else "leds.brightness = 0.5"]
    calls += ["leds.blink(1)", "leds.stop_blink()"] if rig.part in I2C_PARTS else []

    def state():
        return rig.traffic, {
            name: bytes(value) if isinstance(value, bytearray) else value
            for name, value in vars(leds).items()
        }

    before = state()
    for call in calls:
        with pytest.raises(ValueError, match="deinitialised"):
            exec(call)
        assert state() == before, call
