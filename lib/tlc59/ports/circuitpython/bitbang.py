"""`BitBangLink`'s wires on CircuitPython and Blinka."""

from .gpio import BLINKA
from .spi import SPIWires

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

    from ...links import Layout

try:
    import bitbangio
except ImportError:  # Small builds leave it out.
    bitbangio = None


class BitBangWires(SPIWires):
    """A frame of one row goes by a `bitbangio.SPI` if there can be one, and all else by Python."""

    def open(self) -> None:
        self._has_spi = bitbangio and not BLINKA and self.sclk.native and self.sin.native
        if self._has_spi:
            super().open()
        else:
            for pin in self.lat, self.sclk, self.sin:
                pin.hold()
            self.switch_to_gpio()

    def lay_out(self, rows: int, size: int, final_command: int) -> "Layout":
        layout = super().lay_out(rows, size, final_command)
        self._row_heads = [row[:-1] for row in self.rows]  # each but for its last byte
        return layout

    def send_rows(self) -> None:
        if self._has_spi and not self.final_command:
            super().send_rows()
            return
        self.take_pins()
        self.switch_to_gpio()
        for i in range(len(self.rows)):
            if self.final_command:
                # Such chips get one SCLK edge under LAT with each row. No edge is allowed too, but
                # this is what other drivers send, so users have a well-trodden path.
                self.shift_by_gpio(self._row_heads[i])
                self.shift_and_latch(self.rows[i][-1], 8, 1)
            else:
                self.shift_by_gpio(self.rows[i])
                self.lat.write(1)
                self.lat.write(0)

    def _new_spi(self, sclk: "Any", sin: "Any") -> "Any":
        return bitbangio.SPI(sclk, sin)
