"""MicroPython's PWM, for BLANK and GSCLK."""

import machine
from micropython import const

from .. import ESP_CLOCK, is_espressif
from .gpio import parked_pwms, pins_switched_to, running_pwms

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

    from .gpio import Pin

_ALWAYS_HIGH = const(0xFFFF)


class PWM:
    """See `PWM` in contract.pyi."""

    def __init__(self, pin: "Pin", frequency: int, limit: int) -> None:
        self.pin = pin
        # An ESP32 mixes whole periods of its clock. Above a third of that, some would be 40 MHz.
        self.wanted = min(frequency, ESP_CLOCK // 3) if is_espressif() else frequency
        self.limit = limit
        self._pwm: Any = None  # while it is running

    def run(self, duty: int) -> None:
        """Make the pin high for this share of each period, from 0 to 65535."""
        self.duty = duty
        if self._pwm:
            self._pwm.duty_u16(duty)
            return
        pin = self.pin
        pin.check_native()
        self.has_had_twin = False
        slices = self._slices()
        is_shared = slices and slices.join(self)
        parked_pwms.pop(pin.gpio, None)
        if is_shared:
            pwm = machine.PWM(pin.io, duty_u16=self.duty)  # The slice keeps its rate.
        else:
            pwm = machine.PWM(pin.io, freq=self.wanted, duty_u16=duty)
        self._keep_within_limit(pwm)
        pin.user = self
        if self not in running_pwms:
            running_pwms.append(self)
        self._pwm = pwm

    def hold(self, level: int) -> None:
        """Stop, and leave the pin an output at `level`, unless another chain is using it too."""
        pwm, self._pwm = self._pwm, None
        if self in running_pwms:
            running_pwms.remove(self)
            for other in running_pwms:
                if other.pin is self.pin:  # Two chains were given one GSCLK.
                    self.pin.user = other
                    return
        self.pin.drive(level)  # This comes first, as a PWM may stop low.
        if pwm:
            slices = self._slices()
            if not (slices and slices.users(self.pin.gpio)):  # deinit() stops a whole slice.
                pwm.deinit()
                self.pin.drive(level)  # Before 1.26, an ESP32's deinit() takes the pin back.

    def retune(self) -> None:
        """Set the rate again, if the system clock has changed."""
        pwm = self._pwm
        if pwm and machine.freq() != self._system_clock:
            pwm.duty_u16(_ALWAYS_HIGH)  # There must be no edges while it is over the limit.
            pwm.freq(self.wanted)
            self._keep_within_limit(pwm)
            pwm.duty_u16(self.duty)

    def reclaim(self) -> None:
        """Connect an ESP32's PWM to its pin again, without stopping it.

        To stop it would drive the pin low, which on BLANK is a flash. A second `machine.PWM` on the
        pin takes over the first one's channel as it runs, and from 1.26 routes the pin afresh.
        """
        self._pwm = machine.PWM(self.pin.io, freq=self.wanted, duty_u16=self.duty)

    def _keep_within_limit(self, pwm: "Any") -> None:
        """Lower the rate until it is within the limit, as the hardware may have rounded it up."""
        frequency = self.wanted
        while pwm.freq() > self.limit:
            frequency -= frequency // 32
            pwm.freq(frequency)
        self.frequency = pwm.freq()
        self._system_clock = machine.freq()

    def _slices(self) -> "Any":
        """Load pwm_slices.py if another of an RP2's pins may be on this one's slice."""
        for gpio in pins_switched_to("PWM"):
            # All the pins of a slice are alike in bits 1 and 2.
            if gpio != self.pin.gpio and gpio & 0b110 == self.pin.gpio & 0b110:
                from . import pwm_slices

                return pwm_slices
        return None
