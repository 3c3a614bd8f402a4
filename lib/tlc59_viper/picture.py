"""The machine-code twin of tlc59/loops/picture.py, which says what it does."""

import micropython
from micropython import const

if False:  # for type checkers: these are built into viper
    from typing import Any

    ptr8 = ptr16 = ptr32 = Any

GAP = const(0x3FFFFFFF)


@micropython.viper
def draw_picture(frame: ptr8, places: ptr32, picture: ptr8, table: ptr16, size: int, wide: int):
    for i in range(size):
        place = places[i]
        if place == GAP:
            continue
        if wide:
            ptr16(frame)[place] = table[picture[i]]
        else:
            frame[place] = table[picture[i]]
