"""What the shift-chain drivers share: a link that they own, and a current that a resistor sets."""

from micropython import const

from ..checks import check
from ..driver import Driver, Pending
from ..links.base import Link, check_link

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import SupportsIndex

MAX_CHIPS = const(1024)


class Chain(Driver):
    """Chips of 16 channels in a row. Channel 0 is OUT0 of the one nearest the controller.

    A chain that is scanned has a set of levels for each of its `rows`.
    """

    _REXT_RANGE: "tuple[int, int]"  # what the datasheet allows, in ohms
    _GAIN: "float | None"  # the full current in mA, times rext; None if the formula is not known

    def __init__(
        self,
        link: Link,
        chips: "SupportsIndex",
        auto_write: bool,
        brightness: float,
        rext: "float | None",
        rows: int = 1,
        wide: bool = False,
    ) -> None:
        check_link(link)
        self._link = link
        self._canvas = None
        self._released = False
        self._pending = Pending(self._transfer)
        try:
            self._chips = check("chips", chips, 1, MAX_CHIPS)
            super().__init__(16 * self._chips * rows, auto_write, brightness, rext, wide)
            self._warn_of_rext()
            self._connect(link.bus_key, link.chain_key, self._take_hardware())
            self._run_now(self._send_everything)
        except BaseException:
            # Nobody can call deinit() on a driver that was never returned.
            if not link.serves_other_than(self):
                self._abandon()
            raise

    def __repr__(self) -> str:
        return "%s(chips=%d)" % (type(self).__name__, self._chips)

    @property
    def current_ma(self) -> float:
        """The current that a lit output sinks, in mA, by the datasheet's formula.

        Raises:
            ValueError: The driver was not given `rext`, or this part's formula is not known.
        """
        if self._GAIN is None:
            raise ValueError(
                "the %s's current formula is not known to tlc59: " % type(self).__name__
                + "see its datasheet for the current that your resistor sets"
            )
        return self._GAIN / self._check_rext() * self._share_of_full_current()

    def _take_hardware(self) -> "Callable[[], None]":
        """Check the chip's own arguments, attach the link and make the buffers.

        Return the function that sends the levels, for `Driver._connect`.
        """
        raise NotImplementedError

    def _share_of_full_current(self) -> float:
        return 1

    def _warn_of_rext(self) -> None:
        """A resistor outside the datasheet's range may well work, so it is not refused."""
        if self._rext and self._GAIN:
            low, high = self._REXT_RANGE
            if not low <= self._rext <= high:
                text = "%r: warning: rext=%g sets %.1f mA; the datasheet allows %d to %d ohms"
                milliamps = self._GAIN / self._rext * self._share_of_full_current()
                print(text % (self, self._rext, milliamps, low, high))
