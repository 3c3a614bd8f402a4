"""`BitBangLink`'s wires on CircuitPython and Blinka."""

from .gpio import BLINKA
from .spi import SPIWires

try:
    import bitbangio
except ImportError:  # Small builds leave it out.
    bitbangio = None


class BitBangWires(SPIWires):
    """A frame of one row goes by a `bitbangio.SPI` if there can be one, and all else by Python."""

    def open(self) -> None:
        self._has_spi = bitbangio and not BLINKA and self.sclk.native and self.sin.native
        if self._has_spi:
            self._new_spi = bitbangio.SPI
            super().open()
        else:
            for pin in self.lat, self.sclk, self.sin:
                pin.hold()
            self.switch_to_gpio()

    def send_rows(self) -> None:
        if self._has_spi and not self.final_command:
            super().send_rows()
            return
        self.take_pins()
        self.switch_to_gpio()
        # Chips that take commands get one SCLK edge under LAT with each row. No edge is allowed
        # too, but this is what other drivers send, so users have a well-trodden path.
        for row in self.rows:
            self.shift_and_latch(row, 1 if self.final_command else 0)
