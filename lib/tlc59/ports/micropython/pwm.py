"""MicroPython's PWM, for BLANK and GSCLK."""

import machine

from .. import is_espressif
from .gpio import RP2, pins_switched_to

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

    from .gpio import Pin


class PWM:
    """See `PWM` in contract.pyi. `io` is the `machine.PWM`, while it is running."""

    running: "dict[PWM, bool]" = {}  # All that are, and whether each has had a twin on an RP2.
    gpios: list[int] = []  # of all that have been made

    def __init__(self, pin: "Pin", frequency: int, limit: int) -> None:
        if is_espressif():
            from ..espressif import FASTEST_PWM

            frequency = min(frequency, FASTEST_PWM)
        self.pin = pin
        self.wanted = frequency
        self.limit = limit
        self.io: Any = None
        self._slices: Any = None  # pwm_slices.py, if it is needed
        if pin.gpio not in self.gpios:
            self.gpios.append(pin.gpio)
        self._load_slices()  # A handler may be the first to run it, and cannot import.

    def run(self, duty: int) -> None:
        """Make the pin high for this share of each period, from 0 to 65535."""
        self.duty = duty
        if self.io:
            self.io.duty_u16(duty)
            return
        self.pin.check_native()
        self._load_slices()
        io = self._slices and self._slices.join(self)
        io = io or machine.PWM(self.pin.io, freq=self.wanted, duty_u16=duty)
        self._keep_within_limit(io)
        self.running.setdefault(self, False)
        self.pin.user, self.io = self, io

    def hold(self, level: int) -> None:
        """Stop, and leave the pin an output at `level`, unless another chain is using it too."""
        io, self.io = self.io, None
        self.running.pop(self, None)
        if io:
            for other in self.running:
                if other.pin is self.pin:  # Two chains were given one GSCLK.
                    self.pin.user = other
                    return
            self.pin.drive(level)  # This comes first, as a PWM may stop low.
            try:  # On an RP2, deinit() stops a whole slice, which another pin may need.
                needed = self._slices.users(self.pin.gpio) if self._slices else self._shares_slice()
            except MemoryError:  # A slice that runs with no pin does no harm.
                needed = True
            if not needed:
                io.deinit()  # Before 1.26, an ESP32's takes the pin back.
        self.pin.drive(level)

    def retune(self) -> None:
        """Set the rate again, if the system clock has changed."""
        io = self.io
        if io and machine.freq() != self._system_clock:
            io.duty_u16(0xFFFF)  # There must be no edges while it is over the limit.
            io.freq(self.wanted)
            self._keep_within_limit(io)
            io.duty_u16(self.duty)

    def _keep_within_limit(self, io: "Any") -> None:
        """Lower the rate until it is within the limit, as the hardware may have rounded it up."""
        frequency = self.wanted
        while io.freq() > self.limit:
            frequency -= frequency // 32
            io.freq(frequency)
        self.frequency = io.freq()
        self._system_clock = machine.freq()

    def _shares_slice(self) -> bool:
        """Whether another pin on this one's slice has a PWM, or may have one of ours."""
        ours = self.pin.gpio
        for gpio in pins_switched_to("PWM") + self.gpios if RP2 else ():
            # Bits 3 to 1 give the slice. From GPIO 32 there are four more, by bits 2 and 1.
            if gpio != ours and not (gpio ^ ours) & (0b101110 if ours < 32 else 0b100110):
                return True
        return False

    def _load_slices(self) -> None:
        """Load pwm_slices.py, if this pin's slice is shared."""
        if not self._slices and self._shares_slice():
            from . import pwm_slices

            self._slices = pwm_slices
