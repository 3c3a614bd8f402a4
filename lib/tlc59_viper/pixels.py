"""The machine-code twin of tlc59/loops/pixels.py, which says what it does."""

from array import array

import micropython
from micropython import const

if False:  # for type checkers: these are built into viper
    from typing import Any

    ptr8 = ptr16 = ptr32 = uint = Any

# Viper's int() drops the top of a long integer, so a user's number is tested as an object.
# `number | byte is byte` is true of 0 to 255 alone. So the masks must be objects, and not const.
# They share a tuple with some built-ins, as looking up each name would be much of a store's time.
_OBJECTS = 0xFF, 0xFFFFFF, int, len, tuple, list

# A strip has its numbers in one array, as viper makes a call to convert each object that it uses.
_LENGTH = const(0)  # in pixels
_PARTS = const(1)
_TABLE_STEP = const(2)  # the bytes from one part's table to the next
_WIDE = const(3)


def new_strip(frame, places, tables, parts, wide):
    numbers = array("I", (len(places) // parts, parts, 512 if len(tables) > 256 else 0, wide))
    # The address of a view is found sooner than that of a uctypes array.
    return bytearray(len(places)), memoryview(frame), places, tables, numbers


@micropython.viper
def paint_pixels(strip, pixel, count: int, colour) -> bool:
    colour_buffer, frame, place_buffer, table_buffer, number_buffer = strip
    numbers = ptr32(number_buffer)
    parts = numbers[_PARTS]
    byte, rgb, integer, length_of, a_tuple, a_list = _OBJECTS
    kind = colour.__class__
    if pixel.__class__ is not integer or pixel | rgb is not rgb:
        return False
    # `packed` gets the colour's parts, a byte each, with red the lowest.
    if kind is a_tuple or kind is a_list:
        packed, size = 0, int(length_of(colour))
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
    first = int(pixel)
    if first >= numbers[_LENGTH]:
        return False
    colours = ptr8(colour_buffer)
    places = ptr32(place_buffer)
    table = ptr16(table_buffer)
    items = ptr8(frame)
    for part in range(parts):
        value = packed >> (part << 3) & 255
        at = first
        while at < first + count:
            colours[at * parts + part] = value
            if numbers[_WIDE]:
                ptr16(items)[places[at]] = table[value]
            else:
                items[places[at]] = table[value]
            at += 1
        places = ptr32(uint(places) + 4 * numbers[_LENGTH])
        table = ptr16(uint(table) + numbers[_TABLE_STEP])
    return True


@micropython.viper
def load_pixels(strip, first: int, count: int, source):
    colours, frame, places, tables, numbers = strip
    for part in range(ptr32(numbers)[_PARTS]):
        _load_part(colours, places, tables, frame, numbers, part, first, count, source)


@micropython.viper
def _load_part(
    colours: ptr8,
    places: ptr32,
    table: ptr16,
    frame: ptr8,
    numbers: ptr32,
    part: int,
    first: int,
    count: int,
    source: ptr8,
):
    """Do `load_pixels` for one part of every colour, such as the red."""
    parts, wide = numbers[_PARTS], numbers[_WIDE]
    at = uint(colours) + first * parts
    to_source = uint(source) - at
    end = at + count * parts
    colours = ptr8(at + part)
    places = ptr32(uint(places) + 4 * (numbers[_LENGTH] * part + first))
    table = ptr16(uint(table) + numbers[_TABLE_STEP] * part)
    while uint(colours) < end:
        value = ptr8(uint(colours) + to_source)[0]
        colours[0] = value
        if wide:
            ptr16(frame)[places[0]] = table[value]
        else:
            frame[places[0]] = table[value]
        colours = ptr8(uint(colours) + parts)
        places = ptr32(uint(places) + 4)
