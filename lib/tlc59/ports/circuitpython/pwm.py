"""PWM on CircuitPython and Blinka, for BLANK and GSCLK."""

from digitalio import Direction
from micropython import const

from ..boards import family, pwm_frequency
from .gpio import BLINKA, holders, system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

    from .gpio import Pin

_ALWAYS_HIGH = const(0xFFFF)
_FASTEST_IN_SOFTWARE = const(10_000)  # Hz

# CircuitPython runs these families' PWM from their crystals. The most it can make is half of that.
_FASTEST = {"ESP32C6": 20_000_000, "ESP32C61": 20_000_000, "ESP32H2": 16_000_000}


class PWM:
    """A PWM on one pin. See `ports.pwm` for the arguments.

    Attributes:
        frequency: The real rate in Hz.
    """

    def __init__(self, pin: "Pin", frequency: int, duty: int, limit: int) -> None:
        self._pin = pin
        self._wanted = min(pwm_frequency(frequency), _FASTEST.get(family(), frequency))
        self._limit = limit
        self._pwm: Any = None
        if isinstance(pin.io, _SteadyPWM):
            self._pwm = pin.io.resume(self._wanted, duty)
        self._start(duty)

    def duty(self, duty: int) -> None:
        """Set the share of each period that the pin is high, from 0 to 65535."""
        self._pwm.duty_cycle = duty

    def retune(self) -> None:
        """Set the rate again, if the system clock has changed."""
        if system_clock() != self._system_clock:
            duty = self._pwm.duty_cycle
            self.duty(_ALWAYS_HIGH)
            self._stop()
            self._start(duty)

    def deinit(self, level: int = 1) -> None:
        """Stop, and leave the pin an output at `level`."""
        if self._pwm:
            self.duty(_ALWAYS_HIGH if level else 0)  # The pin floats from here until it is driven.
            if BLINKA and level:
                self._pin.hold(_SteadyPWM(self._pwm, self._wanted))
                self._pwm = None
            else:
                self._stop()
        self._pin.drive(level)

    def _start(self, duty: int) -> None:
        """Take the pin. Unless we have a PWMOut already, make one that is within the limit."""
        board_pin = self._pin.hand_over()
        frequency = self._wanted
        while not self._pwm:
            self._pwm = _make_pwm_out(board_pin, frequency, duty)
            if self._pwm.frequency > self._limit:  # An RP2040 rounds up: 33 MHz gives 41.7.
                self._stop()
                frequency -= frequency // 32
        self.frequency = int(self._pwm.frequency)
        self._system_clock = system_clock()

    def _stop(self) -> None:
        self._pwm.deinit()
        self._pwm = None


class _SteadyPWM:
    """A PWMOut that stands in for a DigitalInOut, by staying fully high or fully low.

    Under Blinka a pin goes low as it passes between PWM and GPIO, which on BLANK is a flash.
    So a BLANK that goes from dimmed to dark keeps its PWMOut.
    """

    direction = Direction.OUTPUT

    def __init__(self, pwm: "Any", frequency: int) -> None:
        self._pwm = pwm
        self._frequency = frequency

    @property
    def value(self) -> bool:
        """The pin's level."""
        return self._pwm.duty_cycle != 0

    @value.setter
    def value(self, level: int) -> None:
        self._pwm.duty_cycle = _ALWAYS_HIGH if level else 0

    def resume(self, frequency: int, duty: int) -> "Any":
        """Give the PWMOut back, running at `duty`, or None if it was made for another rate."""
        if frequency != self._frequency:
            return None
        pwm = self._pwm
        pwm.duty_cycle = duty
        self._pwm = None
        return pwm

    def deinit(self) -> None:
        """Free the pin, unless the PWMOut was given back."""
        if self._pwm:
            self._pwm.deinit()


def _free_a_steady_pwm() -> bool:
    """Make plain GPIO of one pin that may be idling on a PWM that we need. False if none is."""
    for pins in holders.values():
        if isinstance(pins[0].io, _SteadyPWM):
            level = pins[0].read()
            pins[0].hand_over()
            for pin in pins:
                pin.drive(level)
            return True
    return False


def _make_pwm_out(board_pin: "Any", frequency: int, duty: int) -> "Any":
    """A `pwmio.PWMOut`. Whatever prevents one becomes a ValueError."""
    try:
        from pwmio import PWMOut  # Under Blinka, this import raises if the board has no PWM.

        # Blinka 9 makes a Raspberry Pi's in software, and reports any rate that it is asked for.
        in_software = BLINKA and "gpio_pwmout" in PWMOut.__module__
        if in_software and frequency > _FASTEST_IN_SOFTWARE:
            raise ValueError("software PWM ends at 10 kHz")
        while True:
            try:
                return PWMOut(board_pin, frequency=frequency, duty_cycle=duty)
            except RuntimeError:  # The slice or timer is in use, perhaps only by an idle BLANK.
                if not _free_a_steady_pwm():
                    raise
    except (ImportError, RuntimeError, ValueError) as cause:
        hint = "; on a Raspberry Pi, GSCLK needs a PWM overlay" if BLINKA else ""
        raise ValueError(
            "no free PWM slice or timer for %s (%s)%s" % (board_pin, cause, hint)
        ) from None
