"""The machine-code twin of tlc59/loops/bits.py, which says what it does."""

import micropython

if False:  # for type checkers: these are built into viper
    from typing import Any

    ptr8 = Any


@micropython.viper
def put_bits(frame: ptr8, at: int, levels: ptr8, first: int, size: int):
    byte = 0
    for i in range(size << 3):
        byte = byte >> 1 | levels[first + i] << 7
        if i & 7 == 7:
            frame[at - (i >> 3)] = byte
