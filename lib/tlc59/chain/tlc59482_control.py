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


def trim(leds: "Any", chip: object, factor: float) -> None:
    """Do `TLC59482.trim`."""
    number, factor = check("chip", chip, 0, leds._chips - 1), check_real("factor", factor)
    leds._begin_setting()
    leds._trims = leds._trims or Trims()
    leds._trims.factors[number] = factor
    leds._set_brightness(leds._brightness)
    leds._request_settings()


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


def verify(leds: "Any") -> list[int]:
    """Do `TLC59482.verify`."""
    pairs = enumerate(zip(leds.read_control(), _nearest_first(leds._wires.command_data)))
    return [chip for chip, (held, written) in pairs if held & _USED_BITS != written]


def _nearest_first(words: bytearray) -> list[int]:
    """The words of a row that is in wire order."""
    return [words[at] << 8 | words[at + 1] for at in range(len(words) - 2, -1, -2)]
