"""One address on a MicroPython I2C bus."""

import time

from micropython import const

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

_EIO = const(5)

_len = len  # A module's own global is found ten times as fast as a builtin.
_do_nothing = int  # Each transfer calls this, and an empty method would take longer.


class Device:
    """One address on a `machine.I2C`, a `SoftI2C` or a stand-in. `name` is for errors.

    `with self` stands for `except OSError as error`, which would make a call's frame too big for
    the stack. Each transfer would then search the heap, which can outlast the transfer itself.
    """

    def __init__(self, i2c: "Any", address: int, name: str) -> None:
        if not hasattr(i2c, "writeto"):
            from ..ports.stand_ins import check_methods

            check_methods(i2c, "writeto", "i2c must be an I2C bus, such as open_i2c() returns")
        self.bus = i2c
        self.address = address
        self.name = name
        self.sleep_us = time.sleep_us  # type: ignore[attr-defined]

    def write(self, data: "bytes | bytearray | memoryview") -> None:
        """Send `data` in one transaction."""
        with self:
            self._send(data)

    def read(self, data: "bytes | bytearray", into: bytearray) -> None:
        """Send `data`, and then fill `into`."""
        if not hasattr(self.bus, "readfrom_into"):
            raise TypeError("reading needs a bus with readfrom_into()")
        with self:
            self._send(data)
            self.bus.readfrom_into(self.address, into)

    def _send(self, data: "bytes | bytearray | memoryview") -> None:
        # A NACK after the address does not raise: it cuts the count short. A wrapper may give none.
        count = self.bus.writeto(self.address, data)
        if count is not None and count < _len(data):
            raise OSError(_EIO)

    __enter__ = _do_nothing

    def __exit__(self, kind: object, error: object, _: object) -> None:
        if kind and isinstance(error, OSError):
            # Formatting a name would take one more frame of the stack than the transfer did.
            text = "no answer at " + hex(self.address) + " from " + self.name
            text += (
                ": check the power, the address pins, that RESET is high, "
                "and that SDA and SCL are pulled up and not swapped"
            )
            raise OSError(error.errno or _EIO, text) from None
