"""MicroPython's PWM, for BLANK and GSCLK.

An ESP32 gives each pin a PWM of its own. On an RP2, pins share the hardware in two ways:

- A *slice* has two outputs, A and B, with one frequency and one on/off switch between them.
- Each *output* can reach two pins, such as GPIO 5 and 21. Those twins carry the very same signal.
"""

import machine
from micropython import const

from ..boards import mcu, pwm_frequency
from .gpio import pins_switched_to, system_clock

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

    from .gpio import Pin

_ALWAYS_HIGH = const(0xFFFF)

# The PWM registers, from the RP2040's and the RP2350's datasheets
_RP2040_PWM = 0x40050000
_RP2350_PWM = 0x400A8000
_SLICE_SIZE = const(20)
_CSR = const(0)  # Bit 0 is set while the slice runs.
_DIV = const(4)  # in sixteenths
_TOP = const(16)

_running: "list[PWM]" = []
_parked: "dict[int, Any]" = {}  # by GPIO, the machine.PWM of each pin that `_park` holds still


class PWM:
    """A PWM on one pin. See `ports.pwm` for the arguments.

    Attributes:
        frequency: The real rate in Hz.
    """

    def __init__(self, pin: "Pin", frequency: int, duty: int, limit: int) -> None:
        pin.check_native()
        self._pin = pin
        self._wanted = pwm_frequency(frequency)
        self._limit = limit
        self._duty = duty
        self._has_had_twin = False
        users = _users_of_slice(pin.gpio)
        for gpio in users:
            self._share_with(gpio)
        for gpio in _neighbours(pin.gpio):
            if gpio not in users:
                _park(gpio, pin.gpio)
        _parked.pop(pin.gpio, None)
        if users:
            self._pwm = machine.PWM(pin.io, duty_u16=self._duty)  # The slice keeps its rate.
        else:
            self._pwm = machine.PWM(pin.io, freq=self._wanted, duty_u16=duty)
        self._keep_within_limit()
        pin.user = self
        _running.append(self)

    def duty(self, duty: int) -> None:
        """Set the share of each period that the pin is high, from 0 to 65535."""
        self._pwm.duty_u16(duty)
        self._duty = duty

    def retune(self) -> None:
        """Set the rate again, if the system clock has changed."""
        if system_clock() != self._system_clock:
            self._pwm.duty_u16(_ALWAYS_HIGH)  # There must be no edges while it is over the limit.
            self._pwm.freq(self._wanted)
            self._keep_within_limit()
            self.duty(self._duty)

    def reclaim(self) -> None:
        """Connect an ESP32's PWM to its pin again, without stopping it.

        To stop it would drive the pin low, which on BLANK is a flash. A second `machine.PWM` on the
        pin takes over the first one's channel as it runs, and from 1.26 routes the pin afresh.
        """
        self._pwm = machine.PWM(self._pin.io, freq=self._wanted, duty_u16=self._duty)

    def deinit(self, level: int = 1) -> None:
        """Stop, and leave the pin an output at `level`, unless another chain is using it too."""
        if self in _running:
            _running.remove(self)
        other = _running_on(self._pin.gpio)
        if other and other._pin is self._pin:  # Two chains were given one GSCLK.
            self._pin.user = other
            return
        self._pin.drive(level)  # This comes first, as a PWM may stop low.
        if not _users_of_slice(self._pin.gpio):  # An RP2's deinit() stops the whole slice.
            self._pwm.deinit()
            self._pin.drive(level)  # Before 1.26, an ESP32's deinit() takes the pin back.

    def _share_with(self, gpio: int) -> None:
        """Raise ValueError unless we can join the slice that `gpio` is using."""
        ours = _running_on(gpio)
        if ours:
            ours.retune()
        rate = _slice_rate(gpio)
        asked_alike = ours is not None and ours._wanted == self._wanted
        is_near = rate <= self._limit and abs(rate - self._wanted) <= rate // 4
        if asked_alike or is_near:
            if _output(gpio) != _output(self._pin.gpio):
                return
            if ours and ours._admit_twin(self._duty, self._limit):
                self._has_had_twin = True
                self._duty = self._duty or ours._duty  # A second GSCLK does not stop the first.
                return
        raise ValueError(
            "pin %s shares a PWM slice with GPIO %d: move one" % (self._pin.name, gpio)
        )

    def _admit_twin(self, duty: int, limit: int) -> bool:
        """Whether another of our pins may join this very output.

        It must be the same kind of signal, which its limit shows. A GSCLK starts at a duty of 0,
        and is always welcome. A BLANK must ask for our brightness the first time. After that the
        program is dimming the two alike, one after the other, so they differ for a moment.
        """
        if limit != self._limit:
            return False
        if duty in (0, self._duty):
            self._has_had_twin = True
        return self._has_had_twin

    def _keep_within_limit(self) -> None:
        """Lower the rate until it is within the limit, as the hardware may have rounded it up."""
        frequency = self._wanted
        while self._pwm.freq() > self._limit:
            frequency -= frequency // 32
            self._pwm.freq(frequency)
        self.frequency = self._pwm.freq()
        self._system_clock = system_clock()


def _running_on(gpio: int) -> "PWM | None":
    """Our own PWM on a GPIO, if there is one."""
    for pwm in _running:
        if pwm._pin.gpio == gpio:
            return pwm
    return None


def _output(gpio: int) -> int:
    """The number of an RP2 pin's PWM output. An RP2350B has eight more, for GPIO 32 and up."""
    return gpio % 16 if gpio < 32 else 16 + gpio % 8


def _slice(gpio: int) -> int:
    return _output(gpio) // 2


def _neighbours(gpio: int) -> "list[int]":
    """The other pins that anyone has switched to this pin's slice. Off an RP2 there are none."""
    on_pwm = pins_switched_to("PWM")
    return [other for other in on_pwm if other != gpio and _slice(other) == _slice(gpio)]


def _slice_rate(gpio: int) -> int:
    """The rate in Hz of a pin's slice, or 0 if it is stopped, which `machine.PWM` does not tell."""
    base = _RP2040_PWM if mcu() == "RP2040" else _RP2350_PWM
    registers = base + _SLICE_SIZE * _slice(gpio)
    if not machine.mem32[registers + _CSR] & 1:
        return 0
    period = machine.mem32[registers + _DIV] * (machine.mem32[registers + _TOP] + 1)
    return 16 * system_clock() // period


def _users_of_slice(gpio: int) -> "list[int]":
    """Those neighbours of a pin that need its slice to go on running, at the same rate."""
    neighbours = [other for other in _neighbours(gpio) if not _is_parked(other)]
    return neighbours if neighbours and _slice_rate(gpio) else []


def _park(gpio: int, ours: int) -> None:
    """Hold a pin whose PWM was stopped at its level, or it would start again with our slice."""
    stopped = machine.Pin(gpio)
    level = stopped()
    if _output(gpio) == _output(ours):
        stopped.init(stopped.OUT, value=level)
    elif not _is_parked(gpio):  # It stays switched to PWM, so that its owner can start it again.
        _parked[gpio] = machine.PWM(stopped, duty_u16=_ALWAYS_HIGH if level else 0)
        _parked[gpio].deinit()


def _is_parked(gpio: int) -> bool:
    """Whether we parked this pin, and its owner has not started it again."""
    return gpio in _parked and _parked[gpio].duty_u16() in (0, _ALWAYS_HIGH)
