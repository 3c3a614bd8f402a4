"""The inner loop of a TLC59281, whose levels are bits."""

if False:  # for type checkers: a board has no typing module
    from ..checks import Levels


def put_bits(frame: memoryview, at: int, levels: "Levels", first: int, size: int) -> None:
    """Pack levels of 0 and 1 into `size` bytes, from bit 0 of `frame[at]` towards the front."""
    for _ in range(size):
        byte = levels[first] | levels[first + 1] << 1 | levels[first + 2] << 2
        byte |= levels[first + 3] << 3 | levels[first + 4] << 4 | levels[first + 5] << 5
        frame[at] = byte | levels[first + 6] << 6 | levels[first + 7] << 7
        first += 8
        at -= 1
