"""`BitBangLink`'s wires on MicroPython."""

from .spi import SPIWires

if False:  # for type checkers: MicroPython has no typing module
    from ...links import Layout
    from ..contract import Buffer


class BitBangWires(SPIWires):
    """Bytes go by the firmware's SoftSPI, or by Python if a pin is a stand-in."""

    def open(self) -> None:
        if self.sclk.native and self.sin.native:
            self._open_in_software()
        else:
            self._write = self.shift_by_gpio = self._shift_from_python
            self.switch_to_gpio()

    def lay_out(self, rows: int, size: int, final_command: int) -> "Layout":
        layout = super().lay_out(rows, size, final_command)
        self._row_heads = [row[:-1] for row in self.rows]  # each but for its last byte
        return layout

    def send_rows(self) -> None:
        # Chips that take commands get one SCLK edge under LAT with each row. No edge is allowed
        # too, but this is what other drivers send, so users have a well-trodden path.
        self.take_pins()
        self.switch_to_gpio()
        for i in range(len(self.rows)):
            self._write(self._row_heads[i])
            self.shift_and_latch(self.rows[i][-1], 8, 1)

    def _shift_from_python(self, data: "Buffer") -> None:
        sin, sclk = self.sin.write, self.sclk.write
        for at in range(len(data)):
            for shift in range(7, -1, -1):
                sin(data[at] >> shift & 1)
                sclk(1)
                sclk(0)
