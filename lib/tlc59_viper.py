"""Machine-code twins of the loops in tlc59/loops.py, which says what each one does.

They stand beside the package because CircuitPython cannot compile them. So this file can be from
another release than the package, and it checks no bounds. `INTERFACE` keeps a newer package from
calling it. Packages older than that number take whatever names they find here, so never use the
names `paint` and `paint_from` again, and give a new name to any loop whose arguments change.

Viper keeps only a function's first three variables in registers. That is why the busiest loops
step their first arguments along, as pointers, instead of indexing them.
"""

from array import array

import micropython
from micropython import const

if False:  # for type checkers: these are built into viper
    from typing import Any

    ptr8 = ptr16 = ptr32 = uint = Any

INTERFACE = const(2)
_GAP = const(0x3FFFFFFF)

# Viper's int() drops the top of a long integer, so a user's number is tested as an object.
# `number | _BYTE is _BYTE` is true of 0 to 255 alone. These masks must be objects, and not const.
_BYTE, _WORD, _RGB = 0xFF, 0xFFFF, 0xFFFFFF
# A global is found ten times as fast as a built-in.
_int, _len, _tuple, _list = int, len, tuple, list


@micropython.viper
def to_words(values):
    words = array("H", bytearray(int(_len(values)) << 1))
    into, all_bits = ptr16(words), _WORD
    for value in values:
        all_bits |= value
        into[0] = int(value)
        into = ptr16(uint(into) + 2)
    if all_bits is not _WORD:
        raise ValueError
    return words


@micropython.viper
def copy(into: ptr8, start: int, levels: ptr8, first: int, count: int, wide: int):
    for i in range(count):
        if wide:
            ptr16(into)[start + i] = ptr16(levels)[first + i]
        else:
            into[start + i] = levels[first + i]


@micropython.viper
def put_bits(frame: ptr8, at: int, levels: ptr8, first: int, size: int):
    byte = 0
    for i in range(size << 3):
        byte = byte >> 1 | levels[first + i] << 7
        if i & 7 == 7:
            frame[at - (i >> 3)] = byte


@micropython.viper
def repeat_word(words: ptr16, count: int, word: int):
    for at in range(count):
        words[at] = word << 8 | word >> 8


@micropython.viper
def put_words(
    frame: ptr16, last: int, stride: int, start: int, levels: ptr16, first: int, count: int
):
    last_address = uint(frame) + 2 * last
    row_source = uint(levels) + 2 * first
    end = row_source + 2 * count
    for channel in range(start, start + 16):
        frame = ptr16(last_address - 2 * (stride * (channel & 15) + (channel >> 4)))
        last = int(row_source)  # For its register, `last` is now the address of the next level.
        while uint(last) < end:
            word = ptr16(last)[0]
            frame[0] = word << 8 | word >> 8
            frame = ptr16(uint(frame) - 2)
            last += 32  # This is the same output of the next chip.
        row_source += 2


@micropython.viper
def bit_planes(frame: ptr8, levels: ptr32, count: int, width: int, bits: int):
    # Levels are read a 32-bit word at a time. `mask` keeps one bit of each level in the word, and
    # multiplying by `gather` puts those bits side by side, from bit 24 up.
    if bits > 8:
        per_word = 2
        mask = 0x10001
        gather = 0x1000200
    else:
        per_word = 4
        mask = 0x1010101
        gather = 0x1020408
    to_word_count = per_word >> 1  # A shift by this divides by 2 or by 4, and viper's // is slow.
    at = first = 0
    while first < count >> to_word_count:
        end = first + (width >> to_word_count)
        for bit in range(bits):
            i = end
            while i > first:
                byte = 1  # When this marker has moved up to bit 8, the byte is full.
                while byte < 256:
                    i -= 1
                    byte = byte << per_word | (levels[i] >> bit & mask) * gather >> 24 & 15
                frame[at] = byte
                at += 1
        first = end


@micropython.viper
def draw_picture(frame: ptr8, places: ptr32, picture: ptr8, table: ptr16, size: int, wide: int):
    for i in range(size):
        place = places[i]
        if place == _GAP:
            continue
        if wide:
            ptr16(frame)[place] = table[picture[i]]
        else:
            frame[place] = table[picture[i]]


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
