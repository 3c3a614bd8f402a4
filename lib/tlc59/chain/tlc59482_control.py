"""A TLC59482 chain's less common calls: trims, TMGRST, and reading the FC words back."""

from struct import pack_into

from micropython import const

from ..checks import check, check_real
from ..links.read_back import reader_of

if False:  # for type checkers: a board has no typing module
    from typing import Any

_READFC = const(5)  # Table 6, in SCLK edges
_TMGRST = const(13)
_USED_BITS = const(0x8FF0)  # Table 5
_BC_SHIFT = const(4)
_MAX_BC = const(63)


class Trims:
    """The chips whose BC differs from the rest."""

    def __init__(self, factors: "dict[int, float]", brightness: float) -> None:
        self.factors = factors  # by chip
        # These are worked out now, as `put` may run where floats cannot be had.
        self._bcs = {chip: round(_MAX_BC * brightness * factors[chip]) for chip in factors}

    def at(self, brightness: float) -> "Trims":
        """Return the same trims for another brightness."""
        return Trims(self.factors, brightness)

    def put(self, row: bytearray, flags: int) -> None:
        """Replace their words in a row that is in wire order."""
        for chip in self._bcs:
            pack_into(">H", row, len(row) - 2 - 2 * chip, flags | self._bcs[chip] << _BC_SHIFT)


def keep_trim(leds: "Any", chip: object, factor: float) -> None:
    """Check the arguments of `TLC59482.trim`, and work out that chip's BC."""
    number, factor = check("chip", chip, 0, leds._chips - 1), check_real("factor", factor)
    factors = dict(leds._trims.factors) if leds._trims else {}
    factors[number] = factor
    leds._begin_setting()
    leds._trims = Trims(factors, leds._brightness)


def reset_timing(leds: "Any") -> None:
    """Do `TLC59482.reset_timing`."""
    leds._check_open()
    leds._pending.command = lambda: leds._send_with_gsclk_paused(_TMGRST)
    leds._turn.serve(leds._pending)


def read_control(leds: "Any") -> list[int]:
    """Do `TLC59482.read_control`."""
    leds._check_open()
    exchange = reader_of(leds._wires)
    words = bytearray(2 * leds._chips)
    leds._run_now(lambda: exchange(_READFC, words))
    return _nearest_first(words)


def wrong_chips(words: "list[int]", row: bytearray) -> "list[int]":
    """Return the chips whose words are not those of the row that was last written."""
    pairs = enumerate(zip(words, _nearest_first(row)))
    return [chip for chip, (held, written) in pairs if held & _USED_BITS != written]


def _nearest_first(words: bytearray) -> list[int]:
    """The words of a row that is in wire order."""
    return [words[at] << 8 | words[at + 1] for at in range(len(words) - 2, -1, -2)]
