"""The inner loops, which run once for each level or pixel.

Where MicroPython can run machine code, their twins in tlc59_viper take their place: see the end of
this file. Neither kind checks its bounds, so the caller must. Given buffers, they take no heap.
The plain loops that say so also take a list, which they can hand to functions that run in C.

An argument called `wide` says that a buffer's items are of 16 bits rather than 8.
"""

from array import array
from struct import pack_into

from micropython import const

from .ports.viper import viper_is_usable

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from .ports.buffers import Levels

    Strip = tuple[bytearray, array[int], array[int], int, int, bool]

# tlc59_viper has these two numbers too. Raise the first in both files if any arguments change.
INTERFACE = const(2)
GAP = const(0x3FFFFFFF)  # the place of a pixel that has no LED


def new_levels(count: int, wide: bool) -> "Levels":
    """Return a buffer of `count` levels of 0, of the kind that the loops take."""
    return array("H", bytearray(2 * count)) if wide else bytearray(count)


# For the drivers


def to_words(values: "list[Any]") -> "array[int]":
    """Return a list as 16-bit items. Raise TypeError or ValueError unless all are such integers."""
    if values and (min(values) < 0 or max(values) > 0xFFFF):  # MicroPython's array would wrap.
        raise ValueError
    return array("H", values)


def copy(into: "Levels", start: int, levels: "Levels", first: int, count: int, wide: bool) -> None:
    """Do `into[start : start + count] = levels[first : first + count]`. `levels` may be a list."""
    if levels.__class__ is not list:
        for i in range(count):
            into[start + i] = levels[first + i]
    elif wide:
        pack_into("%dH" % count, into, 2 * start, *levels[first : first + count])
    else:
        pack_into("%dB" % count, into, start, *levels[first : first + count])


def put_bits(frame: memoryview, at: int, levels: "Levels", first: int, size: int) -> None:
    """Pack levels of 0 and 1 into `size` bytes, from bit 0 of `frame[at]` towards the front."""
    for _ in range(size):
        byte = levels[first] | levels[first + 1] << 1 | levels[first + 2] << 2
        byte |= levels[first + 3] << 3 | levels[first + 4] << 4 | levels[first + 5] << 5
        frame[at] = byte | levels[first + 6] << 6 | levels[first + 7] << 7
        first += 8
        at -= 1


def repeat_word(words: memoryview, count: int, word: int) -> None:
    """Store one word `count` times, with its high byte first."""
    swapped = word << 8 & 0xFF00 | word >> 8
    for at in range(count):
        words[at] = swapped


def put_words(
    frame: bytearray, last: int, stride: int, start: int, levels: "Levels", first: int, count: int
) -> None:
    """Store `levels[first : first + count]` in a TLC59482's frame, from channel `start`.

    The frame has a row for each output, and a row has a word for each chip, high byte first.
    Output `o` of chip `c` is word number `last - stride * o - c`. `levels` may be a list.
    """
    end = first + count
    for channel in range(start, start + min(count, 16)):
        # Every sixteenth level from here is for the same output, so those are neighbours in a row.
        source = first + channel - start
        offset = 2 * (last - stride * (channel & 15) - (channel >> 4))
        if levels.__class__ is list:
            row = levels[source:end:16]
            row.reverse()
            pack_into(">%dH" % len(row), frame, offset + 2 - 2 * len(row), *row)
        else:
            while source < end:
                pack_into(">H", frame, offset, levels[source])
                offset -= 2
                source += 16


def bit_planes(frame: bytearray, levels: "Levels", count: int, width: int, bits: int) -> None:
    """Cut `count` levels, in rows of `width`, into the planes that a matrix scans.

    Each row becomes `bits` planes, the lowest bit's first. A plane has that bit of each of the
    row's levels, the last level's first.
    """
    at = 0
    for row in range(count // width):
        last = (row + 1) * width - 1
        for bit in range(bits):
            byte = 0
            for i in range(width):
                byte = byte << 1 | levels[last - i] >> bit & 1
                if i & 7 == 7:
                    frame[at] = byte
                    byte = 0
                    at += 1


# For Display


def draw_picture(
    frame: "Levels",
    places: "array[int]",
    picture: bytearray,
    table: "array[int]",
    size: int,
    wide: bool,
) -> None:
    """Store the levels of a picture of `size` bytes in a frame.

    `table` has the frame's item for each colour. `places` is an `array("I")`, which has for each
    byte of the picture the number of its item in the frame, or else `GAP`.
    """
    for i in range(size):
        place = places[i]
        if place == GAP:
            continue
        if wide:
            pack_into("H", frame, place << 1, table[picture[i]])
        else:
            frame[place] = table[picture[i]]


# For Pixels. A "strip" is a tuple of these six things:
#
#   colours  the colours as the user gave them: R, G, B and perhaps W for each pixel
#   places   an array("I"): for each byte of `colours`, the number of its item in the frame
#   tables   the frame's item for each of the 256 values of R, then for those of G, and so on
#   length   the number of pixels
#   parts    the number of bytes in a colour, 3 or 4
#   wide     whether the frame's items are of 16 bits
#
# It is a tuple to keep a store quicker than neopixel's. As an object's attributes they take a
# quarter more time, and as arguments of their own they double it.


def paint_pixels(strip: "Strip", frame: "Levels", pixel: "Any", count: int, colour: "Any") -> bool:
    """Give one colour to `count` pixels from `pixel`, and store their levels in `frame`.

    For speed, `pixel` and `colour` come straight from the user. Return False, having done nothing,
    if they are not plain integers in range, or a tuple or list of those, or if `frame` is None.
    """
    colours, _, _, length, parts, _ = strip
    white = 0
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
        and 0 <= red | green | blue | white <= 255
        and 0 <= pixel < length
        and frame is not None
    ):
        return False
    at = pixel * parts
    for _ in range(count):
        colours[at] = red
        colours[at + 1] = green
        colours[at + 2] = blue
        if parts == 4:
            colours[at + 3] = white
        at += parts
    _store_levels(strip, frame, pixel * parts, at)
    return True


def load_pixels(strip: "Strip", frame: "Levels", start: int, source: "Levels", size: int) -> None:
    """Copy `size` bytes of whole colours to `colours[start:]`, and store their levels."""
    colours, _, _, _, _, _ = strip
    for i in range(size):
        colours[start + i] = source[i]
    _store_levels(strip, frame, start, start + size)


def _store_levels(strip: "Strip", frame: "Levels", start: int, end: int) -> None:
    """Bring the frame up to date with `colours[start:end]`."""
    colours, places, tables, _, parts, wide = strip
    if wide:
        for i in range(start, end):
            pack_into("H", frame, places[i] << 1, tables[i % parts << 8 | colours[i]])
    else:
        for i in range(start, end):
            frame[places[i]] = tables[i % parts << 8 | colours[i]]


VIPER = viper_is_usable(INTERFACE)
"""Whether the loops are those in machine code, which take no list."""

if VIPER:
    from tlc59_viper import *  # noqa: F403
