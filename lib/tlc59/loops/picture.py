"""The inner loop of `Display`."""

from micropython import const

if False:  # for type checkers: a board has no typing module
    from array import array

    from ..checks import Levels

GAP = const(0x3FFFFFFF)  # the place of a pixel that has no LED


def draw_picture(
    frame: "Levels",
    places: "array[int]",
    picture: "Levels",
    table: "array[int]",
    size: int,
    wide: bool,
) -> None:
    """Store the levels of a picture of `size` bytes in a frame.

    `table` has the frame's item for each colour. `places` is an `array("I")`, which has for each
    byte of the picture the number of its item in the frame, or else `GAP`.
    """
    at, gap = 0, GAP  # A variable is quicker to load than so long a constant.
    for place in places:
        if place < gap:
            frame[place] = table[picture[at]]
        at += 1  # noqa: SIM113, as enumerate() would take heap
