"""The inner loops of a TLC59482, whose levels are 16-bit words."""

from struct import pack_into

if False:  # for type checkers: a board has no typing module
    from ..checks import Levels


def repeat_word(words: memoryview, count: int, word: int) -> None:
    """Store one word `count` times, with its high byte first."""
    swapped = word << 8 & 0xFF00 | word >> 8
    for at in range(count):
        words[at] = swapped


def put_words(
    frame: bytearray, last: int, stride: int, start: int, levels: "Levels", first: int, count: int
) -> None:
    """Store `levels[first : first + count]` in a TLC59482's frame, from channel `start`.

    The frame has a row for each output, and a row has a word for each chip, high byte first.
    Output `o` of chip `c` is word number `last - stride * o - c`. `levels` may be a list.
    """
    end = first + count
    for channel in range(start, start + min(count, 16)):
        # Every sixteenth level from here is for the same output, so those are neighbours in a row.
        source = first + channel - start
        offset = 2 * (last - stride * (channel & 15) - (channel >> 4))
        if levels.__class__ is list:
            row = levels[source:end:16]
            row.reverse()
            pack_into(">%dH" % len(row), frame, offset + 2 - 2 * len(row), *row)
        else:
            while source < end - 48:  # A call is slow, so each stores four words while it can.
                pack_into(
                    ">4H",
                    frame,
                    offset - 6,
                    levels[source + 48],
                    levels[source + 32],
                    levels[source + 16],
                    levels[source],
                )
                offset -= 8
                source += 64
            while source < end:
                pack_into(">H", frame, offset, levels[source])
                offset -= 2
                source += 16
