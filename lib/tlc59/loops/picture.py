"""The inner loop of `Display`."""

from array import array
from struct import pack_into

from micropython import const

if False:  # for type checkers: a board has no typing module
    from ..checks import Levels

GAP = const(0x3FFFFFFF)  # the place of a pixel that has no LED


def draw_picture(
    frame: "Levels",
    places: "array[int]",
    picture: bytearray,
    table: "array[int]",
    size: int,
    wide: bool,
) -> None:
    """Store the levels of a picture of `size` bytes in a frame.

    `table` has the frame's item for each colour. `places` is an `array("I")`, which has for each
    byte of the picture the number of its item in the frame, or else `GAP`.
    """
    for i in range(size):
        place = places[i]
        if place == GAP:
            continue
        if wide:
            pack_into("H", frame, place << 1, table[picture[i]])
        else:
            frame[place] = table[picture[i]]
