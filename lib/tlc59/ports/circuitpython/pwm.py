"""PWM on CircuitPython and Blinka, for BLANK and GSCLK."""

from micropython import const

from .gpio import BLINKA, system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

    from .gpio import Pin

_ALWAYS_HIGH = const(0xFFFF)


class PWM:
    """See `PWM` in contract.pyi."""

    def __init__(self, pin: "Pin", frequency: int, limit: int) -> None:
        if frequency > 16_000_000:  # No board has a lower limit that its firmware does not enforce.
            from .limits import fastest_pwm

            frequency = min(frequency, fastest_pwm())
        self._pin = pin
        self._wanted = frequency
        self._limit = limit
        self._pwm: Any = None  # while it is running

    def run(self, duty: int) -> None:
        """Make the pin high for this share of each period, from 0 to 65535."""
        if self._pwm:
            self._pwm.duty_cycle = duty
            return
        self._system_clock = system_clock()
        frequency = self._wanted
        while not self._pwm:
            try:
                if BLINKA:
                    from .blinka import new_pwm

                    self._pwm = new_pwm(self._pin, frequency, duty)
                else:
                    from pwmio import PWMOut

                    self._pwm = PWMOut(self._pin.hand_over(), frequency=frequency, duty_cycle=duty)
            except (ImportError, RuntimeError, ValueError) as cause:
                from .limits import pwm_error

                raise pwm_error(self._pin, frequency, cause) from None
            if self._pwm.frequency > self._limit:  # An RP2040 rounds up: 33 MHz gives 41.7.
                self._stop()
                frequency -= frequency // 32
        self.frequency = int(self._pwm.frequency)

    def hold(self, level: int) -> None:
        """Stop, and leave the pin an output at `level`."""
        if self._pwm:
            self._pwm.duty_cycle = _ALWAYS_HIGH if level else 0  # It floats until it is driven.
            if BLINKA and level:
                from .blinka import SteadyPWM

                self._pin.hold(SteadyPWM(self._pwm, self._wanted))
                self._pwm = None
            else:
                self._stop()
        self._pin.drive(level)

    def retune(self) -> None:
        """Set the rate again, if the system clock has changed."""
        if self._pwm and system_clock() != self._system_clock:
            duty = self._pwm.duty_cycle
            self._pwm.duty_cycle = _ALWAYS_HIGH
            self._stop()
            self.run(duty)

    def _stop(self) -> None:
        pwm, self._pwm = self._pwm, None
        pwm.deinit()
