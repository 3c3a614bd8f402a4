"""The inner loops of a scanned matrix."""

from struct import pack_into

if False:  # for type checkers: a board has no typing module
    from ..checks import Levels


def copy(into: "Levels", start: int, levels: "Levels", first: int, count: int, wide: bool) -> None:
    """Do `into[start : start + count] = levels[first : first + count]`. `levels` may be a list."""
    if levels.__class__ is not list:
        for i in range(count):
            into[start + i] = levels[first + i]
    elif wide:
        pack_into("%dH" % count, into, 2 * start, *levels[first : first + count])
    else:
        pack_into("%dB" % count, into, start, *levels[first : first + count])


def bit_planes(frame: bytearray, levels: "Levels", count: int, width: int, bits: int) -> None:
    """Cut `count` levels, in rows of `width`, into the planes that a matrix scans.

    Each row becomes `bits` planes, the lowest bit's first. A plane has that bit of each of the
    row's levels, the last level's first.
    """
    at = 0
    for row in range(count // width):
        last = (row + 1) * width - 1
        for bit in range(bits):
            byte = 0
            for i in range(width):
                byte = byte << 1 | levels[last - i] >> bit & 1
                if i & 7 == 7:
                    frame[at] = byte
                    byte = 0
                    at += 1
