"""MicroPython's pins. Nothing owns one, so a pin that is released keeps its level."""

from time import sleep_us as sleep_us  # type: ignore[attr-defined]

import machine
from machine import disable_irq as disable_irq
from machine import enable_irq as enable_irq

from .. import require

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

RP2 = hasattr(machine.Pin, "ALT_SPI")
OUT = machine.Pin.OUT

pins: "list[Pin]" = []  # every one that we were given, once each
turns: "dict[object, object]" = {}
resets: "dict[object, object]" = {}


class Pin:
    starts_low = False

    def __init__(self, io: "Any", name: object) -> None:
        self.io = io
        self.name = name
        self.key = self
        self.write = self.read = io if callable(io) else io.value
        self.native = type(io) is machine.Pin
        # Its number is told only in its text: Pin(5), or Pin(GPIO5, mode=OUT).
        number = str(io)[4:-1].split(",")[0].replace("GPIO", "")
        self.gpio = int(number) if self.native and number.isdigit() else -1
        self.user: Any = None  # whatever is driving it, whose mend() takes it back

    def drive(self, level: int) -> None:
        self.io.init(OUT, value=level)
        self.user = self

    if not RP2:

        def mend(self) -> None:
            self.io.init(OUT)

    def listen(self) -> None:
        self.user = None
        self.io.init(machine.Pin.IN)

    def release(self) -> None:
        self.user = None

    def hand_over(self) -> "Any":
        """What a peripheral's constructor takes."""
        if not self.native:
            raise TypeError("SPI, I2C, PIO and PWM need a machine.Pin, not %r" % self.io)
        return self.io


def pin(name: "Any") -> Pin:
    if isinstance(name, Pin):
        return name
    io = name
    if name is None or isinstance(name, (int, float, str, tuple)) or hasattr(name, "__index__"):
        try:
            io = machine.Pin(int(name) if hasattr(name, "__index__") else name)
        except (TypeError, ValueError):
            raise ValueError("this board has no pin %r" % (name,)) from None
    require(io, "init" if callable(io) else "init value", "a pin must be a number or like a Pin")
    for known in pins:
        if known.io == io:
            return known
    new = Pin(io, name)
    if not RP2:
        from ..boards import check_flash

        check_flash(new.gpio)
    pins.append(new)
    return new


def serving(function: str) -> "list[int]":
    """The GPIOs of an RP2 that are switched to a kind of peripheral, by anyone."""
    found = []
    try:
        for gpio in range(48 if RP2 else 0):
            if "alt=" + function in str(machine.Pin(gpio)):
                found.append(gpio)
    except ValueError:  # it has only 30
        pass
    return found
