"""The TLC59281: 16 on/off outputs behind a shift register and a latch (TI SBVS139)."""

from micropython import const

from ..driver import INT, NO_HANDLERS_OR_THREADS
from ..loops import load_loops
from ..ports import gpio, load, pin, pwm
from ..repl import lists_inherited_members
from . import TLC59281_GAIN, TLC59281_REXT_RANGE
from .base import Chain

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any, SupportsIndex

    from ..checks import Levels
    from ..links.base import Link
    from ..ports.contract import PWM, Pin

put_bits = load_loops("bits").put_bits

_MAX_SCLK = const(35_000_000)
_BLANK_HZ = const(2000)  # high enough not to flicker
_ALWAYS_HIGH = const(0xFFFF)  # as a PWM's duty
_SHORTEST_PULSE = const(16)  # as a duty, which is 120 ns: the TLC59282 needs 60 ns on BLANK

BOOL = bool
"""A board finds a global several times as fast as a built-in."""


@lists_inherited_members
class TLC59281(Chain):
    """A chain of TLC59281s, as a list of levels that are 0 and 1, or False and True.

    It starts dark. Channel 0 is OUT0 of the chip nearest the board, and channel 16 is OUT0 of the
    next.

    Args:
        link: A `PIOLink`, `SPILink`, `SharedSPILink` or `BitBangLink`, at up to 35 MHz. The driver
            owns it from now on.
        blank: The pin wired to BLANK, or None if BLANK is tied low. `brightness` and `blanked`
            need it.
        chips: The number of chips, from 1 to 1,024.
        auto_write: Whether each store is shown at once. If not, call `show()`.
        brightness: From 0 to 1. It is made by PWM on BLANK, at 2 kHz.
        rext: The resistor on IREF, from 157 to 100,000 ohms. Only `current_ma` needs it.

    Raises:
        TypeError: An argument is of the wrong type.
        ValueError: An argument is out of range, a pin cannot be used, or `brightness` is below 1
            and BLANK cannot be dimmed.
        OSError: The link could not send.
    """

    max_level = 1
    _REXT_RANGE = TLC59281_REXT_RANGE
    _GAIN: "float | None" = TLC59281_GAIN

    def __init__(
        self,
        link: "Link",
        *,
        blank: object = None,
        chips: "SupportsIndex" = 1,
        auto_write: bool = True,
        brightness: float = 1.0,
        rext: "float | None" = None,
    ) -> None:
        self._blank_given = blank
        self._blank: Pin | None = None
        self._pwm: PWM | None = None  # on BLANK, while that is neither steadily high nor low
        self._blanked = False
        if blank is not None:
            load("pwm")  # The transfer that first dims is too deep in the stack for an import.
        super().__init__(link, chips, auto_write, brightness, rext)

    @property
    def blanked(self) -> bool:
        """Whether every output is switched off by BLANK. The levels and the brightness are kept.

        Raises:
            ValueError: It is set on a driver that was not given `blank`, or after `deinit()`.
        """
        return self._blanked

    @blanked.setter
    def blanked(self, blanked: bool) -> None:
        self._check_open()
        self._check_has_blank()
        self._blanked = bool(blanked)
        self._request_settings()

    # Where a level goes. The frame is one row in wire order, and the first bit sent ends at OUT15
    # of the farthest chip. So channel c is bit c % 8 of byte c // 8 counted from the end, and
    # `row[~n]` is byte n from the end.

    def __getitem__(self, index: "Any") -> "Any":
        if self._closed or index.__class__ is not INT or index < 0 or index >= self._count:
            return self._get_item(index)
        return self._row[~index >> 3] >> (index & 7) & 1

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if (
            self._closed
            or index.__class__ is not INT
            or index < 0
            or index >= self._count
            or (level.__class__ is not INT and level.__class__ is not BOOL)
        ):
            return self._set_item(index, level)
        # This is `_store`, written out for each case, which takes two thirds of the time.
        if level == 1:
            if NO_HANDLERS_OR_THREADS:
                self._row[~index >> 3] |= 1 << (index & 7)
            else:
                state = self._disable_irq()
                self._row[~index >> 3] |= 1 << (index & 7)
                self._enable_irq(state)
        elif level == 0:
            if NO_HANDLERS_OR_THREADS:
                self._row[~index >> 3] &= ~(1 << (index & 7))
            else:
                state = self._disable_irq()
                self._row[~index >> 3] &= ~(1 << (index & 7))
                self._enable_irq(state)
        else:
            return self._set_item(index, level)
        if self.auto_write:
            self.show()

    _chip_setitem = __setitem__

    def _store(self, channel: int, level: int) -> None:
        # With interrupts on, a hard handler's store to the same byte could be lost. Ctrl-C strikes
        # only at a jump, so there must be no `if` while they are off.
        state = self._disable_irq()
        other_bits = self._row[~channel >> 3] & ~(1 << (channel & 7))
        self._row[~channel >> 3] = other_bits | level << (channel & 7)
        self._enable_irq(state)

    def _fill(self, level: int) -> None:
        row = self._row
        byte = 0xFF if level else 0
        for at in range(len(row)):
            row[at] = byte

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        # The levels that fill whole bytes are packed in one go, and those at each end one by one.
        leading = min(-start % 8, count)
        whole_bytes = (count - leading) // 8
        for i in range(leading):
            self._store(start + i, levels[first + i])
        first_byte = (self._count - start - leading) // 8 - 1
        put_bits(self._row, first_byte, levels, first + leading, whole_bytes)
        for i in range(leading + 8 * whole_bytes, count):
            self._store(start + i, levels[first + i])

    # Brightness, which is the duty of BLANK

    def _check_brightness(self, brightness: float) -> float:
        brightness = super()._check_brightness(brightness)
        if brightness < 1:
            self._check_has_blank()
        return brightness

    def _check_has_blank(self) -> None:
        if self._blank_given is None:
            raise ValueError("dimming and blanking need the BLANK pin: wire it and pass blank=")

    def _set_brightness(self, brightness: float) -> None:
        # BLANK is high for the dark part of each period.
        duty = round(_ALWAYS_HIGH * (1 - brightness))
        self._brightness, self._dimming_duty = brightness, duty

    def _duty(self) -> int:
        """The share of the time that BLANK should be high, from 0 to 65535."""
        return _ALWAYS_HIGH if self._blanked else self._dimming_duty

    def _send_settings(self) -> None:
        blank, duty = self._blank, self._duty()
        if not blank:
            return
        if duty < _SHORTEST_PULSE:
            self._hold_blank(blank, 0)
        elif duty > _ALWAYS_HIGH - _SHORTEST_PULSE:
            self._hold_blank(blank, 1)
        elif self._pwm:
            self._pwm.duty(duty)
        else:
            self._start_pwm(blank, duty)
        self._sent_brightness, self._sent_blanked = self._brightness, self._blanked

    def _hold_blank(self, blank: "Pin", level: int) -> None:
        """Make BLANK a plain GPIO, since not every PWM can hold a steady level."""
        if self._pwm:
            self._pwm.deinit(level)
            self._pwm = None
        blank.drive(level)

    def _start_pwm(self, blank: "Pin", duty: int) -> None:
        """If BLANK can have no PWM, go back to the settings and the light that there were."""
        try:
            self._pwm = pwm(blank, _BLANK_HZ, duty, 2 * _BLANK_HZ)
        except (RuntimeError, TypeError, ValueError):
            self._blanked = self._sent_blanked
            self._set_brightness(self._sent_brightness)
            blank.drive(self._duty() > _ALWAYS_HIGH // 2)
            raise

    # Starting and ending

    def _take_hardware(self) -> "Callable[[], None]":
        blank = None if self._blank_given is None else pin(self._blank_given)
        if blank and 0 < self._brightness < 1:
            blank.check_native()
        size = 2 * self._chips
        frame, first, _ = self._link.attach(self, 1, size, 0, _MAX_SCLK, blank)
        self._row = memoryview(frame)[first : first + size]
        port = gpio()
        self._disable_irq, self._enable_irq = port.disable_irq, port.enable_irq
        self._set_brightness(self._brightness)
        self._sent_brightness, self._sent_blanked = 0.0, False
        if blank:
            if blank.starts_low:  # So its low moment must have only a dark frame to show.
                self._link.send_frame()
                self._link.wait_until_sent()
            self._blank = blank
            blank.drive(1)  # The latch holds garbage at power-up.
        return self._link.frame_sender()

    def _send_everything(self) -> None:
        if self._duty() == _ALWAYS_HIGH:  # Going dark must not wait for the link, which may fail.
            self._send_settings()
        self._link.start_afresh()
        if self._pwm:
            self._pwm.retune()
        self._link.send_frame()
        self._link.wait_until_sent()
        self._send_settings()

    _send_for_restore = _send_everything

    def _release(self) -> None:
        if self._pwm:
            self._pwm.deinit()
        if self._blank:
            self._blank.release()
        self._link.deinit()


@lists_inherited_members
class TLC59282(TLC59281):
    """A chain of TLC59282s. It takes the arguments of `TLC59281`, and has its own `current_ma`."""

    _GAIN = 41.9 * 1205  # Equation 1, with VIREF in millivolts


@lists_inherited_members
class TLC59283(TLC59281):
    """A chain of TLC59283s. It takes the arguments of `TLC59281`, and sends the same writes.

    Its current formula is not known here, so `current_ma` raises `ValueError`.
    """

    _GAIN = None


@lists_inherited_members
class TLC5928(TLC59281):
    """A chain of TLC5928s. It takes the arguments of `TLC59281`, and sends the same writes.

    Its current formula is not known here, so `current_ma` raises `ValueError`.
    """

    _GAIN = None
