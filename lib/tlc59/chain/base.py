"""What the shift-chain drivers share: a length, and a link that they own."""

from ..checks import check
from ..driver import Driver
from ..links.base import Link, check_link

if False:  # for type checkers: a board has no typing module
    from typing import SupportsIndex

MAX_CHIPS = 1024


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
            self._chips = check("chips", chips, 1, MAX_CHIPS)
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
