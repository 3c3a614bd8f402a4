"""MicroPython's pins. Nothing owns one, so a pin that is released keeps its level."""

import machine
from micropython import const

from .. import is_espressif

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

# The unix port has no pins and no interrupts, but can still drive a chip on a bus of the user's.
_MachinePin = getattr(machine, "Pin", None)
try:
    from machine import disable_irq, enable_irq
except ImportError:

    def disable_irq(state: object = None) -> None:
        """Do nothing."""

    enable_irq = disable_irq

RP2 = hasattr(_MachinePin, "ALT_SPI")
OUT = getattr(_MachinePin, "OUT", 1)


_MOST_RP2_GPIOS = const(48)  # an RP2350B's

# These are kept here because they must last exactly as long as the pins do.
latest_users: "dict[object, object]" = {}  # by a pin's key, the `Wires` that took it last
drivers_with_reset: "dict[object, object]" = {}  # by chip; i2c/reset.py fills it
known_pins: "list[Pin]" = []  # each of the board's own pins that we were given, once


class Pin:
    """A `machine.Pin`, which has just one of these, or a stand-in such as an expander's.

    Attributes:
        io: The `machine.Pin` or the stand-in.
        name: What the user called it, for messages.
        key: Equal for one pin, however it was named.
        native: Whether it is a `machine.Pin`, which a peripheral can take.
        gpio: Its number, or -1 if it has none.
        write: `write(level)` sets it, once it is driven.
        read: `read()` gives its level.
        user: What is driving it, for spi.py: this Pin, a PWM, a link's wires or None.
    """

    starts_low = False  # It can become a high output with no low moment.

    def __init__(self, io: "Any", name: object) -> None:
        self.io = io
        self.name = name
        self.user: Any = None
        self.native = type(io) is _MachinePin
        self.key: object = self
        self.gpio = -1
        self.write = self.read = io  # To call the pin itself is quickest.
        if self.native:
            # A pin tells its number only in its text: Pin(5), or Pin(GPIO5, mode=OUT).
            number = str(io)[len("Pin(") : -1].split(",")[0].replace("GPIO", "")
            if number.isdigit():
                self.gpio = int(number)
        else:
            from ..stand_ins import Key, check_methods

            methods = "init" if callable(io) else "init value"
            check_methods(io, methods, "a pin must be a number or like a Pin")
            self.key = Key(io)
            self.write = io if callable(io) else io.value
            self.read = io.value if callable(getattr(io, "value", None)) else io

    def drive(self, level: int) -> None:
        """Make it an output at `level`, taking it from any peripheral."""
        self.io.init(OUT, value=level)
        self.user = self

    def listen(self) -> None:
        """Make it an input."""
        self.user = None
        self.io.init(machine.Pin.IN)

    def release(self) -> None:
        """Stop using it. It stays as it is."""
        self.user = None

    def check_native(self) -> None:
        """Raise TypeError unless a peripheral could take it. This does not touch the pin."""
        if not self.native:
            raise TypeError("SPI, I2C, PIO and PWM need a machine.Pin, not %r" % self.io)


def pin(name: "Any", is_output: bool = True) -> Pin:
    """See `GPIO` in contract.pyi."""
    if isinstance(name, Pin):
        return name
    has_limits = is_espressif()
    if has_limits:
        from ..espressif import check_gpio
    io = name
    if isinstance(name, int) or hasattr(name, "__index__"):
        io = int(name)
        if has_limits:
            check_gpio(io, is_output, False)
    if io is None or isinstance(io, (int, float, str, tuple)):  # Some pins have names, like "LED".
        try:
            io = machine.Pin(io)
        except (TypeError, ValueError):
            raise ValueError("this board has no pin %r" % (io,)) from None
    found = Pin(io, name)
    if has_limits:
        check_gpio(found.gpio, is_output, True)
    if not found.native:  # A program can make any number of stand-ins, so none is kept.
        return found
    for known in known_pins:
        if known.io == io:
            return known
    known_pins.append(found)
    return found


def pins_switched_to(function: str) -> list[int]:
    """The GPIOs of an RP2 that anyone has switched to `function`: "SPI", "I2C" or "PWM".

    A pin tells its function only in its text: Pin(GPIO5, mode=ALT, alt=PWM).
    On other boards the list is empty.
    """
    found: list[int] = []
    if RP2:
        for gpio in range(_MOST_RP2_GPIOS):
            try:
                text = str(machine.Pin(gpio))
            except ValueError:  # This package has no more pins.
                break
            if "alt=" + function in text:
                found.append(gpio)
    return found
