"""The only modules that know a runtime: micropython/, and circuitpython/ with Blinka.

Each has the same files, which give what the Protocols in contract.pyi state.
"""

import sys

from ..checks import check_methods as check_methods

if False:  # for type checkers: a board has no typing module
    from collections.abc import Sequence
    from typing import Any

    from .contract import GPIO, PWM, Pin


def load(part: str) -> "Any":
    """Import and return this runtime's module for `part`, such as "spi"."""
    # On a laptop, the simulator's `machine` is there when it plays a MicroPython board.
    if sys.implementation.name == "micropython" or "machine" in sys.modules:
        runtime = "micropython"
    else:
        runtime = "circuitpython"
    module = "tlc59.ports.%s.%s" % (runtime, part)
    return __import__(module, None, None, (part,))


def gpio() -> "GPIO":
    """This runtime's module for pins, interrupts and short waits."""
    return load("gpio")


def pin(name: object) -> "Pin":
    """Check that a pin can be an output, without touching it.

    Args:
        name: A GPIO number, the runtime's own pin object, a stand-in for one, or a Pin of ours.

    Raises:
        ValueError: The board has no such pin, or it serves the flash, or it is only an input.
        TypeError: `name` is nothing like a pin.
    """
    return gpio().pin(name)


def input_pin(name: object) -> "Pin":
    """As `pin`, but for a pin that will only be read."""
    return gpio().input_pin(name)


def pwm(pin: "Pin", frequency: int, duty: int, limit: int) -> "PWM":
    """Take a pin over from GPIO, and start a PWM on it.

    Args:
        pin: One that passes `check_native()`.
        frequency: The rate that is wanted, in Hz. The hardware makes the nearest that it can.
        duty: The share of each period that the pin is high, from 0 to 65535.
        limit: The rate in Hz that the real one must not exceed.

    Raises:
        ValueError: The pin has no PWM, or could have one only by changing another pin's.
        RuntimeError: MicroPython has run out of an ESP32's PWM channels or timers.
    """
    return load("pwm").PWM(pin, frequency, duty, limit)


def check_distinct(pins: "Sequence[Pin | None]") -> None:
    """Raise ValueError if a pin is there twice, however it was named. None is passed over."""
    keys = []
    for each in pins:
        if each:
            if each.key in keys:
                raise ValueError("pin %s is given for two signals" % (each.name,))
            keys.append(each.key)
