"""The machine-code twin of tlc59/loops/slices.py, which says what it does."""

from array import array

import micropython

if False:  # for type checkers: these are built into viper
    from typing import Any

    ptr16 = uint = Any

# Viper's int() drops the top of a long integer, so a user's number is tested as an object.
# `number | _WORD is _WORD` is true of 0 to 65535 alone. The mask must be an object, and not const.
_WORD = 0xFFFF


@micropython.viper
def to_words(values):
    size = int(len(values)) << 1
    words = array("H", bytearray(size))
    into, all_bits = ptr16(words), _WORD
    end = uint(into) + size
    for value in values:
        if uint(into) == end:  # Something has lengthened the list meanwhile, such as a thread.
            raise ValueError
        all_bits |= value
        into[0] = int(value)
        into = ptr16(uint(into) + 2)
    if all_bits is not _WORD:
        raise ValueError
    return words
