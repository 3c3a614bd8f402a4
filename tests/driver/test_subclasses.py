"""A user's own subclass of a driver."""

from array import array

import numpy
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


class Rounding(tlc59.TLC59116):
    def __setitem__(self, index, level):
        super().__setitem__(index, min(255, round(level)))


def test_a_bank_lets_its_setitem_judge_a_level(rig):
    rig.wire()
    bank = tlc59.Bank(Rounding(rig.open_bus()))
    bank[0], bank[-15] = 127.6, 300
    rig.assert_shows([128, 255] + [0] * 14)


class Modest(tlc59.TLC59116):
    @property
    def brightness(self):
        return super().brightness

    @brightness.setter
    def brightness(self, brightness):
        tlc59.TLC59116.brightness.fset(self, min(brightness, 0.5))


def test_a_bank_dims_through_its_brightness(rig):
    rig.wire()
    bank = tlc59.Bank(Modest(rig.open_bus()))
    bank.fill(255)
    bank.brightness = 0.9
    assert rig.light[0] == pytest.approx(0.5, abs=0.01)


class Shallow(tlc59.TLC59482):
    max_level = 255


@pytest.mark.parametrize("part", ["TLC59482"])
def test_it_can_lower_max_level(rig):
    rig.wire()
    leds = Shallow(rig.make_link(), gsclk=rig.pins["gsclk"])
    tlc59.Pixels(leds)[0] = 255, 0, 255
    leds[3:5] = 7, 9
    rig.assert_shows([255, 0, 255, 7, 9] + [0] * 11)


class Half(tlc59.TLC59116):
    def __len__(self):
        return 8


def test_a_bank_goes_by_its_length(rig):
    rig.wire()
    second = rig.add("TLC59116", 0x61)
    tlc59.Bank(Half(rig.open_bus()), Half(rig.bus, 0x61))[:] = [255] * 16
    rig.assert_shows([255] * 8 + [0] * 8)
    assert second.outputs == rig.light


class Kitchen(tlc59.SPILink):
    @classmethod
    def open(cls, **pins):
        link = cls(**pins)
        link.owner = "kitchen"
        return link


@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_links_subclass_can_have_everyday_names_of_its_own(rig):
    link = Kitchen.open(**{name: rig.pins[name] for name in ("sin", "sclk", "lat")})
    rig.driver(link=link).fill(1)
    rig.assert_shows([1] * 16)


class Gentle(tlc59.TLC59116):
    def fill(self, level):
        super().fill(min(level, 100))


class GentleOpenDrain(tlc59.TLC59116F, Gentle):
    pass


@pytest.mark.parametrize("part", ["TLC59116F"])
def test_a_second_base_classs_method_is_found(rig):
    rig.wire()
    GentleOpenDrain(rig.open_bus()).fill(255)
    rig.assert_shows([100] * 16)


class Logging(tlc59.TLC59116):
    restores = 0

    def restore(self):
        self.restores += 1
        super().restore()


def test_sleep_and_wake_go_through_its_restore(rig):
    rig.wire()
    leds = Logging(rig.open_bus())
    leds.sleep()
    leds.wake()
    assert leds.restores == 2


class Strip(tlc59.Pixels):
    def show(self):
        self.write()


def test_a_strips_show_can_call_write(rig):
    Strip(rig.driver())[0] = 0xFF0000
    rig.assert_shows([255] + [0] * 15)


@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize("levels", [bytes([1, 2, 255]), array("H", [1, 2, 255])])
def test_a_tlc59482_with_fewer_levels_loads_bytes_or_words(rig, levels):
    rig.wire()
    leds = Shallow(rig.make_link(), gsclk=rig.pins["gsclk"])
    leds.load(levels)
    rig.assert_shows([1, 2, 255] + [0] * 13)


@pytest.mark.parametrize("part", ["TLC59116", "TLC59281", "TLC59482"])
@pytest.mark.parametrize("in_a_bank", [False, True])
@pytest.mark.parametrize("index", [15, -1, numpy.int64(15), numpy.int8(-1)])
def test_a_subclass_sees_a_read_once(rig, in_a_bank, index):
    leds = tlc59.Bank(rig.driver()) if in_a_bank else rig.driver()

    class Inverted(type(leds)):
        def __getitem__(self, index):
            return self.max_level - super().__getitem__(index)

    leds.__class__ = Inverted
    assert leds[index] == leds.max_level
