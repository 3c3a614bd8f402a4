"""Machine-code twins of the loops in tlc59.loops, which says what each does.

They stand beside the package because CircuitPython cannot compile them.
"""

from array import array

import micropython
from micropython import const

if False:  # for type checkers: these are built into viper
    from typing import Any

    ptr8 = ptr16 = ptr32 = uint = Any

_PIXELS = const(0)
_PARTS = const(1)
_WIDE = const(2)
_TABLE = const(3)
_PLACES = const(259)

VIPER = True
_byte, _word, _rgb = 0xFF, 0xFFFF, 0xFFFFFF  # as objects
_int, _len, _tuple, _list = int, len, tuple, list  # a global is found ten times as fast


@micropython.viper
def to_words(values):
    words = array("H", bytearray(int(_len(values)) << 1))
    into, bits = ptr16(words), _word
    for value in values:
        bits |= value
        into[0] = int(value)
        into = ptr16(uint(into) + 2)
    if bits is not _word:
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
def put_words(into: ptr16, last: int, stride: int, start: int, levels: ptr16, first: int, n: int):
    base = uint(into) + (last << 1)
    source = uint(levels) + (first << 1)
    end = source + (n << 1)
    for channel in range(start, start + 16):
        into = ptr16(base - (stride * (channel & 15) + (channel >> 4) << 1))
        last = int(source)  # Only the first three locals are registers, so they do the work.
        while uint(last) < end:
            word = ptr16(last)[0]
            into[0] = word << 8 | word >> 8
            into = ptr16(uint(into) - 2)
            last += 32
        source += 2


@micropython.viper
def bit_planes(frame: ptr8, levels: ptr32, count: int, width: int, bits: int):
    # A word holds four levels, or two. A multiplication lines up a bit of each, from bit 24.
    each = 1 if bits > 8 else 2
    mask = 0x10001 if bits > 8 else 0x1010101
    gather = 0x1000200 if bits > 8 else 0x1020408
    at = first = 0
    while first < count >> each:
        end = first + (width >> each)
        for bit in range(bits):
            i = end
            while i > first:
                byte = 1  # which marks how far it is filled
                while byte < 256:
                    i -= 1
                    byte = byte << each + each | (levels[i] >> bit & mask) * gather >> 24 & 15
                frame[at] = byte
                at += 1
        first = end


@micropython.viper
def paint(plan: ptr16, colours: ptr8, buffer, pixel, count: int, colour) -> bool:
    # Ranges are tested on the objects, as int() would drop the top of a long one.
    parts, whole, kind = plan[_PARTS], _int, colour.__class__
    if pixel.__class__ is not whole or pixel | _rgb is not _rgb:
        return False
    if kind is _tuple or kind is _list:
        bits, size, byte = 0, int(_len(colour)), _byte
        if size == 3:
            red, green, blue = colour
        elif size == parts:
            red, green, blue, white = colour
            if white.__class__ is not whole or white | byte is not byte:
                return False
            bits = int(white) << 24
        else:
            return False
        if red.__class__ is not whole or green.__class__ is not whole:
            return False
        if blue.__class__ is not whole or red | green | blue | byte is not byte:
            return False
        bits |= int(red) | int(green) << 8 | int(blue) << 16
    elif kind is whole and colour | _rgb is _rgb:
        bits = int(colour)
        bits = bits >> 16 | bits & 0xFF00 | (bits & 255) << 16
    else:
        return False
    at = int(pixel)
    if at >= plan[_PIXELS] or not buffer:
        return False
    at *= parts
    frame = ptr8(buffer)
    while count:
        count -= 1
        for i in range(parts):
            value = bits >> (i << 3) & 255
            colours[at] = value
            if plan[_WIDE]:
                ptr16(frame)[plan[_PLACES + at]] = plan[_TABLE + value]
            else:
                frame[plan[_PLACES + at]] = plan[_TABLE + value]
            at += 1
    return True


@micropython.viper
def paint_from(plan: ptr16, colours: ptr8, frame: ptr8, start: int, parts: ptr8, size: int):
    wide = plan[_WIDE]
    table = ptr16(uint(plan) + 2 * _TABLE)
    plan = ptr16(uint(plan) + 2 * (_PLACES + start))
    colours = ptr8(uint(colours) + start)
    end = uint(colours) + size
    ahead = uint(parts) - uint(colours)
    while uint(colours) < end:
        value = ptr8(uint(colours) + ahead)[0]
        colours[0] = value
        if wide:
            ptr16(frame)[plan[0]] = table[value]
        else:
            frame[plan[0]] = table[value]
        plan = ptr16(uint(plan) + 2)
        colours = ptr8(uint(colours) + 1)
