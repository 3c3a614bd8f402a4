"""`SharedSPILink`'s bus on CircuitPython and Blinka: the user's `busio.SPI` or `bitbangio.SPI`."""

from micropython import const

from .. import check_methods
from ..boards import spi_baudrate
from .locks import take_lock

if False:  # for type checkers: CircuitPython has no typing module
    from collections.abc import Callable
    from typing import Any

    from ..contract import Buffer
    from .gpio import Pin

try:
    from bitbangio import SPI as SoftwareSPI
except ImportError:  # Small builds leave it out.
    SoftwareSPI = None

_READING_BAUDRATE = const(1_000_000)  # SOUT lags SCLK by up to 35 ns.


class Bus:
    """See `SharedSPI` in contract.pyi. `SPIDevice` would not do, as it drives a chip select."""

    def __init__(self, spi: "Any", baudrate: int) -> None:
        methods = "write_readinto write configure try_lock unlock"
        check_methods(spi, methods, "spi must be like a busio.SPI")
        self._spi = spi
        self._baudrate = spi_baudrate(baudrate)
        self._write = spi.write
        self._try_lock = spi.try_lock
        self._is_software = SoftwareSPI is not None and isinstance(spi, SoftwareSPI)
        self._locked = False

    def keep_off(self, pin: "Pin") -> None:
        pass  # The bus has claimed its pins, so none of them can be ours.

    def open(self) -> None:
        self._try_out(self._baudrate)

    def begin_writing(self) -> "Callable[[Buffer], object]":
        self._lock()
        self._spi.configure(baudrate=self._baudrate, polarity=0, phase=0, bits=8)
        return self._write

    def begin_reading(self) -> bool:
        self._lock()
        baudrate = min(self._baudrate, _READING_BAUDRATE)
        high = int(self._is_software)
        self._spi.configure(baudrate=baudrate, polarity=high, phase=high, bits=8)
        return self._is_software

    def exchange(self, data: bytearray) -> None:
        self._spi.write_readinto(bytes(data), data)

    def finish(self) -> None:
        try:
            self._unlock()
        except KeyboardInterrupt:  # It may have struck just before the bus was unlocked.
            self._unlock()
            raise

    def start_afresh(self) -> None:
        # configure() does nothing unless a setting differs, though the system clock may have moved.
        self._try_out(self._baudrate - 1)

    def switch_to_gpio(self) -> None:
        self.finish()

    def deinit(self) -> None:
        self.finish()

    def _try_out(self, baudrate: int) -> None:
        try:
            self._lock()
            self._spi.configure(baudrate=baudrate, polarity=0, phase=0, bits=8)
        finally:
            self.finish()

    def _lock(self) -> None:
        if not self._locked:  # A read-back from a thread does not wait for its turn.
            take_lock(self._spi, self._try_lock, "SPI")
            self._locked = True

    def _unlock(self) -> None:
        if self._locked:
            self._locked = False
            self._spi.unlock()
