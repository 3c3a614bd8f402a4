"""MicroPython's PWM."""

import machine

from .gpio import RP2, serving

if False:  # for type checkers: MicroPython has no typing module
    from .gpio import Pin

if not RP2:
    from ..boards import pwm_frequency

_running: "list[PWM]" = []
_shared: "set[int]" = set()  # the channels that two of our own pins have had at once


def _channel(gpio: int) -> int:
    """An RP2's PWM channel. Each pair is a slice, which has one frequency and one switch."""
    return gpio & 15 if gpio < 32 else 16 + (gpio & 7)


class PWM:
    """`frequency` is the real rate, lowered until it is within `limit`."""

    def __init__(self, pin: "Pin", frequency: int, duty: int, limit: int) -> None:
        self._pin = pin
        self._wanted = frequency if RP2 else pwm_frequency(frequency)
        self._limit = limit
        self._duty = duty
        io = pin.hand_over()
        if self._share():
            self._pwm = machine.PWM(io, duty_u16=self._duty)
        else:
            self._pwm = machine.PWM(io, freq=self._wanted, duty_u16=duty)
        self._settle()
        _running.append(self)

    def _neighbours(self) -> "list[int]":
        """The other pins that are switched to our slice."""
        gpio = self._pin.gpio
        mine = _channel(gpio) >> 1
        return [n for n in serving("PWM") if n != gpio and _channel(n) >> 1 == mine]

    def _share(self) -> int:
        """The frequency of our slice if another pin is using it, which must suit us, or 0."""
        channel = _channel(self._pin.gpio)
        rate = 0
        for gpio in self._neighbours():
            from ..boards import mcu

            csr = (0x40050000 if mcu() == "RP2040" else 0x400A8000) + 20 * (channel >> 1)
            other = machine.Pin(gpio)
            twin = _channel(gpio) == channel
            memory = machine.mem32
            if memory[csr] & 1:
                rate = 16 * machine.freq() // (memory[csr + 4] * (memory[csr + 16] + 1))
                unsuitable = rate > self._limit or abs(rate - self._wanted) > rate >> 2
                if unsuitable or (twin and not self._join(gpio)):
                    raise ValueError(
                        "pin %s shares a PWM slice with GPIO %d: move one" % (self._pin.name, gpio)
                    )
            elif twin:  # It was stopped, and must not start again with the slice.
                other.init(other.OUT, value=other())
            else:
                machine.PWM(other, duty_u16=0xFFFF * other()).deinit()
        return rate

    def _join(self, gpio: int) -> bool:
        """Whether we may carry the very signal that `gpio` does: only if that is ours too."""
        for other in _running:
            if other._pin.gpio == gpio and other._limit == self._limit:
                self._duty = self._duty or other._duty  # A second GSCLK does not stop the first.
                if self._duty == other._duty:
                    _shared.add(_channel(gpio))
                return _channel(gpio) in _shared
        return False

    def _settle(self) -> None:
        frequency = self._wanted
        while self._pwm.freq() > self._limit:
            frequency -= frequency >> 5
            self._pwm.freq(frequency)
        self.frequency = self._pwm.freq()
        self._system = machine.freq()
        self._pin.user = self

    def duty(self, duty: int) -> None:
        self._pwm.duty_u16(duty)
        self._duty = duty

    def retune(self) -> None:
        if machine.freq() != self._system:
            self._pwm.duty_u16(0xFFFF)  # no edges at a rate that is over the limit
            self._pwm.freq(self._wanted)
            self._settle()
            self.duty(self._duty)

    if not RP2:

        def mend(self) -> None:
            self._pwm.deinit()
            self._pwm = machine.PWM(self._pin.io, freq=self.frequency, duty_u16=self._duty)
            self._settle()

    def deinit(self, level: int = 1) -> None:
        if self in _running:
            _running.remove(self)
        for other in _running:
            if other._pin is self._pin:  # two chains were given one GSCLK
                self._pin.user = other
                return
        self._pin.drive(level)  # or it could stop low, which on BLANK is a flash
        if not self._neighbours():  # PWM.deinit() stops the whole slice
            self._pwm.deinit()
            self._pin.drive(level)  # before 1.26, an ESP32's takes the pin back
