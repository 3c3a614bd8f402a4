"""Sleep, change on ACK, and the two resets of the I2C parts."""

import pytest

import tlc59
from rig import F_PARTS, I2C_PARTS, every, pattern

each_part = pytest.mark.parametrize("part", I2C_PARTS + F_PARTS)


@each_part
def test_changes_made_while_asleep_appear_at_wake_with_no_old_light(rig):
    leds = rig.driver()
    leds[0] = 255
    leds.sleep()
    leds.sleep()
    assert rig.model.registers["MODE1"] & 0x10
    rig.model.peak()
    leds[:2] = 0, 128
    leds.force(2, True)
    leds.restore()
    assert (any(rig.model.peak()), leds.verify()) == (False, [])
    leds.wake()
    assert rig.model.peak()[:3] == rig.light[:3] == [0, pytest.approx(0.5, abs=0.01), 1]
    assert leds.verify() == []


@each_part
def test_a_new_program_wakes_a_sleeping_chip_to_no_light(rig):
    old = rig.driver()
    old.fill(255)
    old.sleep()
    rig.reboot()
    rig.model.peak()
    leds = rig.driver()
    assert not any(rig.model.peak())
    leds[:] = levels = pattern(len(leds), 255)
    rig.assert_shows(levels)


@each_part
def test_a_new_driver_undoes_whatever_another_library_left(rig):
    model = rig.wire()
    rig.i2c.transfer(model.address, b"\x00\x0f", None, True)
    rig.bench._circuit.advance(1e6)
    rig.i2c.transfer(model.address, b"\x81\xff" + b"\x5c" * (len(model) * 5 // 4 + 6), None, True)
    assert any(model.outputs)
    leds = rig.driver()
    rig.assert_dark()
    assert leds.verify() == []


@each_part
@pytest.mark.parametrize("on_ack", [False, True])
def test_outputs_change_together_unless_change_on_ack(rig, monkeypatch, on_ack):
    leds = rig.driver()
    leds.change_on_ack = True
    leds.change_on_ack = on_ack
    leds.restore()
    write, lit = rig.model.write, set()

    def write_and_look(byte):
        lit.add(sum(map(bool, rig.model.outputs)))
        return write(byte)

    monkeypatch.setattr(rig.model, "write", write_and_look)
    leds[:4] = [255] * 4
    assert (leds.change_on_ack, lit) == (on_ack, {0, 1, 2, 3} if on_ack else {0})


@every(I2C_PARTS)
def test_reset_pulses_the_pin_and_puts_everything_back(rig):
    edges = []
    rig.wire()
    rig.bench._circuit.wires[rig.pins["reset"]].listeners.append(edges.append)
    leds = rig.driver(reset=rig.pins["reset"], brightness=0.5)
    leds[:] = pattern(len(leds), 255)
    before = rig.light
    # Blinka starts every output low.
    assert edges == ([0, 1] if rig.bench.board == "circuitpython" else [])
    edges.clear()
    leds.reset()
    assert (edges, rig.light, leds.verify()) == ([0, 1], before, [])


def test_reset_needs_its_pin(rig):
    with pytest.raises(ValueError, match="reset=.*reset_bus"):
        rig.driver().reset()


@every(I2C_PARTS + F_PARTS[-1:])
def test_reset_bus_hits_its_whole_family_and_no_other(rig):
    pins = {name: rig.pins[name] for name in ("scl", "sda")}
    chips = {0x61: "TLC59116", 0x62: "TLC59116F", 0x41: "TLC59108", 0x21: "TLC59208F"}
    models = [rig.bench.add(part, address=at, **pins) for at, part in chips.items()]
    bus = rig.open_bus()
    drivers = [getattr(tlc59, part)(bus, at) for at, part in chips.items()]
    for leds in drivers:
        leds.fill(255)
    getattr(tlc59, rig.part).reset_bus(bus)
    spared = rig.part != "TLC59116"
    assert [any(model.outputs) for model in models] == [spared] * 2 + [not spared] * 2
    for leds in drivers:
        leds.restore()
    assert all(all(model.outputs) for model in models)


@every(["TLC59116"])
def test_reset_bus_says_when_nothing_answers(rig):
    rig.wire()
    with pytest.raises(OSError, match="0x4b from any TLC59108"):
        tlc59.TLC59108.reset_bus(rig.open_bus())
    with pytest.raises(TypeError, match="open_i2c"):
        tlc59.TLC59108.reset_bus(1)


def test_an_absent_chip_on_the_reset_wire_does_not_leave_the_others_dark(rig):
    pins = {name: rig.pins[name] for name in ("scl", "sda", "reset")}
    models = [rig.bench.add("TLC59116", address=0x60 + i, **pins) for i in range(5)]
    drivers = [tlc59.TLC59116(rig.open_bus(), m.address, reset=pins["reset"]) for m in models]
    tlc59.Bank(*drivers).fill(9)
    models.pop(2).nack()
    with pytest.raises(OSError, match="0x62"):
        drivers[0].reset()
    assert all(all(model.outputs) for model in models)


@every(["TLC59116"])
@pytest.mark.parametrize(
    "bad", [{"address": 0x40}, {"brightness": 2}, {"rext": 1}, {"i2c": "bus"}], ids=str
)
def test_reset_is_not_driven_by_a_call_that_is_refused(rig, bad):
    rig.wire()
    arguments = {"i2c": rig.open_bus(), "reset": rig.pins["reset"]} | bad
    before = rig.traffic
    with pytest.raises((TypeError, ValueError)):
        tlc59.TLC59116(**arguments)
    assert rig.traffic == before


def test_a_refused_call_does_not_take_a_chip_from_its_driver(rig):
    first = rig.driver(reset=rig.pins["reset"])
    first.fill(9)
    rig.add("TLC59116", 0x61)
    second = tlc59.TLC59116(rig.bus, 0x61, reset=rig.pins["reset"])
    with pytest.raises(ValueError, match="no pin"):
        rig.driver(reset=99)
    second.reset()
    rig.assert_shows([9] * 16)


def test_reset_works_on_a_subclass_that_cannot_be_hashed(rig):
    class Panel(tlc59.TLC59116):
        def __eq__(self, other):
            return True

    rig.wire()
    leds = Panel(rig.open_bus(), reset=rig.pins["reset"])
    leds.fill(9)
    leds.reset()
    rig.assert_shows([9] * 16)
