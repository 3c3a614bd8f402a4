"""The machine-code twin of tlc59/loops/pixels.py, which says what it does."""

import micropython

if False:  # for type checkers: these are built into viper
    from typing import Any

    ptr8 = ptr16 = ptr32 = uint = Any

# Viper's int() drops the top of a long integer, so a user's number is tested as an object.
# `number | _BYTE is _BYTE` is true of 0 to 255 alone. These masks must be objects, and not const.
_BYTE, _RGB = 0xFF, 0xFFFFFF
# A global is found ten times as fast as a built-in.
_int, _len, _tuple, _list = int, len, tuple, list


@micropython.viper
def paint_pixels(strip, frame, pixel, count: int, colour) -> bool:
    colour_buffer, place_buffer, table_buffer, length, part_count, is_wide = strip
    parts = int(part_count)
    integer, kind, rgb = _int, colour.__class__, _RGB
    if pixel.__class__ is not integer or pixel | rgb is not rgb:
        return False
    # `packed` gets the colour's parts, a byte each, with red the lowest.
    if kind is _tuple or kind is _list:
        packed, size, byte = 0, int(_len(colour)), _BYTE
        if size == 3:
            red, green, blue = colour
        elif size == parts:
            red, green, blue, white = colour
            if white.__class__ is not integer or white | byte is not byte:
                return False
            packed = int(white) << 24
        else:
            return False
        if red.__class__ is not integer or green.__class__ is not integer:
            return False
        if blue.__class__ is not integer or red | green | blue | byte is not byte:
            return False
        packed |= int(red) | int(green) << 8 | int(blue) << 16
    elif kind is integer and colour | rgb is rgb:
        packed = int(colour)
        packed = packed >> 16 | packed & 0xFF00 | (packed & 255) << 16
    else:
        return False
    at = int(pixel)
    if at >= int(length) or not frame:
        return False
    at *= parts
    colours = ptr8(colour_buffer)
    places = ptr32(place_buffer)
    tables = ptr16(table_buffer)
    wide = int(is_wide)
    items = ptr8(frame)
    while count:
        count -= 1
        for part in range(parts):
            value = packed >> (part << 3) & 255
            colours[at] = value
            if wide:
                ptr16(items)[places[at]] = tables[part << 8 | value]
            else:
                items[places[at]] = tables[part << 8 | value]
            at += 1
    return True


@micropython.viper
def load_pixels(strip, frame, start: int, source, size: int):
    colours, places, tables, _, parts, wide = strip
    for part in range(int(parts)):
        _load_part(colours, places, tables, frame, wide, parts, part, start, source, size)


@micropython.viper
def _load_part(
    colours: ptr8,
    places: ptr32,
    table: ptr16,
    frame: ptr8,
    wide: int,
    parts: int,
    part: int,
    start: int,
    source: ptr8,
    size: int,
):
    """Do `load_pixels` for one part of every colour, such as the red."""
    place_step = 4 * parts
    to_source = uint(source) - uint(colours) - start
    end = uint(colours) + start + size
    colours = ptr8(uint(colours) + start + part)
    places = ptr32(uint(places) + 4 * (start + part))
    table = ptr16(uint(table) + 512 * part)
    while uint(colours) < end:
        value = ptr8(uint(colours) + to_source)[0]
        colours[0] = value
        if wide:
            ptr16(frame)[places[0]] = table[value]
        else:
            frame[places[0]] = table[value]
        colours = ptr8(uint(colours) + parts)
        places = ptr32(uint(places) + place_step)
