"""A basic driver's levels act as a list does, by the quick paths and by the others."""

import random

import pytest

from basic_rig import basic

on_one_board = basic(boards=["rp2040"])


class Whole(int):
    """It is an integer, but not a plain one."""


@on_one_board
@pytest.mark.parametrize("chips", [1, 3])
def test_any_stores_read_back_and_show_as_in_a_list(rig, chips):
    leds, rng = rig.driver(chips=chips), random.Random(chips)
    count, top = len(leds), leds.max_level
    expected = [0] * count

    def any_level():
        return rng.choice([int, int, Whole, bool])(rng.randint(0, top))

    def any_slice():
        ends = (rng.choice([None, rng.randint(-count - 2, count + 2)]) for _ in range(2))
        return slice(*ends, rng.choice([None, 2, -1, -17]))

    for _ in range(40):
        leds.auto_write = rng.random() < 0.5
        index = rng.choice([int, Whole])(rng.randrange(-count, count))
        where, level = any_slice(), any_level()
        size = len(expected[where])
        match rng.choice(["one", "one", "one", "each", "same", "fill"]):
            case "one":
                leds[index] = expected[index] = level
            case "each":
                leds[where] = expected[where] = [any_level() for _ in range(size)]
            case "same":
                leds[where], expected[where] = level, [level] * size
            case "fill":
                leds.fill(level)
                expected = [level] * count
        assert (leds[index], leds[where]) == (expected[index], expected[where])
        assert list(leds) == expected
        if leds.auto_write:
            rig.assert_shows(expected)


@on_one_board
@pytest.mark.parametrize("index", [3, -1, True, slice(2, 5), slice(None, None, -1)], ids=str)
def test_a_subclass_sees_each_read_store_and_show_once(rig, monkeypatch, index):
    seen = []

    class Watched(rig.driver_class):
        def __getitem__(self, index):
            seen.append(("read", index))
            return super().__getitem__(index)

        def __setitem__(self, index, level):
            seen.append(("store", index))
            super().__setitem__(index, level)

        def show(self):
            seen.append("show")
            super().show()

    monkeypatch.setattr(type(rig), "driver_class", Watched)
    leds = rig.driver()
    seen.clear()
    leds[index] = 1
    assert leds[index] in (1, [1] * 3, [1] * len(leds))
    is_by_item = rig.part == "TLC59281" and isinstance(index, slice)  # It has always been so.
    items = [("read", each) for each in range(len(leds))[index]] if is_by_item else []
    assert seen == [("store", index), "show", ("read", index), *items]
