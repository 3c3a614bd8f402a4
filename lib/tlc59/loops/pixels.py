"""The inner loops of `Pixels`."""

from array import array
from struct import pack_into

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..checks import Levels

    Strip = tuple[bytearray, array[int], array[int], int, int, bool]

# A "strip" is a tuple of these six things:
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
