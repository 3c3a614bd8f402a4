"""A user's own subclass of a driver."""

import pytest

import tlc59


class Capped(tlc59.TLC59116):
    def __init__(self, bus, cap):
        super().__init__(bus)
        self.cap = cap

    def __repr__(self):
        return f"Capped({self.cap})"

    def __setitem__(self, index, level):
        super().__setitem__(index, min(level, self.cap))


@pytest.mark.parametrize(
    "statement",
    [
        "tlc59.Pixels(leds, channels=range(3))[0] = 0xFFFFFF",
        "tlc59.Pixels(leds).load(bytes([255] * 3))",
        "bank = tlc59.Bank(leds); bank[0] = 255; bank[1:3] = 255, 255",
        "group = tlc59.Broadcast(leds); group[0] = 255; group[1:3] = 255, 255",
    ],
)
def test_what_is_built_on_it_stores_through_its_setitem(rig, statement):
    rig.wire()
    leds = Capped(rig.open_bus(), 64)
    exec(statement)
    rig.assert_shows([64] * 3 + [0] * 13)
    assert leds.auto_write
