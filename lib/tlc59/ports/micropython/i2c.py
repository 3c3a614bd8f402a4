"""I2C on MicroPython."""

import machine

from ..boards import family

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

    from .. import Buffer
    from .gpio import Pin

METHODS = "writeto"

_opened: "dict[int, int]" = {}  # the SCL of each hardware bus that we have opened


class Device:
    def __init__(self, i2c: "Any", address: int) -> None:
        self._i2c = i2c
        self._address = address

    def write(self, data: "Buffer") -> None:
        # A NACK after the address does not raise: it cuts the count short. A wrapper may give none.
        count = self._i2c.writeto(self._address, data)
        if count is not None and count < len(data):
            raise OSError(5)  # EIO

    def read(self, data: "Buffer", into: bytearray) -> None:
        """Write `data`, and then read."""
        if not hasattr(self._i2c, "readfrom_into"):
            raise TypeError("reading needs a bus with readfrom_into()")
        self.write(data)
        self._i2c.readfrom_into(self._address, into)


def open_bus(scl: "Pin", sda: "Pin", frequency: int) -> "Any":
    """I2C(n) is one object for the whole program, so take only one that is on no other pins."""
    pins = {"scl": scl.hand_over(), "sda": sda.hand_over(), "freq": frequency}
    # An ESP32-C has one bus. Its I2C(1), where there is one, belongs to the low-power core.
    for bus_id in (0,) if family()[:6] == "ESP32C" else (0, 1):
        if _opened.get(bus_id, scl.gpio) == scl.gpio:
            try:
                bus = machine.I2C(bus_id, **pins)
            except ValueError:
                continue
            _opened[bus_id] = scl.gpio
            return bus
    return machine.SoftI2C(**pins)
