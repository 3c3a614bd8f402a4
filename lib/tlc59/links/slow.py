"""Keeping to a `baudrate` that is so low that Python could clock a pin faster."""

import time

from ..ports.pause import sleep_us

if False:  # for type checkers: a board has no typing module
    from typing import Any


class SlowPin:
    """Stands in for the `Pin` that clocks a chain, and for its `machine.Pin` or `DigitalInOut`.

    It waits half a period on each side of an edge, as the one before or after may be an SPI's.
    """

    def __init__(self, pin: "Any", baudrate: int) -> None:
        self._pin = pin
        self._half_period = 1 + 500_000 // baudrate  # in microseconds
        self._sleep_us = getattr(time, "sleep_us", sleep_us)  # MicroPython's own takes no frame.
        self.io = self
        self.init = pin and getattr(pin.io, "init", None)  # A shared bus may have no `aux_sclk`.
        self.write = self._write  # Binding a method takes heap, so it is done once.

    def _write(self, level: int) -> None:
        self._sleep_us(self._half_period)
        self._pin.write(level)
        self._sleep_us(self._half_period)

    __call__ = _write
    value = property(None, _write)
