"""What acts like an integer is one, and a float that misses 0 or 1 by rounding is 0 or 1."""

import numpy
import pytest

import tlc59
from rig import CHAIN_PARTS, I2C_PARTS


class Indexable:
    def __init__(self, value):
        self._value = value

    def __index__(self):
        return self._value


each_part = pytest.mark.parametrize("part", I2C_PARTS + CHAIN_PARTS)
each_kind = pytest.mark.parametrize("whole", [numpy.uint8, numpy.int64, numpy.array, Indexable])
pytestmark = pytest.mark.filterwarnings("error")  # numpy only warns of an overflow


@each_part
@each_kind
def test_indices_and_levels(rig, whole):
    leds = rig.driver()
    leds.fill(whole(1))
    leds[whole(0)] = whole(0)
    leds[whole(1) : whole(3)] = whole(0), whole(0)
    leds[3:6:2] = numpy.zeros(2, int)
    leds.channel(whole(4)).duty_cycle = whole(0)
    leds[6] = numpy.False_
    tlc59.Bank(leds)[whole(7)] = whole(0)
    assert [type(level) for level in leds] == [int] * len(leds)
    assert leds[whole(0)] == 0
    rig.assert_shows([0] * 8 + [1] * (len(leds) - 8))


@each_kind
@pytest.mark.parametrize("part", CHAIN_PARTS)
def test_a_chains_arguments(rig, whole):
    rig.wire(chips=20)
    rig.chips = whole(20)
    leds = rig.driver(brightness=whole(1), rext=numpy.uint16(2000))
    leds[-1] = leds.max_level
    if rig.part == "TLC59482":
        leds.trim(whole(0), numpy.float32(0.5))
    assert (len(leds), rig.light[-1], type(leds.current_ma)) == (320, 1, float)


@each_kind
def test_an_i2c_parts_arguments(rig, whole):
    leds = rig.driver(address=whole(0x60), brightness=numpy.float32(0.5))
    leds.write_register(whole(2), whole(200))
    leds.iref = whole(255)
    leds.force(whole(1), numpy.True_)
    leds.blink(whole(1), channels=[whole(5)])
    tlc59.Broadcast(leds, call=whole(1), address=whole(0x70)).stop_blink()
    assert (leds.read_register(whole(2)), leds.verify()) == (200, [])
    assert rig.light[:2] == [200 / 512, 1]
    assert rig.i2c.probe(0x70)


@each_kind
def test_colours(rig, whole):
    pixels = tlc59.Pixels(rig.driver(), gamma=whole(1), channels=map(whole, range(15)))
    pixels.fill(numpy.array([1.5, 2.5, 3.5]))
    pixels[whole(0)] = whole(7)
    pixels[1] = whole(4), whole(5), whole(6)
    pixels[2:4] = numpy.array([[8, 9, 10], [11, 12, 13]], "u1")
    rig.assert_shows([0, 0, 7, 4, 5, 6, 8, 9, 10, 11, 12, 13, 1, 2, 3, 0])


@each_part
@pytest.mark.parametrize("miss", [2e-16, -2e-16, 3e-6, -3e-6])
@pytest.mark.parametrize("end", [0, 1])
def test_a_float_that_misses_an_end(rig, end, miss):
    leds = rig.driver(brightness=end + miss)
    assert leds.brightness == end
    pixels = tlc59.Pixels(leds, brightness=end + miss)
    for thing in (leds, tlc59.Bank(leds), pixels):
        thing.brightness = end + miss
        assert thing.brightness == end
    leds.brightness = 1
    pixels.fill((255 + miss, miss, 0))
    rig.assert_shows(([end * leds.max_level, 0, 0] * len(pixels) + [0, 0])[: len(leds)])
    if rig.part == "TLC59482":
        leds.trim(0, end + miss)
    elif rig.part in I2C_PARTS:
        leds.blink(1, end + miss)
    assert bool(rig.light[0] or rig.model.peak()[0]) == end


@pytest.mark.parametrize("part", ["TLC59281"])
def test_nearly_1_needs_no_blank_pin(rig):
    rig.wire(blank=None)
    rig.driver(blank=None, brightness=sum([0.1] * 10)).fill(1)
    rig.assert_shows([1] * 16)
