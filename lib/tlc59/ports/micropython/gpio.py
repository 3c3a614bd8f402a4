"""MicroPython's pins. Nothing owns one, so a pin that is released keeps its level."""

from time import sleep_us as sleep_us  # type: ignore[attr-defined]

import machine
from micropython import const

from ...checks import check_methods
from .. import is_espressif

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

# The unix port has no pins and no interrupts, but can still drive a chip on a bus of the user's.
# There, `int` and `abs` stand for functions that take the right arguments and do nothing.
_MachinePin = getattr(machine, "Pin", None)
disable_irq = getattr(machine, "disable_irq", int)
enable_irq = getattr(machine, "enable_irq", abs)

RP2 = hasattr(_MachinePin, "ALT_SPI")
OUT = getattr(_MachinePin, "OUT", 1)

SPI_MODULE = "rp2_spi" if RP2 else "spi"  # which has SPILink's wires for this board

_MOST_RP2_GPIOS = const(48)  # an RP2350B's

# These are kept here because they must last exactly as long as the pins do.
latest_users: "dict[object, object]" = {}  # by a pin's key, the `Wires` that took it last
running_pwms: "list[Any]" = []
parked_pwms: "dict[int, Any]" = {}  # by GPIO: see pwm_slices.py
drivers_with_reset: "dict[object, object]" = {}  # by chip; i2c/driver.py fills it
known_pins: "list[Pin]" = []  # every pin that we were given, once each


class Pin:
    """A `machine.Pin`, or a stand-in such as an expander's. Each has just one of these.

    Attributes:
        io: The `machine.Pin` or the stand-in.
        name: What the user called it, for messages.
        key: Equal for one pin, however it was named.
        native: Whether it is a `machine.Pin`, which a peripheral can take.
        gpio: Its number, or -1 if it has none.
        write: `write(level)` sets it, once it is driven.
        read: `read()` gives its level.
        user: What is driving it, to `reclaim()` it: this Pin, a PWM, a link's wires or None.
    """

    starts_low = False  # It can become a high output with no low moment.

    def __init__(self, io: "Any", name: object) -> None:
        self.io = io
        self.name = name
        self.key = self
        self.native = type(io) is _MachinePin
        self.gpio = _number_of(io) if self.native else -1
        self.write = io if callable(io) else io.value  # To call the pin itself is quickest.
        self.read = io.value if callable(getattr(io, "value", None)) else io
        self.user: Any = None

    def drive(self, level: int) -> None:
        """Make it an output at `level`, taking it from any peripheral."""
        self.io.init(OUT, value=level)
        self.user = self

    def reclaim(self) -> None:
        """Make it an output again, at the level that it was last given."""
        self.io.init(OUT)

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


def pin(name: object) -> Pin:
    """The Pin for an output. See `ports.pin`."""
    found = input_pin(name)
    if is_espressif():
        from ..espressif import check_output

        check_output(found.gpio)
    return found


def input_pin(name: "Any") -> Pin:
    """The Pin for an input. See `ports.input_pin`."""
    if isinstance(name, Pin):
        return name
    if isinstance(name, int) or hasattr(name, "__index__"):
        _check_flash(int(name), False)
        io = _look_up(int(name))
    elif name is None or isinstance(name, (float, str, tuple)):
        io = _look_up(name)  # Some boards' pins have names, such as "LED".
    else:
        io = name
    methods = "init" if callable(io) else "init value"
    check_methods(io, methods, "a pin must be a number or like a Pin")
    for known in known_pins:
        if known.io == io:
            return known
    new = Pin(io, name)
    _check_flash(new.gpio, True)
    known_pins.append(new)
    return new


def pins_switched_to(function: str) -> "list[int]":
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


def _look_up(name: object) -> "Any":
    try:
        return machine.Pin(name)
    except (TypeError, ValueError):
        raise ValueError("this board has no pin %r" % (name,)) from None


def _number_of(io: object) -> int:
    """A pin tells its number only in its text: Pin(5), or Pin(GPIO5, mode=OUT)."""
    number = str(io)[len("Pin(") : -1].split(",")[0].replace("GPIO", "")
    return int(number) if number.isdigit() else -1


def _check_flash(gpio: int, ready_made: bool) -> None:
    if is_espressif():
        from ..espressif import check_not_flash

        check_not_flash(gpio, ready_made)
