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


def dimmed_pair(rig, together, change_on_ack):
    """A dim chip or a Broadcast of two, and the models."""
    chips = [rig.driver(brightness=0.05)]
    models = [rig.model]
    if together:
        models.append(rig.add(rig.part, rig.model.address + 1))
        chips.append(type(chips[0])(rig.bus, models[1].address, brightness=0.05))
    for chip in chips:
        chip.change_on_ack = change_on_ack
    leds = tlc59.Broadcast(*chips, call=1) if together else chips[0]
    leds.fill(255)
    for model in models:
        model.peak()
    return leds, models


@pytest.mark.parametrize("part", ["TLC59116", "TLC59208F"])
@pytest.mark.parametrize("together", [False, True], ids=["alone", "Broadcast"])
@pytest.mark.parametrize("change_on_ack", [False, True])
@pytest.mark.parametrize("starting", [True, False], ids=["blink", "stop_blink"])
def test_a_dim_chip_starts_and_stops_blinking_with_no_flash_wherever_a_write_fails(
    rig, together, change_on_ack, starting
):
    leds, models = dimmed_pair(rig, together, change_on_ack)

    def blink():
        leds.blink(1, 0.02, [0, 5])

    change, undo = (blink, leds.stop_blink) if starting else (leds.stop_blink, blink)

    def assert_no_flash(*where):
        assert max(max(model.peak()) for model in models) < 0.055, where

    undo()
    for model in models:
        model.peak()
    before = rig.traffic
    change()
    writes = rig.traffic - before
    assert_no_flash()
    shares = (0, 0.1, 0.5, 0.8, 0.9, 1)
    for write, done, recover in itertools.product(range(writes), shares, (leds.show, undo)):
        undo()
        rig.bench.fail("i2c", None, write, done)
        with pytest.raises(OSError):
            change()
        recover()
        assert_no_flash(write, done, recover)
        assert models[-1].outputs[1] == pytest.approx(0.05, abs=0.003)


@pytest.mark.parametrize("starting", [True, False], ids=["blink", "stop_blink"])
def test_nor_does_it_flash_if_the_next_show_fails_too(rig, starting):
    leds, (model,) = dimmed_pair(rig, together=False, change_on_ack=False)
    steps = [lambda: leds.blink(1, 0.9, [0, 5]), leds.stop_blink]
    change, undo = steps if starting else steps[::-1]
    leds.restore()
    for write, done in itertools.product(range(7), (0.1, 0.5, 0.9)):
        undo()
        for attempt, fault in ((change, (0, 0)), (leds.show, (write, done))):
            rig.bench.fail("i2c", None, *fault)
            with pytest.raises(OSError):
                attempt()
        leds.show()
        assert max(model.peak()) < 0.055, (write, done)


def test_a_broadcast_goes_dark_with_no_flash_when_outputs_change_on_ack(rig):
    leds, models = dimmed_pair(rig, together=True, change_on_ack=True)
    leds.brightness = 0
    assert max(max(model.peak()) for model in models) < 0.055
    assert not any(models[0].outputs + models[1].outputs)
