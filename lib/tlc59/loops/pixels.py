"""The inner loops of `Pixels`.

They work on a "strip", which is a tuple of what they need. As an object's attributes those would
take a quarter more time, and as arguments of their own they would double it.
"""

from struct import pack_into

from micropython import const

if False:  # for type checkers: a board has no typing module
    from array import array
    from typing import Any

    from ..checks import Levels

    Strip = tuple[Any, ...]

_RUN = const(24)  # A fill copies this many bytes at a time, which are whole colours of 3 or of 4.
_RUN_FORMAT = const("24s")
# A global is found three times as fast as a built-in.
_int, _len, _tuple = int, len, tuple


def new_strip(
    frame: "Levels", places: "array[int]", tables: "array[int]", parts: int, wide: bool
) -> "Strip":
    """Return a black strip. Its first item has the colours: R, G, B and perhaps W for each pixel.

    Its next three are the first three arguments, in the twin's strip too: routes.py counts on that.

    Args:
        frame: Where the levels go.
        places: An `array("I")`: the number of the frame's item for each pixel's R, then for each
            one's G, and so on.
        tables: The frame's item for each of the 256 values of R, then for those of G, and so on.
            If there are only 256, they serve every part.
        parts: The number of bytes in a colour, 3 or 4.
        wide: Whether the frame's items are of 16 bits.
    """
    length = len(places) // parts
    colours = bytearray((len(places) + _RUN - 1) // _RUN * _RUN)
    step = 256 if len(tables) > 256 else 0  # from one part's table to the next
    by_part = []
    for part in range(parts):
        its_places = memoryview(places)[length * part : length * (part + 1)]
        by_part.append((part, its_places, memoryview(tables)[step * part :]))
    for_all = by_part, "%ds" % len(places), bytearray(_RUN + 1)
    return colours, frame, places, tables, length, parts, step, for_all


def paint_pixels(strip: "Strip", pixel: "Any", count: int, colour: "Any") -> bool:
    """Give one colour to `count` pixels from `pixel`, which are one or all, and store the levels.

    For speed, `pixel` and `colour` come straight from the user. Return False, having done nothing,
    if they are not plain integers in range, or a tuple or list of those.
    """
    colours, frame, places, tables, length, parts, step, _ = strip
    integer, kind = _int, colour.__class__
    white = 0
    if kind is integer:
        red = colour >> 16
        green = colour >> 8 & 255
        blue = colour & 255
    elif kind is not _tuple and kind is not list:
        return False
    elif _len(colour) == 3:
        red, green, blue = colour
    elif _len(colour) == parts:
        red, green, blue, white = colour
    else:
        return False
    if not (
        integer is pixel.__class__ is red.__class__ is green.__class__ is blue.__class__
        and integer is white.__class__
        and not (red | green | blue | white) >> 8  # None is negative or above 255.
        and 0 <= pixel < length
    ):
        return False
    if count > 1:
        _fill(strip, red, green, blue, white)
        return True
    at = pixel * parts
    colours[at] = red
    colours[at + 1] = green
    colours[at + 2] = blue
    frame[places[pixel]] = tables[red]
    frame[places[pixel + length]] = tables[step + green]
    frame[places[pixel + 2 * length]] = tables[2 * step + blue]
    if parts == 4:
        colours[at + 3] = white
        frame[places[pixel + 3 * length]] = tables[3 * step + white]
    return True


def load_pixels(strip: "Strip", first: int, count: int, source: "Levels") -> None:
    """Give `count` pixels from `first` the colours in `source`, and store the levels.

    `source` has just those colours. Or else it is the strip's own, to store all their levels anew.
    """
    colours, frame, _, _, length, parts, _, (by_part, all_colours_format, _) = strip
    if count < length:
        start, size = first * parts, count * parts
        for at, places, table in by_part:
            pixel = first
            while at < size:
                colours[start + at] = value = source[at]
                frame[places[pixel]] = table[value]
                pixel += 1
                at += parts
        return
    # For a whole strip, pack_into can do the copying in C, and the places need no index.
    if source is not colours:
        pack_into(all_colours_format, colours, 0, source)
    for at, places, table in by_part:
        for place in places:
            frame[place] = table[colours[at]]
            at += parts


def _fill(strip: "Strip", red: int, green: int, blue: int, white: int) -> None:
    colours, frame, _, _, _, parts, _, (by_part, _, run) = strip
    for pixel in range(_RUN // parts):
        # Where a colour has no W, the next R takes its place, and the last goes in a spare byte.
        pack_into("4B", run, pixel * parts, red, green, blue, white)
    for at in range(0, len(colours), _RUN):
        pack_into(_RUN_FORMAT, colours, at, run)
    for part, places, table in by_part:
        level = table[run[part]]
        for place in places:
            frame[place] = level
