"""The modules that know a runtime: micropython/, and circuitpython/ with Blinka.

The two folders have modules of the same names, and `port_module` chooses between them.
"""

import sys

from ..checks import is_micropython

if False:  # for type checkers: a board has no typing module
    from typing import Any


def port_module(name: str) -> "Any":
    """Import and return this runtime's module of that name, such as "spi"."""
    folder = "micropython" if is_micropython() else "circuitpython"
    return __import__("tlc59.ports.%s.%s" % (folder, name), None, None, (name,))


def is_espressif() -> bool:
    """Whether this is an ESP32 of any family, or an ESP8266."""
    return " WITH ESP" in getattr(sys.implementation, "_machine", "").upper()


def check_distinct(pins: "Any") -> None:
    """Raise ValueError if a pin is there twice, however it was named. None is passed over."""
    keys = []
    for each in pins:
        if each:
            if each.key in keys:
                raise ValueError("pin %s is given for two signals" % (each.name,))
            keys.append(each.key)
