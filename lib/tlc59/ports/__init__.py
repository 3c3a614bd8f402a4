"""The modules that know a runtime: micropython/, and circuitpython/ with Blinka.

The two folders have modules of the same names, and `load` chooses between them.
"""

import sys

from ..checks import RUNTIME

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from .contract import Pin


def load(part: str) -> "Any":
    """Import and return this runtime's module for `part`, such as "spi"."""
    # On a laptop, the simulator's `machine` is there when it plays a MicroPython board.
    micropython = RUNTIME == "micropython" or "machine" in sys.modules
    folder = "micropython" if micropython else "circuitpython"
    return __import__("tlc59.ports.%s.%s" % (folder, part), None, None, (part,))


def is_espressif() -> bool:
    """Whether this is an ESP32 of any family, or an ESP8266."""
    return " WITH ESP" in getattr(sys.implementation, "_machine", "").upper()


def pin(name: object) -> "Pin":
    """Return the `Pin` for an output, without touching it, or raise ValueError or TypeError.

    `name` is a GPIO number, the runtime's own pin object, a stand-in for one, or a `Pin`.
    """
    return load("gpio").pin(name)


def input_pin(name: object) -> "Pin":
    """As `pin`, but for a pin that will only be read."""
    return load("gpio").pin(name, False)


def check_distinct(pins: "Any") -> None:
    """Raise ValueError if a pin is there twice, however it was named. None is passed over."""
    keys = []
    for each in pins:
        if each:
            if each.key in keys:
                raise ValueError("pin %s is given for two signals" % (each.name,))
            keys.append(each.key)
