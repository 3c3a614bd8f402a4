"""Several I2C chips changed by one transaction."""

import time

import pytest

import tlc59
from rig import F_PARTS, I2C_PARTS, every, light_of, pattern
from tlc59 import Broadcast

FIRST_ADDRESS = {"TLC59116": 0x60, "TLC59116F": 0x60, "TLC59208F": 0x20}


def build(rig, count=3, part=None, **options):
    """Models and drivers at consecutive addresses."""
    part = part or rig.part
    first = FIRST_ADDRESS.get(part, 0x40)
    pins = {name: rig.pins[name] for name in ("scl", "sda")}
    models = [rig.bench.add(part, address=first + i, **pins) for i in range(count)]
    return models, [getattr(tlc59, part)(rig.open_bus(), m.address, **options) for m in models]


def transactions(rig, statement, **names):
    before = rig.i2c.transactions
    exec(statement, names)
    return rig.i2c.transactions - before


def watch(models, samples=50):
    """Whether each chip's first LED is lit, over one second."""
    return [time.sleep(1 / samples) or [bool(m.outputs[0]) for m in models] for _ in range(samples)]


def assert_true(models, chips):
    assert [model.outputs for model in models] == [light_of(chip[:], 255) for chip in chips]
    assert not any(chip.verify() for chip in chips)


@every(I2C_PARTS + F_PARTS[-1:])
@pytest.mark.parametrize("call", [0, 1, 2, 3])
def test_levels_brightness_and_blink_take_one_transaction_and_spare_others(rig, call):
    (*models, outsider), (*chips, _) = build(rig)
    group = Broadcast(*chips, call=call)
    assert rig.i2c.probe((0x60 if len(group) == 16 else 0x40) + (0x8, 0x9, 0xA, 0xC)[call])
    levels = pattern(len(group), 255, 2)
    assert transactions(rig, "group[:] = levels", group=group, levels=levels) == 1
    assert group[:] == chips[0][:] == chips[1][:] == levels
    assert_true(models, chips)
    for statement in ("fill(9)", "blink(1)", "stop_blink()", "brightness = 0", "brightness = 0.5"):
        assert transactions(rig, "group." + statement, group=group) == 1
    for statement in ("blink(1)", "stop_blink()"):  # While dimmed, one would flash.
        assert transactions(rig, "group." + statement, group=group) == 2
    assert transactions(rig, "group[-1] = 128", group=group) == 1
    assert (
        transactions(rig, "group.show(); a.show(); a.brightness = 0.5", group=group, a=chips[1])
        == 0
    )
    assert [model.outputs[-1] for model in models] == [0.25, 0.25]
    assert [chip.brightness for chip in chips] == [0.5, 0.5]
    assert not any(outsider.peak())


def test_scaled_dimming_is_one_transaction_too(rig):
    models, chips = build(rig, group_dimming=False)
    group = Broadcast(*chips, brightness=0.5)
    group.fill(128)
    assert transactions(rig, "group.brightness = 0.25", group=group) == 1
    assert [model.outputs for model in models] == [[0.125] * 16] * 3


def test_without_auto_write_nothing_is_sent_until_show(rig):
    models, chips = build(rig)
    group = Broadcast(*chips, auto_write=False)
    assert transactions(rig, "group.fill(3); group[1] = 4; group[5:7] = 5, 6", group=group) == 0
    assert transactions(rig, "group.show()", group=group) == 1
    assert all(chip.auto_write and chip[5] == 5 for chip in chips)
    assert_true(models, chips)


def test_members_keep_their_own_levels(rig):
    models, chips = build(rig)
    group = Broadcast(*chips)
    for level, chip in enumerate(chips):
        chip[3] = 50 * level
    for statement in ("group[4] = 1", "group[::15] = 2, 3", "group.blink(1)", "group.stop_blink()"):
        assert transactions(rig, statement, group=group) == 1
    assert [chip[3] for chip in chips] == [0, 50, 100]
    assert_true(models, chips)
    chips[0][8] = 7
    assert transactions(rig, "group[::5] = 9, 9, 9, 9", group=group) == 3
    assert_true(models, chips)


