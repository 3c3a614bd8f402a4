"""`SharedSPILink`'s wires on MicroPython, on the user's `machine.SPI` or `SoftSPI`."""

import machine

from ...links.shared_wires import SharedWires
from .gpio import RP2

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

_MSB = machine.SPI.MSB


class SharedSPIWires(SharedWires):
    """MicroPython's buses have no lock, and this one is set up again for every transfer."""

    def __init__(self, spi: "Any", baudrate: int, lat: object, aux_sclk: object) -> None:
        super().__init__(spi, baudrate, lat, aux_sclk)
        if type(spi) is not machine.SPI:
            from ..stand_ins import check_methods

            methods = "write_readinto write init"
            check_methods(spi, methods, "spi must be like a machine.SPI")
        self._takes_bits = self._takes_firstbit = True

    def keep_off(self, pin: "Any") -> None:
        # Other than on an RP2, each init() makes MISO an input, even if it is only the default.
        if not RP2 and "miso=%d)" % pin.gpio in str(self._spi):
            self._spi.init(miso=None)

    def open(self) -> None:
        """Find out what init() takes. A bus lacks an argument only if that setting is fixed."""
        try:
            self._begin(self.spi_baudrate, 0)
        except TypeError:  # A SoftSPI has no `bits`, and nor has a SAMD's or an ESP8266's SPI.
            self._takes_bits, self._reads_from_high = False, 1
            try:
                self._begin(self.spi_baudrate, 0)
            except TypeError:  # An ESP8266's has no `firstbit` either.
                self._takes_firstbit = False
                self._begin(self.spi_baudrate, 0)

    def close(self) -> None:
        pass

    def _begin(self, baudrate: int, high: int) -> None:
        if self._takes_bits:
            self._spi.init(baudrate=baudrate, polarity=high, phase=high, firstbit=_MSB, bits=8)
        elif self._takes_firstbit:
            self._spi.init(baudrate=baudrate, polarity=high, phase=high, firstbit=_MSB)
        else:
            self._spi.init(baudrate=baudrate, polarity=high, phase=high)
