"""The inner loops. On MicroPython, their twins in tlc59_viper take their place.

They check no bounds. Given buffers, they allocate nothing; given a list, they use what runs in C.
"""

import sys
from array import array
from struct import pack_into

from micropython import const

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from .ports.buffers import Levels

# A plan, for paint(), is these three numbers; the level for each colour value; and for each part
# of each pixel, the number of its item in the frame.
_PIXELS = const(0)
_PARTS = const(1)
_WIDE = const(2)
_TABLE = const(3)
PLACES = const(259)

_SCALE_BITS = const(14)  # times a 16-bit level, the most that stays a small int

VIPER = False


def to_words(values: "list[Any]") -> "array[int]":
    """Raises TypeError or ValueError unless all are integers of 16 bits."""
    if values and (min(values) < 0 or max(values) > 0xFFFF):  # the array could wrap in silence
        raise ValueError
    return array("H", values)


def copy(into: "Levels", start: int, levels: "Levels", first: int, count: int, wide: bool) -> None:
    """into[start : start + count] = levels[first : first + count]"""
    if levels.__class__ is list:
        pack_into("%d%s" % (count, "BH"[wide]), into, start << wide, *levels[first : first + count])
    else:
        for i in range(count):
            into[start + i] = levels[first + i]


def put_bits(frame: memoryview, at: int, levels: "Levels", first: int, size: int) -> None:
    """Pack levels of 0 and 1 into `size` bytes, from bit 0 of frame[at] towards the front."""
    for _ in range(size):
        byte = levels[first] | levels[first + 1] << 1 | levels[first + 2] << 2
        byte |= levels[first + 3] << 3 | levels[first + 4] << 4 | levels[first + 5] << 5
        frame[at] = byte | levels[first + 6] << 6 | levels[first + 7] << 7
        first += 8
        at -= 1


def repeat_word(words: memoryview, count: int, word: int) -> None:
    """Store one big-endian word `count` times."""
    word = word << 8 & 0xFF00 | word >> 8
    for at in range(count):
        words[at] = word


def put_words(
    frame: bytearray, last: int, stride: int, start: int, levels: "Levels", first: int, count: int
) -> None:
    """Store big-endian words. Channel c's is word last - stride * (c % 16) - c // 16."""
    end = first + count
    for channel in range(start, start + min(count, 16)):
        at = last - stride * (channel & 15) - (channel >> 4) << 1
        i = first + channel - start
        if levels.__class__ is list:
            row = levels[i:end:16]
            row.reverse()
            pack_into(">%dH" % len(row), frame, at + 2 - 2 * len(row), *row)
        else:
            while i < end:
                pack_into(">H", frame, at, levels[i])
                at -= 2
                i += 16


def bit_planes(frame: bytearray, levels: "Levels", count: int, width: int, bits: int) -> None:
    """For each row of `width` levels, pack each bit of them all, the row's last level first."""
    at = 0
    for row in range(count // width):
        for bit in range(bits):
            byte, last = 0, (row + 1) * width - 1
            for i in range(width):
                byte = byte << 1 | levels[last - i] >> bit & 1
                if i & 7 == 7:
                    frame[at], byte = byte, 0
                    at += 1


def make_plan(pixels: int, parts: int, wide: bool) -> "array[int]":
    size = PLACES + pixels * parts
    if size > 0xFFFF and VIPER:
        raise ValueError("too many pixels for one Pixels: split them with channels=")
    plan = array("HI"[size > 0xFFFF], range(size))
    plan[_PIXELS], plan[_PARTS], plan[_WIDE], plan[_TABLE] = pixels, parts, wide, 0
    return plan


def set_table(plan: "array[int]", gamma: "array[int]", brightness: float, swap: bool) -> None:
    scale = round(brightness * (1 << _SCALE_BITS))
    least = int(brightness > 0 and gamma[255] > 1)  # dim is never dark, unless all else is full
    for value in range(1, 256):
        level = gamma[value] * scale + (1 << _SCALE_BITS - 1) >> _SCALE_BITS or least
        plan[_TABLE + value] = level << 8 & 0xFF00 | level >> 8 if swap else level


def paint(
    plan: "array[int]", colours: bytearray, frame: "Levels", pixel: "Any", count: int, colour: "Any"
) -> bool:
    """Give `count` pixels a colour. False, with nothing done, unless all is plain and in range."""
    parts, white = plan[_PARTS], 0
    if colour.__class__ is int:
        red = colour >> 16
        green = colour >> 8 & 255
        blue = colour & 255
    elif colour.__class__ is not tuple and colour.__class__ is not list:
        return False
    elif len(colour) == 3:
        red, green, blue = colour
    elif len(colour) == parts:
        red, green, blue, white = colour
    else:
        return False
    if not (
        int is pixel.__class__ is red.__class__ is green.__class__ is blue.__class__
        and int is white.__class__
        and not (red | green | blue | white) >> 8
        and 0 <= pixel < plan[_PIXELS]
        and frame
    ):
        return False
    at = pixel * parts
    for _ in range(count):
        colours[at] = red
        colours[at + 1] = green
        colours[at + 2] = blue
        if parts > 3:
            colours[at + 3] = white
        at += parts
    _light(plan, colours, frame, pixel * parts, at)
    return True


def paint_from(
    plan: "array[int]", colours: bytearray, frame: "Levels", start: int, parts: "Levels", size: int
) -> None:
    """Take `size` colour parts, and store their levels in the frame."""
    for i in range(size):
        colours[start + i] = parts[i]
    _light(plan, colours, frame, start, start + size)


def _light(plan: "array[int]", colours: bytearray, frame: "Levels", first: int, end: int) -> None:
    if plan[_WIDE]:
        for i in range(first, end):
            pack_into("H", frame, plan[PLACES + i] << 1, plan[_TABLE + colours[i]])
    else:
        for i in range(first, end):
            frame[plan[PLACES + i]] = plan[_TABLE + colours[i]]


if sys.implementation.name == "micropython":
    try:
        from tlc59_viper import *  # noqa: F403
    except (ImportError, SyntaxError, ValueError):  # left out, or the firmware has no emitter
        pass
