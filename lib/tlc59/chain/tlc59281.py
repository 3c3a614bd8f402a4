"""The TLC59281: 16 on/off outputs behind a shift register and a latch (TI SBVS139)."""

from micropython import const

from ..loops import put_bits
from ..ports import gpio, pin, pwm
from ..turn import ALONE
from . import TLC59281_IREF
from .base import Chain

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import SupportsIndex

    from ..checks import Levels
    from ..links.base import Link
    from ..ports.contract import PWM, Pin

MAX_SCLK = const(35_000_000)
_BLANK_HZ = const(2000)  # no flicker
_SHORTEST = const(16)  # of 65536, which is 120 ns: the TLC59282 needs BLANK pulses of 60 ns

_ON, _OFF = 1, 0  # for `is`, which tests a level's type and range at once


class TLC59281(Chain):
    """A chain of TLC59281s. The TLC59282, TLC59283 and TLC5928 take the same writes.

    Levels are 0 and 1, or bools. `blank` is the pin wired to BLANK, which `brightness` and
    `blanked` need. `rext` is the resistor on IREF, in ohms.
    """

    max_level = 1
    _REXT, _GAIN = TLC59281_IREF
    _blank: "Pin | None" = None
    _pwm: "PWM | None" = None
    _blanked = False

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
        self._blank_name = blank
        super().__init__(link, chips, auto_write, brightness, rext)

    def _start(self) -> None:
        blank = None if self._blank_name is None else pin(self._blank_name)
        size = 2 * self._chips
        frame, first, _ = self._link.attach(self, 1, size, 0, MAX_SCLK, blank)
        # One row, in wire order: the first bit sent ends at OUT15 of the farthest chip.
        # So a channel's byte is counted from the end, which is what ~index does.
        self._row = memoryview(frame)[first : first + size]
        self._shift = self._link.send
        self._mend = self._send = self._restore
        port = gpio()
        self._disable_irq, self._enable_irq = port.disable_irq, port.enable_irq
        self._dim(self._brightness)
        self._was, self._was_blanked = 0.0, False  # what BLANK was last given
        if blank:
            self._blank = blank
            blank.drive(1)  # the latch holds garbage at power-up

    if not TYPE_CHECKING:  # Driver declares their types

        def __getitem__(self, index):
            if index.__class__ is not self._int or index // self._count:
                return self._get(index)
            return self._row[~index >> 3] >> (index & 7) & 1

        def __setitem__(self, index, level):
            if index.__class__ is not self._int or index // self._count:
                return self._set(index, level)
            # As _store(). Ctrl-C strikes at a jump, so there is none while interrupts are off.
            if level:
                if level is not _ON and level is not True:
                    return self._set(index, level)
                state = self._disable_irq()
                self._row[~index >> 3] |= 1 << (index & 7)
                self._enable_irq(state)
            elif level is _OFF or level is False:
                state = self._disable_irq()
                self._row[~index >> 3] &= ~(1 << (index & 7))
                self._enable_irq(state)
            else:
                return self._set(index, level)
            if self.auto_write:
                self.show()

        if ALONE:  # The same, with no interrupts to hold off, is a fifth quicker.

            def __setitem__(self, index, level):
                if index.__class__ is not self._int or index // self._count:
                    return self._set(index, level)
                if level is _ON or level is True:
                    self._row[~index >> 3] |= 1 << (index & 7)
                elif level is _OFF or level is False:
                    self._row[~index >> 3] &= ~(1 << (index & 7))
                else:
                    return self._set(index, level)
                if self.auto_write:
                    self.show()

    @property
    def blanked(self) -> bool:
        """Set it to switch every output off, keeping the levels and the brightness."""
        return self._blanked

    @blanked.setter
    def blanked(self, blanked: bool) -> None:
        self._check_brightness(0)
        self._blanked = bool(blanked)
        self._dim(self._brightness)
        self._apply()

    def _check_brightness(self, brightness: float) -> float:
        brightness = super()._check_brightness(brightness)
        if brightness < 1 and self._blank_name is None:
            raise ValueError("dimming and blanking need the BLANK pin: wire it and pass blank=")
        return brightness

    def _store(self, channel: int, level: int) -> None:
        state = self._disable_irq()  # or a hard handler's store to the same byte could be lost
        byte = self._row[~channel >> 3] & ~(1 << (channel & 7))
        self._row[~channel >> 3] = byte | level << (channel & 7)
        self._enable_irq(state)

    def _fill(self, level: int) -> None:
        row, byte = self._row, 0xFF * level
        for at in range(len(row)):
            row[at] = byte

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        head = min(-start & 7, count)
        size = count - head >> 3
        for i in range(head):
            self._store(start + i, levels[first + i])
        put_bits(self._row, (self._count - start - head >> 3) - 1, levels, first + head, size)
        for i in range(head + 8 * size, count):
            self._store(start + i, levels[first + i])

    def _dim(self, brightness: float) -> None:
        # BLANK is high for the dark part.
        duty = round(0xFFFF * (1 - brightness * (not self._blanked)))
        self._brightness, self._duty = brightness, duty

    def _adjust(self) -> None:
        send, self._send = self._send, self._mend
        blank, duty = self._blank, self._duty
        if not blank:
            pass
        elif not _SHORTEST <= duty <= 0xFFFF - _SHORTEST:
            # Not every PWM can hold a steady level, so fully on and fully off are plain GPIO.
            if self._pwm:
                self._pwm.deinit(duty > _SHORTEST)
                self._pwm = None
            blank.drive(duty > _SHORTEST)
        elif self._pwm:
            self._pwm.duty(duty)
        else:
            try:
                self._pwm = pwm(blank, _BLANK_HZ, duty, 2 * _BLANK_HZ)
            except (RuntimeError, TypeError, ValueError):  # so the light stays as it was
                self._blanked = self._was_blanked
                self._dim(self._was)
                blank.drive(self._duty > 0x8000)
                raise
        self._was, self._was_blanked = self._brightness, self._blanked
        self._send = send

    def _restore(self) -> None:
        self._send = self._mend
        self._link.retune()
        if self._pwm:
            self._pwm.retune()
        self._shift()
        self._link.wait()
        self._adjust()
        self._send = self._shift

    def _darken(self) -> None:
        self._dim(0)
        self._fill(0)
        self._restore()

    def _release(self) -> None:
        self._close()
        if self._pwm:
            self._pwm.deinit()
        if self._blank:
            self._blank.release()
        self._link.deinit()
