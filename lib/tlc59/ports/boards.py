"""Which microcontroller this is, for the few things that depend on it."""

import sys


def mcu() -> str:
    """The microcontroller's name, such as RP2040, ESP32 or ESP32C3FN4."""
    description = getattr(sys.implementation, "_machine", "")  # "Some board with ESP32-C3FN4"
    return description.split(" ")[-1].upper().replace("-", "")
