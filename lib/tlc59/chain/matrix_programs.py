"""The two PIO programs that scan a matrix, and the steps that the first of them reads.

The timer selects a row, latches a plane and lights it. Meanwhile, the shifter shifts in the next
plane. Then the shifter raises an IRQ flag, and waits until the timer clears it to latch that plane.
"""

from array import array

from micropython import const

if False:  # for type checkers: a board has no typing module
    from collections.abc import Sequence

    from .matrix_rows import Rows

STEP_CYCLES = const(8)  # what the timer spends on a step, beyond its dark and lit cycles
LATCH_CYCLES = const(11)  # what it spends on top of that if the step latches
HANDOVER_CYCLES = const(14)  # what the shifter spends between planes, at the most

# The fields of a step, which are a word each
_PINS = const(0)  # the pattern for the rows' pins, with `_LATCH` if a plane is to be latched first
_DARK = const(1)  # the cycles to wait
_LIT = const(2)  # the cycles to light, less one; or 0 for no light
_STEP_SIZE = const(3)
_LATCH = const(1 << 16)


def programs(flag: int, width: int) -> "Sequence[Sequence[int]]":
    """Return the timer's program, the shifter's, and instructions for the shifter to run first.

    Args:
        flag: From 0 to 3. The two programs meet at IRQ flag 4 + `flag`.
        width: The number of bits in a plane.
    """
    # OUT drives the rows, SET drives LAT, and side-set drives BLANK. Only the last instruction
    # lights anything, and it waits for nothing. So a timer that has run out of steps is dark.
    timer = (
        0x7030,  #        step: out x, 16     side 1
        0x7050,  #              out y, 16     side 1
        0x1027,  #              jmp !x rows   side 1
        0x30C4 + flag,  #       wait 1 irq 4  side 1
        0xD044 + flag,  #       irq clear 4   side 1  ; again, for emulators that miss that
        0xF701,  #              set pins, 1   side 1 [7]
        0xF000,  #              set pins, 0   side 1
        0xB002,  #        rows: mov pins, y   side 1
        0x7020,  #              out x, 32     side 1
        0x1049,  #        dark: jmp x-- dark  side 1
        0x7020,  #              out x, 32     side 1
        0x1020,  #              jmp !x step   side 1
        0x004C,  #        lit:  jmp x-- lit   side 0
    )
    # OUT drives SIN, and side-set drives SCLK. ISR holds the width, less one.
    shifter = (
        0xA826,  #              mov x, isr    side 0 [8]  ; 100 ns from LAT to the next edge
        0x6001,  #        bit:  out pins, 1   side 0
        0x1041,  #              jmp x-- bit   side 1
        0xC024 + flag,  #       irq wait 4    side 0
    )
    set_up = [0xC044 + flag, 0xA0C3]  # irq clear 4; mov isr, null
    for shift in (10, 5, 0):  # An instruction can carry only five bits of a number.
        five_bits = (width - 1) >> shift & 31
        set_up += 0xE020 | five_bits, 0x4025  # set x, five_bits; in x, 5
    return timer, shifter, set_up


class Steps:
    """One whole scan, as the timer reads it.

    Each row has a step for each plane. Then comes a guard step, in which the row is still on but is
    dark, and a step in which it turns off.

    Attributes:
        words: What DMA feeds to the timer, over and over.
    """

    def __init__(self, rows: "Rows", bits: int) -> None:
        self._height = rows.height
        self._bits = bits
        self._row_size = _STEP_SIZE * (bits + 2)
        self.words = array("I", bytearray(4 * self._row_size * rows.height))
        step = 0
        for selecting, leaving in zip(rows.selecting, rows.leaving):
            for pins in [_LATCH | selecting] * bits + [selecting, leaving]:
                self.words[step + _PINS] = pins
                step += _STEP_SIZE

    def set_plane(self, bit: int, dark_cycles: int, lit_cycles: int) -> None:
        """Set one plane's times in every row.

        DMA may be reading the steps. Any mix of old and new times is safe, and gives a light that
        is between the old and the new.
        """
        self._set_in_every_row(bit, _DARK, dark_cycles)
        self._set_in_every_row(bit, _LIT, lit_cycles - 1 if lit_cycles else 0)

    def set_pauses(self, guard_cycles: int, turn_off_cycles: int) -> None:
        """Set the times of the two steps that end each row."""
        self._set_in_every_row(self._bits, _DARK, guard_cycles)
        self._set_in_every_row(self._bits + 1, _DARK, turn_off_cycles)

    def _set_in_every_row(self, step: int, field: int, value: int) -> None:
        words, row_size = self.words, self._row_size
        at = step * _STEP_SIZE + field
        for row in range(self._height):
            words[at + row * row_size] = value
