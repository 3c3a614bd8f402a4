"""CircuitPython's pins, which belong to one object at a time."""

import sys
import time

import microcontroller
from digitalio import DigitalInOut, Direction

from .. import require

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

BLINKA = sys.implementation.name != "circuitpython"
_OUTPUT = Direction.OUTPUT

holders: "dict[object, list[Pin]]" = {}  # by pin, those that share a DigitalInOut of ours
turns: "dict[object, object]" = {}
resets: "dict[object, object]" = {}

# No handler can interrupt a program here, so these are just the quickest calls that will do.
disable_irq = int
enable_irq = abs


def sleep_us(microseconds: int) -> None:
    if BLINKA:
        time.sleep(microseconds / 1e6)
    else:
        microcontroller.delay_us(microseconds)  # time.sleep() rounds to milliseconds


def system_clock() -> int:
    return getattr(getattr(microcontroller, "cpu", None), "frequency", 0)


def _resolve(name: "Any") -> "Any":
    """The `microcontroller.Pin` for a GPIO number, or for a pin."""
    if isinstance(name, microcontroller.Pin) or hasattr(name, "id"):  # Blinka has several classes
        return name
    if not (name is None or isinstance(name, (int, float, str)) or hasattr(name, "__index__")):
        require(name, "switch_to_output", "a pin must be a number, a board pin or a DigitalInOut")
    number = str(int(name) if hasattr(name, "__index__") else name)
    for prefix in ("GPIO", "GP", "D"):
        if hasattr(microcontroller.pin, prefix + number):
            return getattr(microcontroller.pin, prefix + number)
    raise ValueError("this board has no pin %r" % name)


class Pin:
    """Claims its pin when first used, so that it can pass between GPIO and a peripheral."""

    starts_low = BLINKA

    def __init__(self, name: "Any") -> None:
        self.name = name
        # A user's DigitalInOut, or an expander's, is not `native`. It is used but never released.
        self.native = not hasattr(name, "switch_to_output")
        if not (self.native or hasattr(type(name), "value") or hasattr(name, "value")):
            raise TypeError("a pin must be like a DigitalInOut, not %r: it has no value" % name)
        self.io: Any = None if self.native else name
        self.id = _resolve(name) if self.native else name
        # Blinka has several objects for one pin, and gives no number to an adapter's bus pins.
        # Nor does it know who has a pin, so look inside its DigitalInOut.
        number = getattr(self.id if self.native else getattr(name, "_pin", None), "id", None)
        self.key = id(self.id) if number is None else str(number)
        self.level: int | None = None  # as last driven
        self.write = self._write  # bound once, as that allocates

    def _write(self, level: int) -> None:
        self.io.value = level

    def read(self) -> int:
        return int(self.io.value)

    def hold(self, io: "Any" = None) -> "Any":
        """Claim it as GPIO, unless it is held already. `io` can stand in for the DigitalInOut."""
        if self.io is None:
            others = holders.get(self.key)
            if others:
                self.io = others[0].io
                others.append(self)
            else:
                self.io = io or DigitalInOut(self.id)
                holders[self.key] = [self]
        return self.io

    def drive(self, level: int) -> None:
        io = self.hold() if self.io is None else self.io
        # Not every expander can say which way it faces.
        if (io.direction if self.native else getattr(io, "direction", None)) != _OUTPUT:
            io.switch_to_output(level != 0)
        io.value = level != 0  # some of Blinka's back ends have just made it low again
        self.level = level

    def listen(self) -> None:
        self.level = None
        if not (self.native or hasattr(self.io, "switch_to_input")):
            raise TypeError("an input needs switch_to_input(), which %r lacks" % self.io)
        self.hold().switch_to_input()

    def release(self) -> None:
        if self.native and self.io is not None:
            if holders[self.key] == [self]:
                self.hand_over()
            else:
                holders[self.key].remove(self)
                self.io = None

    def hand_over(self) -> "Any":
        """Free it, and return what a peripheral's constructor takes."""
        if not self.native:
            raise ValueError("a DigitalInOut cannot do SPI, I2C, PIO or PWM: pass the pin itself")
        others = holders.pop(self.key, None)
        if others:
            io = others[0].io
            for other in others:
                other.io = None
            io.deinit()
        return self.id


def pin(name: object) -> Pin:
    return name if isinstance(name, Pin) else Pin(name)
