"""CircuitPython's and Blinka's pins, which belong to one object at a time."""

import time

import microcontroller
from digitalio import DigitalInOut, Direction

from ...checks import RUNTIME, check_methods
from .. import is_espressif

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

BLINKA = RUNTIME != "circuitpython"
SPI_MODULE = "spi"  # which has SPILink's wires for this board
_OUTPUT = Direction.OUTPUT

# These are kept here because they must last exactly as long as the pins do.
holders: "dict[object, list[Pin]]" = {}  # by a pin's key, the Pins that share one DigitalInOut
latest_users: "dict[object, object]" = {}  # by a pin's key, the `Wires` that took it last
drivers_with_reset: "dict[object, object]" = {}  # by chip; i2c/driver.py fills it

# No handler can interrupt a program here, so there is nothing to disable. These two builtins take
# the right arguments and do no harm, and a call to one is quicker than to an empty function.
disable_irq = int
enable_irq = abs


class Pin:
    """A pin that is claimed only when first used, so that it can pass to a peripheral and back.

    Several of these may stand for one pin. They then share its DigitalInOut, through `holders`.

    Attributes:
        name: What the user called it, for messages.
        key: Equal for one pin, however it was named.
        native: False for the user's own DigitalInOut or an expander's, which we never release.
        id: The `microcontroller.Pin`, if it is native.
        io: Its DigitalInOut, or None while it is not held as GPIO.
        level: What `drive` last gave it, or None if it is not an output.
        write: `write(level)` sets it, once it is driven.
    """

    starts_low = BLINKA  # Blinka makes a new output low before it sets its level.

    def __init__(self, name: "Any") -> None:
        self.name = name
        self.native = not hasattr(name, "switch_to_output")
        self.io: Any = None
        if self.native:
            self.id = _look_up(name)
            self.key = _key_of(self.id, self.id)
        else:
            _check_stand_in(name)
            self.id = self.io = name
            # Blinka does not know who has a pin, so we look inside its DigitalInOut.
            self.key = _key_of(getattr(name, "_pin", None), name)
        self.level: int | None = None
        self.write = self._write  # Callers keep this, and to bind a method each time allocates.

    def _write(self, level: int) -> None:
        self.io.value = level

    def read(self) -> int:
        """Its level, 0 or 1."""
        return int(self.io.value)

    def hold(self, io: "Any" = None) -> "Any":
        """Claim it as GPIO, unless it is held already, and return its DigitalInOut.

        Args:
            io: Something to use in place of a new DigitalInOut.

        Raises:
            ValueError: Something else in the program has the pin.
        """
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
        """Make it an output at `level`."""
        io = self.hold() if self.io is None else self.io
        # Not every expander can say which way it faces.
        direction = io.direction if self.native else getattr(io, "direction", None)
        if direction != _OUTPUT:
            io.switch_to_output(level != 0)
        io.value = level != 0  # Some of Blinka's back ends have just made it low again.
        self.level = level

    def listen(self) -> None:
        """Make it an input."""
        self.level = None
        if not (self.native or hasattr(self.io, "switch_to_input")):
            raise TypeError("an input needs switch_to_input(), which %r lacks" % self.io)
        self.hold().switch_to_input()

    def release(self) -> None:
        """Stop using it. It floats, once the last Pin that holds it has let go."""
        if self.native and self.io is not None:
            if holders[self.key] == [self]:
                self.hand_over()
            else:
                holders[self.key].remove(self)
                self.io = None

    def check_native(self) -> None:
        """Raise ValueError unless a peripheral could take it. This does not touch the pin."""
        if not self.native:
            raise ValueError("a DigitalInOut cannot do SPI, I2C, PIO or PWM: pass the pin itself")

    def hand_over(self) -> "Any":
        """Free it from all who hold it, and return what a peripheral's constructor takes."""
        self.check_native()
        others = holders.pop(self.key, None)
        if others:
            io = others[0].io
            for other in others:
                other.io = None
            io.deinit()
        return self.id


def pin(name: object) -> Pin:
    """The Pin for an output. See `ports.pin`."""
    found = input_pin(name)
    if is_espressif():
        from .espressif import check_can_drive

        check_can_drive(found.id)
    return found


def input_pin(name: object) -> Pin:
    """The Pin for an input. See `ports.input_pin`."""
    if isinstance(name, Pin):
        return name
    new = Pin(name)
    if is_espressif():
        from .espressif import check_off_flash

        check_off_flash(new.id)
    return new


def sleep_us(microseconds: int) -> None:
    """Wait for at least this long."""
    if BLINKA:
        time.sleep(microseconds / 1e6)
    else:
        microcontroller.delay_us(microseconds)  # time.sleep() rounds to milliseconds.


def system_clock() -> int:
    """The processor's rate in Hz, or 0 where Blinka does not know it."""
    return getattr(getattr(microcontroller, "cpu", None), "frequency", 0)


def _look_up(name: "Any") -> "Any":
    """The `microcontroller.Pin` for a GPIO number, or for a pin."""
    # Blinka has several classes of pin, and each has an id.
    if isinstance(name, microcontroller.Pin) or hasattr(name, "id"):
        return name
    if hasattr(name, "__index__"):
        name = int(name)
    elif not (name is None or isinstance(name, (int, float, str))):
        check_methods(
            name, "switch_to_output", "a pin must be a number, a board pin or a DigitalInOut"
        )
    for prefix in ("GPIO", "GP", "D"):
        found = getattr(microcontroller.pin, prefix + str(name), None)
        if found is not None:
            return found
    raise ValueError("this board has no pin %r" % name)


def _check_stand_in(io: object) -> None:
    """Refuse an object on which to assign `value` would do nothing, in silence."""
    # Ask the class first: to read the value of an expander's pin may need its bus.
    if not (hasattr(type(io), "value") or hasattr(io, "value") or hasattr(io, "direction")):
        raise TypeError("a pin must be like a DigitalInOut, not %r: it has no value" % io)


def _key_of(board_pin: object, fallback: object) -> object:
    """Blinka has several objects for one pin, so use its number. Without one, use `fallback`."""
    number = getattr(board_pin, "id", None)
    return id(fallback) if number is None else str(number)
