"""PWM on CircuitPython and Blinka."""

from digitalio import Direction

from ..boards import family, pwm_frequency
from .gpio import BLINKA, system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

    from .gpio import Pin

_FASTEST = {"ESP32C6": 20_000_000, "ESP32H2": 16_000_000}  # half of their PWM's clock


def _make(pin: "Any", frequency: int, duty: int) -> "Any":
    from pwmio import PWMOut  # which raises under Blinka if the board has none

    # Blinka 9 makes a Raspberry Pi's in software, and reports any rate that it is asked for.
    if BLINKA and frequency > 10_000 and "gpio_pwmout" in PWMOut.__module__:
        raise ValueError("software PWM ends at 10 kHz")
    return PWMOut(pin, frequency=frequency, duty_cycle=duty)


class _Steady:
    """A PWM that stands in for a GPIO. Under Blinka, a pin changes hands by way of low."""

    direction = Direction.OUTPUT

    def __init__(self, pwm: "Any", wanted: int) -> None:
        self.pwm = pwm
        self.wanted = wanted

    def _set(self, level: int) -> None:
        self.pwm.duty_cycle = 0xFFFF if level else 0

    value = property(None, _set)

    def deinit(self) -> None:
        if self.pwm:
            self.pwm.deinit()


class PWM:
    """`frequency` is the real rate, lowered until it is within `limit`."""

    def __init__(self, pin: "Pin", frequency: int, duty: int, limit: int) -> None:
        self._pin = pin
        self._wanted = min(pwm_frequency(frequency), _FASTEST.get(family(), frequency))
        self._limit = limit
        self._pwm: Any = None
        steady = pin.io
        if isinstance(steady, _Steady) and steady.wanted == self._wanted:
            steady.pwm.duty_cycle = duty
            self._pwm, steady.pwm = steady.pwm, None
        self._start(duty)

    def _start(self, duty: int) -> None:
        pin, frequency = self._pin.hand_over(), self._wanted
        while not self._pwm:
            try:
                self._pwm = _make(pin, frequency, duty)
            except (ImportError, RuntimeError, ValueError) as cause:
                hint = "; on a Raspberry Pi, GSCLK needs a PWM overlay" if BLINKA else ""
                raise ValueError(
                    "no free PWM slice or timer for %s (%s)%s" % (pin, cause, hint)
                ) from None
            if self._pwm.frequency > self._limit:  # the RP2040 rounds up: 33 MHz gives 41.7
                self._pwm.deinit()
                self._pwm = None
                frequency -= frequency >> 5
        self.frequency = int(self._pwm.frequency)
        self._system = system_clock()

    def duty(self, duty: int) -> None:
        self._pwm.duty_cycle = duty

    def retune(self) -> None:
        if system_clock() != self._system:
            duty = self._pwm.duty_cycle
            self.duty(0xFFFF)
            self._pwm.deinit()
            self._pwm = None
            self._start(duty)

    def deinit(self, level: int = 1) -> None:
        pwm, pin = self._pwm, self._pin
        if pwm:
            self.duty(0xFFFF if level else 0)  # the pin floats from there until it is driven
            if BLINKA:
                pin.hold(_Steady(pwm, self._wanted))
            else:
                pwm.deinit()
            self._pwm = None
        pin.drive(level)
