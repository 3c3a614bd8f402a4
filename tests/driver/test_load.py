"""`load()`, on every driver and group and on `Pixels`."""

from array import array

import numpy
import pytest

import tlc59
from rig import CHAIN_PARTS, I2C_PARTS, every, light_of, pattern

each_part = pytest.mark.parametrize("part", I2C_PARTS + CHAIN_PARTS)


def buffer_of(leds, levels):
    return array("H" if leds.max_level > 255 else "B", levels)


@every()
def test_a_whole_frame(rig):
    leds = rig.driver(chips=3)
    levels = pattern(len(leds), leds.max_level)
    leds.load(buffer_of(leds, levels))
    rig.assert_shows(levels)
    assert leds[:] == levels


@each_part
def test_every_start_and_length_leaves_the_rest_alone(rig):
    leds = rig.driver(chips=3, auto_write=False)
    before, expected = rig.traffic, [0] * len(leds)
    for start in range(len(leds)):
        for count in range(len(leds) - start + 1):
            levels = pattern(len(leds), leds.max_level, start + count)[:count]
            expected[start : start + count] = levels
            leds.load(buffer_of(leds, levels), start - len(leds) * (count % 2))
            assert leds[:] == expected
    assert rig.traffic == before


@each_part
@pytest.mark.parametrize(
    "kind",
    [
        memoryview,
        numpy.array,
        lambda levels: numpy.array(levels).reshape(2, -1),
        lambda levels: numpy.repeat(levels, 2)[::2],
    ],
)
def test_any_buffer_of_the_right_items(rig, kind):
    leds = rig.driver()
    levels = pattern(len(leds), leds.max_level)
    leds.load(kind(buffer_of(leds, levels)))
    rig.assert_shows(levels)


@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_tlc59281_takes_numpys_bools_and_refuses_a_2(rig):
    leds = rig.driver()
    leds.load(numpy.arange(16) % 3 == 0)
    with pytest.raises(ValueError, match="0 to 1, not 2"):
        leds.load(bytes(15) + b"\2")
    leds.show()
    rig.assert_shows([i % 3 == 0 for i in range(16)])


@each_part
@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ("good + good[:1]", ValueError, "fit from channel 0"),
        ("good, 1", ValueError, "fit from channel 1"),
        ("good[:1], len(good)", IndexError, "start must be"),
        ("good[:1], 0.0", TypeError, "start must be"),
        ("list(good)", TypeError, "buffer of unsigned"),
        ("array('I', good)", TypeError, "buffer of unsigned"),
        ("array(good.typecode.lower(), good)", TypeError, "buffer of unsigned"),
        ("array('BH'[good.typecode == 'B'], good)", TypeError, "buffer of unsigned"),
        ("numpy.array(good, '>u2')", TypeError, "buffer of unsigned"),
        ("numpy.array(good, 'f2')", TypeError, "buffer of unsigned"),
        ("'text'", TypeError, "buffer of unsigned"),
    ],
)
def test_bad_input_changes_and_sends_nothing(rig, arguments, error, words):
    leds = rig.driver()
    good, before = buffer_of(leds, [1] * len(leds)), rig.traffic
    with pytest.raises(error, match=words):
        exec(f"leds.load({arguments})", globals(), {"leds": leds, "good": good})
    assert (any(leds), rig.traffic) == (False, before)


@pytest.mark.parametrize("part", CHAIN_PARTS)
def test_a_bank_shares_a_frame_among_its_members(rig):
    wiring = [dict(sin=3, sclk=2, lat=5), dict(sin=11, sclk=10, lat=13)]
    models = [rig.bench.add(rig.part, chips=2, **pins) for pins in wiring]
    members = [getattr(tlc59, rig.part)(tlc59.SPILink(**pins), chips=2) for pins in wiring]
    bank = tlc59.Bank(tlc59.Bank(members[0]), members[1])
    levels = pattern(50, bank.max_level)
    bank.load(buffer_of(bank, levels), 5)
    rig.bench.settle()
    assert models[0].outputs + models[1].outputs == light_of(
        [0] * 5 + levels + [0] * 9, bank.max_level
    )


def test_a_broadcast_loads_every_member_in_one_transaction(rig):
    other = rig.add("TLC59116", 0x61)
    group = tlc59.Broadcast(rig.driver(), tlc59.TLC59116(rig.bus, 0x61))
    before = rig.i2c.transactions
    group.load(b"\1\2\3", 4)
    assert rig.i2c.transactions == before + 1
    assert rig.light == other.outputs == light_of([0] * 4 + [1, 2, 3] + [0] * 9, 255)


@pytest.mark.parametrize("part", ["TLC59116", *CHAIN_PARTS])
@pytest.mark.parametrize("banked", [False, True])
@pytest.mark.parametrize(
    "options",
    [{}, {"order": "GRBW", "brightness": 0.6}, {"channels": range(15, 3, -1), "order": "BRG"}],
)
def test_pixels_load_is_the_same_as_storing_each(rig, banked, options):
    leds = rig.driver()
    pixels = tlc59.Pixels(tlc59.Bank(leds) if banked else leds, **options)
    size = pixels.bpp
    frame = bytes(pattern(size * (len(pixels) - 1), 255))
    for i in range(1, len(pixels)):
        pixels[i] = frame[size * (i - 1) : size * i]
    expected = list(pixels), rig.light
    pixels.fill(0)
    pixels.load(numpy.frombuffer(frame, "u1").reshape(-1, size), 1)
    assert (list(pixels), rig.light) == expected
    assert any(rig.light)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ("b'1234'", ValueError, "whole pixels, not 4"),
        ("b'123' * 6", ValueError, "15 bytes fit"),
        ("b'123' * 2, 4", ValueError, "3 bytes fit"),
        ("b'123', 5", IndexError, "start"),
        ("array('H', [1, 2, 3])", TypeError, "unsigned bytes"),
    ],
)
def test_a_bad_frame_changes_no_pixel(rig, arguments, error, words):
    leds = rig.driver()
    pixels, before = tlc59.Pixels(leds), rig.traffic
    with pytest.raises(error, match=words):
        exec(f"pixels.load({arguments})")
    assert (any(leds), any(map(any, pixels)), rig.traffic) == (False, False, before)
