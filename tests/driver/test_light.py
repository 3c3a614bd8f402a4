"""No operation shows more light than before or after it, or goes dark between two lit states."""

import itertools

import pytest

import tlc59
from rig import F_PARTS, I2C_PARTS, every, pattern

EVERY_DRIVER = [
    "leds[1] = leds.max_level",
    "leds[:] = leds[::-1]",
    "leds.fill(1)",
    "leds.show()",
    "leds.restore()",
    "model.brown_out(); forget(); leds.restore()",
    "leds.brightness = 0.6",
    "leds.brightness = 1",
    "leds.brightness = 0",
    "leds.deinit()",
]
I2C = [
    "leds.force(1, True)",
    "leds.sleep()",
    "leds.wake()",
    "leds.stop_blink()",
    "leds.change_on_ack = not leds.change_on_ack",
    "leds.verify()",
    "leds.write_register(0, 1)",
    "leds.reset()",
    "leds.reset_bus(bus); leds.restore()",
    "model.brown_out(); leds.wake()",
    "model.brown_out(); leds.write_register(0, 1)",
    "model.brown_out(); leds.force(0, None); leds[0] = 9; leds.force(0, True); leds.restore()",
    "model.brown_out(); tlc59.Broadcast(leds, call=1)",
    "tlc59.Broadcast(leds, call=1).stop_blink()",
    "tlc59.Broadcast(leds, call=1).deinit()",
    "type(leds)(bus)",
    "type(leds)(bus, keep=True)",
]
OWN = {
    "TLC59281": ["leds.blanked = True", "leds.blanked = False"],
    "TLC59482": ["leds.trim(1, 0.5)", "leds.verify()", "leds.auto_refresh = True"],
}
GOES_DARK_BY_ITSELF = ("brown_out", "reset")


def check(rig, leds, operation):
    model, circuit, lowest = rig.model, rig.bench._circuit, []
    look = model._look

    def watch():
        look()
        lowest[:] = map(min, lowest or model.outputs, model.outputs)

    def forget():
        """The garbage that a TLC59281 shows after a brown-out is not the driver's doing."""
        before[:] = map(max, before, model.peak())

    def steady():
        """The most light in a whole period of blinking."""
        rig.bench.settle()
        model.peak()
        circuit.advance(1e9 * (rig.part in I2C_PARTS + F_PARTS))
        return model.peak()

    before, now = steady(), model.outputs
    model._look = watch
    names = {"leds": leds, "model": model, "bus": rig.bus, "forget": forget, "tlc59": tlc59}
    exec(operation, names)
    rig.bench.settle()
    model._look = look
    peak, after = model.peak(), steady()
    for channel, light in enumerate(peak):
        assert light <= max(before[channel], after[channel]) + 0.005, (operation, channel)
    # CircuitPython lets a pin float between GPIO and PWM, and then BLANK's pull-up has it.
    floats = (rig.bench.board, rig.part) == ("circuitpython", "TLC59281") and "bright" in operation
    if not floats and not any(word in operation for word in GOES_DARK_BY_ITSELF):
        for channel, light in enumerate(lowest):
            assert light or not (now[channel] and after[channel]), (operation, channel)


@every(["TLC59281", "TLC59482"])
def test_a_chain(rig):
    for brightness, operation in itertools.product((0.25, 1), EVERY_DRIVER + OWN[rig.part]):
        with rig.driver(chips=2, brightness=brightness) as leds:
            leds[:] = pattern(32, leds.max_level)
            check(rig, leds, operation)


@pytest.mark.parametrize("part", I2C_PARTS + F_PARTS[-1:])
@pytest.mark.parametrize("group_dimming", [True, False])
@pytest.mark.parametrize(
    "state",
    ["", "leds.change_on_ack = True", "leds.sleep()", "leds.blink(1, 0.99, [0, 1])"]
    + ["leds.blink(1, 0.99, [0, 1]); leds.change_on_ack = True", "leds.force(0, True)"],
)
def test_an_i2c_part(rig, group_dimming, state):
    for operation in EVERY_DRIVER + I2C:
        leds = rig.driver(reset=rig.pins["reset"], brightness=0.05, group_dimming=group_dimming)
        if rig.part in I2C_PARTS:
            leds.iref = 0x80
        leds[:] = pattern(len(leds), 255)
        exec(state)
        check(rig, leds, operation)
