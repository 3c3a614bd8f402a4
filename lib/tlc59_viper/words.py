"""The machine-code twin of tlc59/loops/words.py, which says what it does."""

import micropython

if False:  # for type checkers: these are built into viper
    from typing import Any

    ptr16 = uint = Any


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