def test_members_that_dim_in_different_ways_are_each_served(rig):
    models, chips = build(rig, 2)
    chips[1] = tlc59.TLC59116(rig.open_bus(), 0x61, group_dimming=False)
    Broadcast(*chips, brightness=0.5).fill(128)
    assert [model.outputs for model in models] == [[0.25] * 16] * 2


def test_a_chip_can_be_in_four_groups(rig):
    models, chips = build(rig, 5)
    for call in range(4):
        group = Broadcast(chips[call], chips[4], call=call)
        assert transactions(rig, "group[call] = 255", group=group, call=call) == 1
    assert chips[4][:5] == [255] * 4 + [0]
    assert_true(models, chips)


def test_another_address_leaves_the_default_to_a_clock_chip_even_after_a_brown_out(rig):
    models, chips = build(rig)
    group = Broadcast(*chips, address=0x70)
    models[1].brown_out()
    group.restore()
    assert not rig.i2c.probe(0x68)
    assert transactions(rig, "group.fill(8)", group=group) == 1
    assert_true(models, chips)


def test_a_member_whose_call_was_moved_is_still_reached(rig):
    models, chips = build(rig)
    group = Broadcast(*chips)
    Broadcast(chips[2], address=0x70)
    group.fill(8)
    assert_true(models, chips)


@pytest.mark.parametrize("part", ["TLC59116", "TLC59116F"])
def test_a_sleeping_member_stays_dark_and_catches_up(rig):
    models, chips = build(rig)
    group = Broadcast(*chips)
    chips[0].sleep()
    group.fill(8)
    assert [any(model.outputs) for model in models] == [False, True, True]
    chips[0].wake()
    assert_true(models, chips)


