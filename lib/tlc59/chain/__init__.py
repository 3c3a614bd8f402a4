"""The parts in a shift chain.

A chain's driver keeps its levels in its link's frame, in the order in which they go on the wire.
The frame has one or more "rows": a row is what is shifted in before each pulse of LAT. (Only in the
matrix's files is a row a line of LEDs.)

`leds[3] = 9` stores the level in the chip's `__setitem__`, which calls `Driver.show`. That has the
link's `Wires` send the frame. If that raises, the chips stay stale, and the next `show()` goes by
`Driver._transfer` to the chip's `_send_everything`.
"""

from ..checks import check
from ..driver import Driver
from ..links import check_link

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import SupportsIndex

    from ..links import Link
    from ..ports.contract import PWM, Pin

MAX_CHIPS = 1024


class Chain(Driver):
    """Chips of 16 channels in a row. Channel 0 is OUT0 of the one nearest the controller.

    A chain that is scanned has a set of levels for each of its `rows`.
    """

    # These two are a TLC59281's: its Table 1, and its Equation 1 with VIREF in millivolts.
    _REXT_RANGE = 1440, 25200  # in ohms
    _GAIN: "float | None" = 42 * 1200  # the full current in mA, times rext; None if it is not known

    if False:  # A chip's class supplies this.

        def _take_hardware(self) -> "Callable[[], None]":
            """Have the link serve the driver, and return the function that sends the levels."""

    def __init__(
        self,
        link: "Link",
        chips: "SupportsIndex",
        auto_write: bool,
        brightness: float,
        rext: "float | None",
        rows: int = 1,
        wide: bool = False,
    ) -> None:
        check_link(link)
        self._link = link
        wires = self._wires = link._wires
        self._own_pin: Pin | None = None  # BLANK or GSCLK, once it has been taken
        self._pwm: PWM | None = None  # on that pin
        try:
            self._chips = check("chips", chips, 1, MAX_CHIPS)
            super().__init__(16 * self._chips * rows, auto_write, brightness, rext, wide)
            self._connect(wires.bus_key, wires.lat.key, self, self._take_hardware())
            if self._rext or not self._GAIN:  # This also loads all that `current_ma` needs.
                from .current import warn_of_rext

                warn_of_rext(self)
            self._turn.run_now(self._pending, self._send_everything)
        except BaseException:
            self._closed = self._released = True
            self._release()  # Nobody can call deinit() on a driver that was never returned.
            raise

    def __repr__(self) -> str:
        return "%s(chips=%d)" % (type(self).__name__, self._chips)

    @property
    def current_ma(self) -> float:
        """The current that a lit output sinks, in mA, by the datasheet's formula.

        Raises:
            ValueError: The driver was not given `rext`, or this part's formula is not known.
        """
        if self._GAIN:
            self._check_rext()
        from .current import current_ma

        return current_ma(self)

    def _retune(self) -> None:
        """Set SCLK and the PWM up again, as the system clock may have changed."""
        self._wires.start_afresh()
        if self._pwm:
            self._pwm.retune()

    def _release(self) -> None:
        if self._own_pin:
            if self._pwm and self._own_pin.native:  # An expander's has no PWM, and may not answer.
                self._pwm.hold(1)
            self._pwm = None
            self._own_pin.release()
        link = self._link
        if link._driver is None or link._driver is self:
            link._driver = None
            link.deinit()
