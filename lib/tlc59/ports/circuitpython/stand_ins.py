"""The less usual ways to give a pin: a DigitalInOut, an expander's pin, or another board's name."""

import microcontroller
from digitalio import Direction

from ..stand_ins import check_methods

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any


class StandIn:
    """The user's own DigitalInOut or an expander's, which we never release. See `gpio.Pin`."""

    native = False

    def __init__(self, io: "Any", starts_low: bool) -> None:
        # Ask the class first: to read the value of an expander's pin may need its bus.
        if not (hasattr(type(io), "value") or hasattr(io, "value") or hasattr(io, "direction")):
            raise TypeError("a pin must be like a DigitalInOut, not %r: it has no value" % io)
        self.name = self.id = self.io = io
        self.starts_low = starts_low
        # Blinka does not know who has a pin, so we look inside its DigitalInOut.
        number = getattr(getattr(io, "_pin", None), "id", None)
        self.key = id(io) if number is None else str(number)
        self.write = self._write

    def _write(self, level: int) -> None:
        self.io.value = level

    def read(self) -> int:
        """Its level, 0 or 1."""
        return int(self.io.value)

    def drive(self, level: int) -> None:
        """Make it an output at `level`."""
        if getattr(self.io, "direction", None) != Direction.OUTPUT:  # Not every expander can say.
            self.io.switch_to_output(level != 0)
        self.io.value = level != 0

    def listen(self) -> None:
        """Make it an input."""
        if not hasattr(self.io, "switch_to_input"):
            raise TypeError("an input needs switch_to_input(), which %r lacks" % self.io)
        self.io.switch_to_input()

    def release(self) -> None:
        """Do nothing, as it stays the user's."""

    def check_native(self) -> None:
        """Raise ValueError, as no peripheral can take it."""
        raise ValueError("a DigitalInOut cannot do SPI, I2C, PIO or PWM: pass the pin itself")

    hold = release
    hand_over = check_native


def look_up(name: "Any") -> "Any":
    """Return the `microcontroller.Pin` for a GPIO number, or for one of Blinka's kinds of pin."""
    if hasattr(name, "id"):
        return name
    if hasattr(name, "__index__"):
        name = int(name)
    elif not (name is None or isinstance(name, (int, float, str))):
        rule = "a pin must be a number, a board pin or a DigitalInOut"
        check_methods(name, "switch_to_output", rule)
    for prefix in ("GPIO", "GP", "D"):
        found = getattr(microcontroller.pin, prefix + str(name), None)
        if found is not None:
            return found
    raise ValueError("this board has no pin %r" % name)
