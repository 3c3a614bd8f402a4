"""`SharedSPILink`'s bus on MicroPython: the user's `machine.SPI` or `SoftSPI`."""

import machine
from micropython import const

from .. import check_methods
from ..boards import spi_baudrate
from .gpio import RP2

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable
    from typing import Any

    from ..contract import Buffer
    from .gpio import Pin

_MSB = machine.SPI.MSB
_READING_BAUDRATE = const(1_000_000)  # SOUT lags SCLK by up to 35 ns.


class Bus:
    """See `SharedSPI` in contract.pyi."""

    def __init__(self, spi: "Any", baudrate: int) -> None:
        check_methods(spi, "write_readinto write init", "spi must be like a machine.SPI")
        self._spi = spi
        self._baudrate = spi_baudrate(baudrate)
        self._write = spi.write
        self._is_software = False

    def keep_off(self, pin: "Pin") -> None:
        # Other than on an RP2, each init() makes MISO an input, even if it is only the default.
        if not RP2 and "miso=%d)" % pin.gpio in str(self._spi):
            self._spi.init(miso=None)

    def open(self) -> None:
        try:
            self.begin_writing()
        except TypeError:  # A SoftSPI's init() has no `bits`.
            self._is_software = True
            self.begin_writing()

    def begin_writing(self) -> "Callable[[Buffer], object]":
        if self._is_software:
            self._spi.init(baudrate=self._baudrate, polarity=0, phase=0, firstbit=_MSB)
        else:
            self._spi.init(baudrate=self._baudrate, polarity=0, phase=0, firstbit=_MSB, bits=8)
        return self._write

    def begin_reading(self) -> bool:
        baudrate = min(self._baudrate, _READING_BAUDRATE)
        if self._is_software:
            self._spi.init(baudrate=baudrate, polarity=1, phase=1, firstbit=_MSB)
        else:
            self._spi.init(baudrate=baudrate, polarity=0, phase=0, firstbit=_MSB, bits=8)
        return self._is_software

    def exchange(self, data: bytearray) -> None:
        self._spi.write_readinto(bytes(data), data)

    # MicroPython's buses have no lock, and this one is set up again for every transfer.

    def finish(self) -> None:
        pass

    def start_afresh(self) -> None:
        pass

    def switch_to_gpio(self) -> None:
        pass

    def deinit(self) -> None:
        pass
