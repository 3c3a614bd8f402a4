"""`SharedSPILink`'s wires on CircuitPython and Blinka, on the user's `busio` or `bitbangio` SPI."""

import busio

from ...links.shared_wires import SharedWires
from .gpio import BLINKA
from .locks import take_lock

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

try:
    from bitbangio import SPI as SoftwareSPI
except ImportError:  # Small builds leave it out.
    SoftwareSPI = None


class SharedSPIWires(SharedWires):
    """Each transfer takes the bus's lock. `SPIDevice` would not do, as it drives a chip select."""

    def __init__(self, spi: "Any", baudrate: int, lat: object, aux_sclk: object) -> None:
        super().__init__(spi, baudrate, lat, aux_sclk)
        if type(spi) is not busio.SPI:
            from ..stand_ins import check_methods

            methods = "write_readinto write configure try_lock unlock"
            check_methods(spi, methods, "spi must be like a busio.SPI")
        self._reads_from_high = int(SoftwareSPI is not None and isinstance(spi, SoftwareSPI))
        self._try_lock = spi.try_lock
        self._locked = False

    def keep_off(self, pin: "Any") -> None:
        pass  # The bus has claimed its pins, so none of them can be ours.

    def open(self) -> None:
        self._try_out(self.spi_baudrate)
        if BLINKA or (getattr(self._spi, "frequency", 0) or 0) > self.baudrate:
            from .limits import slow_spi

            slow_spi(self, self._try_out)

    def close(self) -> None:
        try:
            self._unlock()
        except KeyboardInterrupt:  # It may have struck just before the bus was unlocked.
            self._unlock()
            raise

    def start_afresh(self) -> None:
        # configure() does nothing unless a setting differs, though the system clock may have moved.
        self._try_out(self.spi_baudrate - 1)

    def _try_out(self, baudrate: int) -> None:
        try:
            self._begin(baudrate, 0)
        finally:
            self.close()

    def _begin(self, baudrate: int, high: int) -> None:
        if not self._locked:  # A read-back from a thread does not wait for its turn.
            take_lock(self._spi, self._try_lock, "SPI")
            self._locked = True
        self._spi.configure(baudrate=baudrate, polarity=high, phase=high, bits=8)

    def _unlock(self) -> None:
        if self._locked:
            self._locked = False
            self._spi.unlock()
