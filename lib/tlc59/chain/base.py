"""What the shift-chain drivers share: a link that they own, and a length that can be counted."""

from micropython import const

from ..checks import check
from ..driver import Driver
from ..links.base import Link, check_link
from ..turn import turn_on

if False:  # for type checkers: a board has no typing module
    from typing import SupportsIndex

_MAX_CHIPS = const(1024)
_MARK_WORDS = const(4)


class Chain(Driver):
    """Chips of 16 channels in a row. Channel 0 is OUT0 of the one nearest the controller.

    `_start` attaches the link and makes the buffers. `rows` is for a chain that is scanned.
    """

    _REXT: "tuple[int, int]"  # what the datasheet allows, in ohms
    _GAIN: float  # the full current in mA, times rext

    if False:

        def _start(self) -> None: ...

    def __init__(
        self,
        link: Link,
        chips: "SupportsIndex",
        auto_write: bool,
        brightness: float,
        rext: "float | None",
        rows: int = 1,
    ) -> None:
        check_link(link)
        self._link = link
        try:
            self._chips = check("chips", chips, 1, _MAX_CHIPS)
            super().__init__(16 * self._chips * rows, auto_write, brightness, rext)
            low, high = self._REXT
            if self._rext and not low <= self._rext <= high:
                text = "%r: warning: rext=%g sets %.1f mA; the datasheet allows %d to %d ohms"
                print(text % (self, self._rext, self._milliamps(self._rext), low, high))
            self._join(link.clock, link.latch)
            self._start()
            self._turn.run(self._restore)
        except BaseException:
            # Nobody can call deinit() on a driver that was never returned.
            if link.owner is None or link.owner is self:
                self._int = None
                self._release()
            raise

    def __repr__(self) -> str:
        return "%s(chips=%d)" % (type(self).__name__, self._chips)

    @property
    def current_ma(self) -> float:
        """The current that a lit output sinks, by the datasheet's formula. It needs `rext`."""
        return self._milliamps(self._check_rext())

    def _milliamps(self, rext: float) -> float:
        return self._GAIN / rext


def count_chips(link: Link) -> int:
    """The number of chips between SIN and the link's SOUT. Their outputs do not change."""
    check_link(link)
    link.open()
    return turn_on(link.clock).run(lambda: _count(link))


def _count(link: Link) -> int:
    from random import getrandbits

    # Random, so that a mark left in the chain by an interrupted count cannot pass for this one.
    mark = b"\xa5\x3c" + bytes([getrandbits(8) for _ in range(2 * _MARK_WORDS - 2)])
    seen = b""
    for sent in range(_MAX_CHIPS + _MARK_WORDS):
        word = bytearray(mark[2 * sent : 2 * sent + 2] or b"\0\0")
        link.exchange(0, word)
        seen = seen[2 - len(mark) :] + bytes(word)
        if seen == mark:
            return sent + 1 - _MARK_WORDS
    raise OSError(5, "nothing came back on SOUT: check the chips' power, SIN, SCLK and each SOUT")