@every(["TLC59116"])
@pytest.mark.parametrize(
    ("fault", "error"), [(None, OSError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_after_a_cut_transaction_any_show_puts_things_right(rig, fault, error):
    models, chips = build(rig)
    group = Broadcast(*chips)
    rig.bench.fail("i2c", fault, done=0.5)
    with pytest.raises(error, match=None if fault else "no answer at 0x68"):
        group.fill(8)
    chips[0].show()
    assert_true(models[:1], chips[:1])
    group.show()
    assert_true(models, chips)


@pytest.mark.parametrize("part", I2C_PARTS)
def test_the_recipe_for_blinking_in_step(rig):
    models, chips = build(rig)
    group = Broadcast(*chips)
    group.fill(255)
    group.blink(1)
    assert any(len(set(lit)) > 1 for lit in watch(models))
    type(chips[0]).reset_bus(rig.open_bus())
    group.restore()
    group.blink(1)
    assert sorted(watch(models)) == [[False] * 3] * 25 + [[True] * 3] * 25


def test_deinit_darkens_the_members_ends_the_call_and_leaves_them_usable(rig):
    models, chips = build(rig)
    with Broadcast(*chips, call=1) as group:
        group.fill(255)
        chips[1].force(0, True)
    assert not any(any(model.outputs) for model in models)
    assert not rig.i2c.probe(0x69)
    with pytest.raises(ValueError, match="deinitialised"):
        group[0] = 1
    chips[0][0] = 1
    assert_true(models, chips)


def test_an_absent_member_does_not_leave_the_others_lit(rig):
    models, chips = build(rig)
    group = Broadcast(*chips)
    group.fill(255)
    models[0].nack()
    with pytest.raises(OSError, match="0x60"):
        group.deinit()
    assert not any(models[1].outputs + models[2].outputs)


def test_a_deinitialised_chip_is_not_lit_by_a_later_group(rig):
    models, chips = build(rig)
    old = Broadcast(*chips)
    chips[2].deinit()
    with pytest.raises(ValueError, match="0x62.*deinitialised"):
        old.fill(1)
    Broadcast(*chips[:2]).fill(255)
    Broadcast(*chips[:2]).blink(1, channels=[0])
    assert not any(models[2].peak())


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ("", ValueError, "at least one"),
        ("a, a", ValueError, "twice"),
        ("[a, b]", TypeError, "an I2C driver"),
        ("a, small", ValueError, "same bus and size"),
        ("a, b, call=4", ValueError, "0 to 3, not 4"),
        ("a, b, brightness=2", ValueError, "not 2"),
        ("a, b, address=0x61", ValueError, "member's own"),
        ("a, b, address=0x6B", ValueError, "software reset"),
        ("a, b, address=0xD0", ValueError, "8-bit form of 0x68"),
        ("a, b, address='0x68'", TypeError, "integer"),
        ("small, address=0x70", ValueError, "0x40 to 0x4f"),
    ],
)
def test_a_bad_group_sends_nothing(rig, arguments, error, words):
    (a, b), (small,) = build(rig, 2)[1], build(rig, 1, "TLC59108")[1]
    before = rig.traffic
    with pytest.raises(error, match=words):
        eval(f"Broadcast({arguments})", {"Broadcast": Broadcast, "a": a, "b": b, "small": small})
    assert rig.traffic == before


@pytest.mark.parametrize("use", ["[0] = 256", "[:2] = 1, 256", "[16] = 1", ".blink(20)"])
def test_bad_input_changes_no_member(rig, use):
    _, chips = build(rig)
    group = Broadcast(*chips)
    before = rig.traffic
    with pytest.raises((ValueError, IndexError)):
        exec("group" + use, {"group": group})
    assert (rig.traffic, any(map(any, chips))) == (before, False)


def test_members_no_longer_blink_after_deinit(rig):
    models, chips = build(rig)
    with Broadcast(*chips) as group:
        group.blink(1)
    assert not any(model.registers["MODE2"] for model in models)


def test_a_members_own_setitem_gets_the_index_and_the_level_unchecked(rig):
    class Named(tlc59.TLC59116):
        def __setitem__(self, name, level):
            super().__setitem__({"red": 1, "green": 2}[name], min(255, round(level)))

    models = [rig.add("TLC59116", address) for address in (0x60, 0x61)]
    chips = [Named(rig.open_bus(), model.address) for model in models]
    group = Broadcast(*chips)
    assert transactions(rig, "group['red'] = 127.6", group=group) == 1
    group["green"] = 300
    assert group[:3] == [0, 128, 255]
    assert_true(models, chips)


@every(["TLC59116"])
@pytest.mark.parametrize("fault", [None, KeyboardInterrupt()], ids=["NACK", "Ctrl-C"])
@pytest.mark.parametrize("done", [0, 1])
def test_a_group_that_fails_to_start_leaves_no_member_answering(rig, fault, done):
    models, chips = build(rig, 2)
    before = rig.bench._circuit.operations["i2c"]
    group = Broadcast(*chips, address=0x70, brightness=0.5)
    transfers = rig.bench._circuit.operations["i2c"] - before
    group.deinit()
    for after in range(transfers):
        chips = [tlc59.TLC59116(rig.bus, model.address) for model in models]
        chips[0].verify(), chips[1].verify()  # A first read that fails is put down to the bus.
        rig.bench.fail("i2c", fault, after, done)
        with pytest.raises(KeyboardInterrupt if fault else OSError):
            Broadcast(*chips, address=0x70, brightness=0.5)
        assert not rig.i2c.probe(0x70), after


def test_a_member_that_was_absent_does_not_join_later(rig):
    models, (first, absent, outsider) = build(rig)
    models[1].nack()
    with pytest.raises(OSError, match="0x61"):
        Broadcast(first, absent)
    models[1].repair()
    absent.show()
    Broadcast(outsider).fill(255)
    assert [any(model.peak()) for model in models] == [False, False, True]
