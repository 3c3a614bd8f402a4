"""Ctrl-C at every call and every jump of the I2C parts' setters, and of deinit()."""

import itertools
import time

import pytest

import tlc59
from rig import every, pattern
from tracing import CtrlC


@every(["TLC59116"], ["esp32"])
@pytest.mark.parametrize(
    ("setting", "undo"),
    [
        ("leds.brightness = 0", "leds.brightness = 1"),
        ("leds.brightness = 0.5", "leds.blink(1, channels=[9]); leds.brightness = 1"),
        ("leds.change_on_ack = True", "leds.change_on_ack = False"),
        ("leds.iref = 0xC0", "leds.iref = 0xFF"),
        ("leds.current_ma = 10", "leds.iref = 0xFF"),
        ("leds.force(1, True)", "leds.force(1, None)"),
        ("leds.blink(1, channels=[9])", "leds.stop_blink(); leds.brightness = 0.5"),
        ("leds.stop_blink()", "leds.blink(1, channels=[9]); leds.brightness = 0.5"),
        ("leds.sleep()", "leds.wake()"),
        ("leds.wake()", "leds.sleep()"),
        ("leds.write_register(2, 7)", "leds[0] = 255"),
        ("leds.write_register(0x12, 64)", "leds.brightness = 1"),
        ("leds.check_outputs()", ""),
        ("group.brightness = 0.25", "group.brightness = 1"),
        ("group.blink(1, channels=[9])", "group.stop_blink(); group.brightness = 0.5"),
    ],
)
def test_show_makes_the_chip_agree_with_the_driver(rig, setting, undo):
    leds = rig.driver(rext=720)
    names = {"leds": leds, "group": tlc59.Broadcast(leds)}
    leds.fill(255)
    exec(setting, names)  # This loads its feature.
    ctrl_c = CtrlC(rig.bench)
    for shower in itertools.cycle([leds, names["group"]]):
        exec(undo, names)
        if not ctrl_c.run(setting, **names):
            break
        time.sleep(0.001)
        shower[0] = 254
        shown = rig.model.registers | {"MODE1": rig.model.registers["MODE1"] & 0x1F}
        assert leds.verify() == []
        if not shown["MODE1"] & 0x10:
            assert (shown["IREF"], bool(shown["MODE2"] & 8)) == (leds.iref, leds.change_on_ack)
            full = 1 if leds.iref == 0xFF else leds.current_ma / 26.04
            assert rig.light[0] == pytest.approx(full * leds.brightness, abs=0.02)
        leds.restore()
        assert shown == rig.model.registers | {"MODE1": rig.model.registers["MODE1"] & 0x1F}
    assert len(ctrl_c.places) > 20


@every(["TLC59116"], ["circuitpython"])
@pytest.mark.parametrize("use", ["leds[0] += 1", "leds.read_register(0)"])
def test_the_bus_is_never_left_locked(rig, use):
    leds, ctrl_c = rig.driver(), CtrlC(rig.bench)
    leds.read_register(0)  # This loads its feature.
    while ctrl_c.run(use, leds=leds):
        assert not rig.bus._locked
        leds.show()
    assert any(code.co_name == "write" for code, _ in ctrl_c.places)


@every(["TLC59116"], ["esp32", "circuitpython"])
@pytest.mark.parametrize("together", [False, True], ids=["alone", "Broadcast"])
def test_a_second_deinit_goes_dark(rig, together):
    rig.wire()
    ctrl_c, interrupted = CtrlC(rig.bench), True
    while interrupted:
        rig.reboot()
        chip = rig.driver(reset=rig.pins["reset"], all_call=True)
        leds = tlc59.Broadcast(chip) if together else chip
        leds[:] = pattern(16, 255)
        chip.force(0, True)
        interrupted = ctrl_c.run("leds.deinit()", leds=leds)
        time.sleep(0.001)
        leds.deinit()
        rig.assert_dark()
        assert not rig.i2c.probe(0x68)
    assert len(ctrl_c.places) > 20
