"""The machine-code twin of tlc59/loops/planes.py, which says what it does."""

import micropython

if False:  # for type checkers: these are built into viper
    from typing import Any

    ptr8 = ptr16 = ptr32 = Any


@micropython.viper
def copy(into: ptr8, start: int, levels: ptr8, first: int, count: int, wide: int):
    for i in range(count):
        if wide:
            ptr16(into)[start + i] = ptr16(levels)[first + i]
        else:
            into[start + i] = levels[first + i]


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
