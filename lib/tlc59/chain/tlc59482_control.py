"""A TLC59482 chain's function control (FC) words, chip by chip: trims, and reading back."""

from struct import pack_into

from micropython import const

from ..links.read_back import reader_of

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable

    from ..links import Wires

_READFC = const(5)  # Table 6, in SCLK edges
_USED_BITS = const(0x8FF0)  # Table 5
_BC_SHIFT = const(4)


class Trims:
    """The chips whose BC differs from the rest."""

    def __init__(self) -> None:
        self.factors: dict[int, float] = {}  # by chip
        self._bcs: dict[int, int] = {}

    def scale(self, bc: float) -> None:
        """Work out each one's BC from the others'. `put` may run where floats cannot be had."""
        self._bcs = {chip: round(bc * factor) for chip, factor in self.factors.items()}

    def put(self, row: bytearray, flags: int) -> None:
        """Replace their words in a row that is in wire order."""
        bcs = self._bcs
        for chip in bcs:
            pack_into(">H", row, len(row) - 2 - 2 * chip, flags | bcs[chip] << _BC_SHIFT)


def read_control(
    wires: "Wires", chips: int, run_now: "Callable[[Callable[[], None]], None]"
) -> "list[int]":
    """Return each chip's word, nearest first. `run_now` is the driver's way to the bus."""
    exchange = reader_of(wires)
    words = bytearray(2 * chips)
    run_now(lambda: exchange(_READFC, words))
    return _nearest_first(words)


def wrong_chips(held: "list[int]", written: bytearray) -> "list[int]":
    """Return the chips that do not hold the row that was last written."""
    return [
        chip for chip, word in enumerate(_nearest_first(written)) if held[chip] & _USED_BITS != word
    ]


def _nearest_first(words: bytearray) -> "list[int]":
    """The words of a row that is in wire order."""
    return [words[at] << 8 | words[at + 1] for at in range(len(words) - 2, -1, -2)]
