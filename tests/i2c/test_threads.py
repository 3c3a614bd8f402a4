"""What a thread on an ESP32 can afford: ten of the package's frames, and no import."""

import pytest

import tlc59
from rig import every
from tracing import watch

EVERYDAY = [
    "leds[0] = 1",
    "leds[-1] = leds[-2]",
    "leds[:] = range(len(leds))",
    "leds.fill(200)",
    "leds.load(bytes(3))",
    "leds.show()",
    "leds.brightness = 0",
    "leds.brightness = 0.5",
    "leds.restore()",
    "leds.deinit()",
]
WITH_NO_IMPORT = [
    "leds.force(1, True)",
    "leds.sleep()",
    "leds.wake()",
    "leds.change_on_ack = True",
    "leds.clear_errors()",
    "leds.iref",
    "leds.reset()",
]
FEATURES = [
    "leds.blink(1)",
    "leds.stop_blink()",
    "leds.current_ma = 10",
    "leds.write_register(0, 0)",
    "leds.read_register(0)",
    "leds.verify()",
    "leds.check_outputs()",
]


@every(["TLC59116"], ["esp32", "circuitpython"])
@pytest.mark.parametrize("group", [None, "Bank", "Broadcast"])
@pytest.mark.parametrize("state", ["", "first.blink(1); first[3] = 9", "first.sleep()"])
def test_an_everyday_call_is_shallow_and_imports_nothing(rig, group, state):
    first = rig.driver(brightness=0.5)
    second = tlc59.TLC59116(rig.bus, rig.add("TLC59116", 0x61).address)
    leds = getattr(tlc59, group)(first, second) if group else first
    exec(state)
    leds[:1] = 0  # Only an ESP32 loads the slices with the driver.
    for call in EVERYDAY:
        depth, imports = watch(call, leds=leds)
        assert 0 < depth <= 10, call
        assert not imports, call


@every(["TLC59116"], ["esp32"])
def test_the_settings_are_shallow_too_and_only_a_feature_imports(rig):
    leds = rig.driver(reset=rig.pins["reset"], rext=720, brightness=0.5)
    leds.fill(200)
    for call in WITH_NO_IMPORT + FEATURES:
        depth, imports = watch(call, leds=leds)
        assert depth <= 10, call
        assert bool(imports) == (call in FEATURES), call


@every(["TLC59116"], ["esp32"])
def test_a_failure_imports_nothing_either(rig):
    leds = rig.driver()
    rig.model.nack()
    code = "with raises(OSError, match='no answer'): leds.fill(1)"
    assert not watch(code, leds=leds, raises=pytest.raises)[1]
