"""CircuitPython's pins, which belong to one object at a time."""

import sys
import time

import microcontroller
from digitalio import DigitalInOut, Direction

from .. import require

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

BLINKA = sys.implementation.name != "circuitpython"

holders: "list[Pin]" = []  # those that hold a DigitalInOut of ours. One pin's all share it.
turns: "dict[object, object]" = {}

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

    def _hold(self) -> "Any":
        if self.io is None:
            shared = [other.io for other in holders if other.key == self.key]
            self.io = shared[0] if shared else DigitalInOut(self.id)
            holders.append(self)
        return self.io

    def drive(self, level: int) -> None:
        io = self._hold() if self.io is None else self.io
        if getattr(io, "direction", None) != Direction.OUTPUT:  # not every expander can say
            io.switch_to_output(bool(level))
        io.value = bool(level)  # some of Blinka's back ends have just made it low again
        self.level = level

    def listen(self) -> None:
        self.level = None
        if not (self.native or hasattr(self.io, "switch_to_input")):
            raise TypeError("an input needs switch_to_input(), which %r lacks" % self.io)
        self._hold().switch_to_input()

    def release(self) -> None:
        if self in holders:
            holders.remove(self)
            io, self.io = self.io, None
            if not any(other.io is io for other in holders):
                io.deinit()

    def hand_over(self) -> "Any":
        """Free it, and return what a peripheral's constructor takes."""
        if not self.native:
            raise ValueError("a DigitalInOut cannot do SPI, I2C, PIO or PWM: pass the pin itself")
        for other in holders[:]:
            if other.key == self.key:
                other.release()
        return self.id


def pin(name: object) -> Pin:
    return name if isinstance(name, Pin) else Pin(name)
