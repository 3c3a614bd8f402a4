"""CircuitPython's and Blinka's pins, which belong to one object at a time."""

import microcontroller
from digitalio import DigitalInOut, Direction

from ...checks import RUNTIME
from .. import is_espressif

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

BLINKA = RUNTIME != "circuitpython"
OUTPUT = Direction.OUTPUT

# These are kept here because they must last exactly as long as the pins do.
holders: "dict[object, list[Pin]]" = {}  # by a pin's key, the Pins that share one DigitalInOut
latest_users: "dict[object, object]" = {}  # by a pin's key, the `Wires` that took it last
drivers_with_reset: "dict[object, object]" = {}  # by chip; i2c/reset.py fills it

# No handler can interrupt a program here, so there is nothing to disable. A TLC59281's store calls
# both, and a builtin that takes the arguments and does no harm is quicker than an empty function.
_do_nothing = int
disable_irq = enable_irq = _do_nothing


class Pin:
    """A pin that is claimed only when first used, so that it can pass to a peripheral and back.

    Several of these may stand for one pin. They then share its DigitalInOut, through `holders`.

    Attributes:
        name: What the user called it, for messages.
        id: The `microcontroller.Pin`.
        key: Equal for one pin, however it was named.
        io: Its DigitalInOut, or None while it is not held as GPIO.
        level: What `drive` last gave it, or None if it is not an output.
        write: `write(level)` sets it, once it is driven.
    """

    native = True
    starts_low = BLINKA  # Blinka makes a new output low before it sets its level.

    def __init__(self, name: object, board_pin: "Any") -> None:
        self.name = name
        self.id = board_pin
        number = getattr(board_pin, "id", None)  # Blinka has several objects for one pin.
        self.key = id(board_pin) if number is None else str(number)
        self.io: Any = None
        self.level: int | None = None
        self.write = self._write  # Callers keep this, and to bind a method each time allocates.

    def _write(self, level: int) -> None:
        self.io.value = level

    def read(self) -> int:
        """Its level, 0 or 1."""
        return int(self.io.value)

    def hold(self, io: "Any" = None) -> "Any":
        """Claim it as GPIO unless it is held, and return its DigitalInOut: `io`, or a new one."""
        if self.io is None:
            others = holders.get(self.key)
            if others:
                self.io = others[0].io
                others.append(self)
            else:
                try:
                    holders[self.key] = [self]  # If the heap is full, no pin has been claimed yet.
                    self.io = io or DigitalInOut(self.id)  # It raises if the program has the pin.
                finally:
                    if self.io is None:
                        holders.pop(self.key, None)
        return self.io

    def drive(self, level: int) -> None:
        """Make it an output at `level`."""
        io = self.hold() if self.io is None else self.io
        if io.direction != OUTPUT:
            io.switch_to_output(level != 0)
        io.value = level != 0  # Some of Blinka's back ends have just made it low again.
        self.level = level

    def listen(self) -> None:
        """Make it an input."""
        self.level = None
        self.hold().switch_to_input()

    def release(self) -> None:
        """Stop using it. It floats, once the last Pin that holds it has let go."""
        others = holders.get(self.key, [])
        if others == [self]:
            self.hand_over()
        elif self in others:
            self.io = None
            others.remove(self)

    def check_native(self) -> None:
        """A peripheral can take it."""

    def hand_over(self) -> "Any":
        """Free it from all who hold it, and return what a peripheral's constructor takes."""
        others = holders.get(self.key)
        if others:  # Ctrl-C can strike between these steps, but not within one.
            while len(others) > 1:
                others[-1].io = None
                del others[-1]
            io, others[0].io = others[0].io, None
            del holders[self.key]
            io.deinit()
        return self.id


def pin(name: "Any", is_output: bool = True) -> "Any":
    """See `GPIO` in contract.pyi."""
    if hasattr(name, "check_native"):  # It is one of ours already.
        return name
    board_pin = name
    if isinstance(name, int):
        board_pin = getattr(microcontroller.pin, "GPIO%d" % name, None)
    if not isinstance(board_pin, microcontroller.Pin):
        from .stand_ins import StandIn, look_up

        if hasattr(name, "switch_to_output"):
            return StandIn(name, BLINKA)
        board_pin = look_up(name)
    if is_espressif():
        from .espressif import check_pin

        check_pin(board_pin, is_output)
    return Pin(name, board_pin)


def system_clock() -> int:
    """The processor's rate in Hz, or 0 where Blinka does not know it."""
    return getattr(getattr(microcontroller, "cpu", None), "frequency", 0)
