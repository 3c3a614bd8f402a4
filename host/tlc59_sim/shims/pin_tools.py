"""`machine.Signal` and `machine.time_pulse_us`, which work through a Pin."""

from typing import Any

from .arguments import BuiltIn, checked
from .board import board
from .machine import Pin, RP2Pin


class Signal(BuiltIn):
    def __init__(self, pin: Any, /, *arguments: Any, invert: Any = False, **settings: Any) -> None:
        self._invert = bool(invert)
        if isinstance(pin, Pin) and (arguments or settings):
            raise TypeError("a Signal of a Pin takes only invert=")
        if "value" in settings:
            settings["value"] = bool(settings["value"]) ^ self._invert
        make = RP2Pin if board().rp2 else Pin
        self._pin: Any = pin if isinstance(pin, Pin) else make(pin, *arguments, **settings)

    def value(self, level: Any = None, /) -> int | None:
        if level is None:
            return self._pin.value() ^ self._invert
        return self._pin.value(bool(level) ^ self._invert)

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


@checked
def time_pulse_us(pin: Pin, level: int, timeout: int = 1_000_000, /) -> int:
    """The pulse's length, or -2 if it does not begin in time, or -1 if it does not end."""
    circuit = board().circuit
    for awaited, failure in ((bool(level), -2), (not level, -1)):
        began = circuit.now
        while pin.value() != awaited:
            if circuit.now - began >= timeout * 1000:
                return failure
    return round((circuit.now - began) / 1000)
