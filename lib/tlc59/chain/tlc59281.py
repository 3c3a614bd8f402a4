"""The TLC59281: 16 on/off outputs behind a shift register and a latch (TI SBVS139)."""

from micropython import const

from ..checks import NO_HANDLERS_OR_THREADS, is_micropython
from ..driver import INT
from ..loops import quickest_loops
from ..ports import port_module
from . import Chain

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any, SupportsIndex

    from ..checks import Levels
    from ..links import Link

put_bits = quickest_loops("bits").put_bits

_MAX_SCLK = const(35_000_000)
_BLANK_HZ = const(2000)  # high enough not to flicker
_ALWAYS_HIGH = const(0xFFFF)  # as a PWM's duty
_SHORTEST_PULSE = const(16)  # as a duty, which is 120 ns: the TLC59282 needs 60 ns on BLANK

# Equal small integers are one object, so `is` tests a level's type and its value in one step.
_ON = const(1)
_OFF = const(0)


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
        self._blanked = self._sent_blanked = False
        self._sent_brightness = 0.0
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
        self._check_has_blank()
        self._begin_setting()
        self._blanked = bool(blanked)
        self._request_settings()

    # Where a level goes. The frame is one row in wire order, and the first bit sent ends at OUT15
    # of the farthest chip. So channel c is bit c % 8 of byte c // 8 counted from the end, and
    # `row[~n]` is byte n from the end.

    def __getitem__(self, index: "Any") -> "Any":
        if index.__class__ is not INT or index < 0 or index >= self._open_count:
            return self._get_item(index)
        return self._row[~index >> 3] >> (index & 7) & 1

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if index.__class__ is not INT or index < 0 or index >= self._open_count:
            return self._set_item(index, level)
        # This is `_store`, written out for each case, which takes two thirds of the time.
        if level is _OFF or level is False:
            if NO_HANDLERS_OR_THREADS:
                self._row[~index >> 3] &= ~(1 << (index & 7))
            else:
                state = self._disable_irq()
                self._row[~index >> 3] &= ~(1 << (index & 7))
                self._enable_irq(state)
        elif level is _ON or level is True:
            if NO_HANDLERS_OR_THREADS:
                self._row[~index >> 3] |= 1 << (index & 7)
            else:
                state = self._disable_irq()
                self._row[~index >> 3] |= 1 << (index & 7)
                self._enable_irq(state)
        else:
            return self._set_item(index, level)
        if self.auto_write:
            self.show()

    _chip_getitem, _chip_setitem = __getitem__, __setitem__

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
        # MicroPython does not wait until it is dimmed, as a handler may do that, and cannot import.
        if self._own_pin and not self._pwm and (0 < duty < _ALWAYS_HIGH or is_micropython()):
            self._pwm = port_module("pwm").PWM(self._own_pin, _BLANK_HZ, 2 * _BLANK_HZ)
        self._brightness, self._dimming_duty = brightness, duty

    def _duty(self) -> int:
        """The share of the time that BLANK should be high, from 0 to 65535."""
        return _ALWAYS_HIGH if self._blanked else self._dimming_duty

    # What to send

    def _send_settings(self) -> None:
        blank, pwm = self._own_pin, self._pwm
        duty = self._duty()
        if not blank:
            return
        if not (pwm and _SHORTEST_PULSE <= duty <= _ALWAYS_HIGH - _SHORTEST_PULSE):
            if pwm:
                pwm.hold(duty > _ALWAYS_HIGH // 2)
            blank.drive(duty > _ALWAYS_HIGH // 2)  # even if another chain is dimming the same pin
        else:
            try:
                pwm.run(duty)
            except (RuntimeError, TypeError, ValueError):
                # BLANK can have no PWM, so go back to the settings and the light that there were.
                self._blanked = self._sent_blanked
                self._set_brightness(self._sent_brightness)
                blank.drive(self._duty() > _ALWAYS_HIGH // 2)
                raise
        self._sent_brightness, self._sent_blanked = self._brightness, self._blanked

    def _send_everything(self) -> None:
        try:
            if self._duty() == _ALWAYS_HIGH:  # Going dark must not wait for a link that may fail.
                self._send_settings()
        finally:  # Nor must a dark frame wait for BLANK, which on CircuitPython may need heap.
            self._retune()
            self._wires.send_only_row()
            self._wires.wait_until_sent()
        self._send_settings()

    _send_for_restore = _send_everything

    def _take_hardware(self) -> "Callable[[], None]":
        blank = None if self._blank_given is None else port_module("gpio").pin(self._blank_given)
        if blank and 0 < self._brightness < 1:
            blank.check_native()
        self._link._serve(self, [blank], _MAX_SCLK, False)
        wires, size = self._wires, 2 * self._chips
        frame, first, _ = wires.lay_out(1, size, 0)
        self._row = memoryview(frame)[first : first + size]
        port = port_module("gpio")
        self._disable_irq, self._enable_irq = port.disable_irq, port.enable_irq
        if blank:
            if blank.starts_low:  # So its low moment must have only a dark frame to show.
                wires.send_only_row()
                wires.wait_until_sent()
            self._own_pin = blank
            blank.drive(1)  # The latch holds garbage at power-up.
        self._set_brightness(self._brightness)
        return wires.send_only_row
