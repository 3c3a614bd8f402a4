"""Reading a TLC59482 chain's function control (FC) words back."""

from micropython import const

from ..links.read_back import reader_of

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable

    from ..links.base import Wires

_READFC = const(5)  # Table 6, in SCLK edges
_USED_BITS = const(0x8FF0)  # Table 5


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
