"""The TLC59281: 16 on/off outputs behind a shift register and a latch (TI SBVS139)."""

from micropython import const

from . import ports
from .chain import Chain

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

    from .links.base import Link

_MAX_SCLK = const(35_000_000)


class TLC59281(Chain):
    """A chain of TLC59281s. The TLC59282, TLC59283 and TLC5928 take the same writes.

    Levels are 0 and 1, or bools. `blank` is the pin wired to BLANK, which `brightness` and
    `blanked` need. `rext` is the resistor on IREF, in ohms.
    """

    max_level = 1
    _blank: "Any" = None
    _pwm: "Any" = None
    _blanked = False
    _applied = 0.0, False  # the brightness and `blanked` that BLANK was last given

    def __init__(
        self,
        link: "Link",
        *,
        blank: "Any" = None,
        chips: int = 1,
        auto_write: bool = True,
        brightness: float = 1.0,
        rext: "float | None" = None,
    ) -> None:
        self._blank_pin = blank
        super().__init__(link, chips, auto_write, brightness, rext)

    def _start(self) -> None:
        link = self._link
        # One row, in wire order: the first bit sent ends at OUT15 of the farthest chip.
        # So a channel's byte is counted from the end, which is what ~index does.
        pin = None if self._blank_pin is None else ports.pin(self._blank_pin)
        frame, first, _ = link.attach(self, 1, 2 * self._chips, 0, _MAX_SCLK, pin)
        self._row = memoryview(frame)[first : first + 2 * self._chips]
        if self._blank_pin is not None:
            # The latch holds garbage at power-up, so BLANK is high until a frame is in.
            self._blank = pin
            self._blank.drive(1)

    def __getitem__(self, index: "Any") -> "Any":
        if index.__class__ is not self._int or index // self._count:
            return self._get(index)
        return self._row[~index >> 3] >> (index & 7) & 1

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if (
            index.__class__ is not self._int
            or (level.__class__ is not self._int and level.__class__ is not bool)
            or index // self._count
            or level >> 1
        ):
            self._set(index, level)
            return
        if level:
            self._row[~index >> 3] |= 1 << (index & 7)
        else:
            self._row[~index >> 3] &= ~(1 << (index & 7))
        if self.auto_write:
            self.show()

    def _fill(self, level: int) -> None:
        row = self._row
        for at in range(len(row)):
            row[at] = 0xFF * level

    def show(self) -> None:
        """Send the levels to the chips."""
        if self._stale:
            self.restore()
        else:
            self._link.send()

    def restore(self) -> None:
        """Send the levels and the brightness again, as after a brown-out."""
        self._unsettle()
        self._link.send()
        self._link.wait()
        self._apply(False)

    @property
    def blanked(self) -> bool:
        """Set it to switch every output off, keeping the levels and the brightness."""
        return self._blanked

    @blanked.setter
    def blanked(self, blanked: bool) -> None:
        self._check_brightness(0)
        stale = self._unsettle()
        self._blanked = bool(blanked)
        self._apply(stale)

    def _check_brightness(self, brightness: float) -> float:
        if super()._check_brightness(brightness) < 1 and self._blank_pin is None:
            from .errors import no_blank

            raise no_blank()
        return brightness

    def _apply(self, stale: bool) -> None:
        light = 0 if self._blanked else self._brightness
        if self._pwm or 0 < light < 1:
            from .extras.blank import modulate

            modulate(self, light)
        elif self._blank:
            self._blank.drive(not light)
        self._applied = self._brightness, self._blanked
        self._stale = stale

    def _milliamps(self, rext: float) -> float:
        return 42 * 1200 / rext  # Equation 1, with VIREF in millivolts

    def _release(self) -> None:
        if self._pwm:
            self._pwm.deinit()
        if self._blank:
            self._blank.release()
        self._link.deinit()
