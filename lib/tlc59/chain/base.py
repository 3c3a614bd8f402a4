"""What the shift-chain drivers share: a link that they own, and a current that a resistor sets."""

from ..checks import check
from ..driver import Driver
from ..links.base import check_link

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import SupportsIndex

    from ..links.base import Link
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
            self._warn_of_rext()
            self._connect(wires.bus_key, wires.lat.key, self._take_hardware())
            self._run_now(self._send_everything)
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
        if self._GAIN is None:
            raise ValueError(
                "the %s's current formula is not known to tlc59: " % type(self).__name__
                + "see its datasheet for the current that your resistor sets"
            )
        return self._GAIN / self._check_rext() * self._share_of_full_current()

    def _share_of_full_current(self) -> float:
        return 1

    def _warn_of_rext(self) -> None:
        """A resistor outside the datasheet's range may well work, so it is not refused."""
        low, high = self._REXT_RANGE
        if self._rext and self._GAIN and not low <= self._rext <= high:
            text = "%r: warning: rext=%g sets %.1f mA; the datasheet allows %d to %d ohms"
            milliamps = self._GAIN / self._rext * self._share_of_full_current()
            print(text % (self, self._rext, milliamps, low, high))

    def _release(self) -> None:
        if self._pwm:
            self._pwm.hold(1)
            self._pwm = None
        if self._own_pin:
            self._own_pin.release()
        link = self._link
        if link._driver is None or link._driver is self:
            link._driver = None
            link.deinit()
