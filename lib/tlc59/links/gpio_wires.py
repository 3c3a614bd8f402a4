"""Commands one GPIO write at a time, as an SPI clocks only in eights."""

from .byte_wires import ByteWires

if False:  # for type checkers: a board has no typing module
    from typing import Any


class GPIOWires(ByteWires):
    """The base of the wires that have no quicker way to send a command."""

    shift_by_gpio: "Any"  # A subclass supplies this, to shift bytes after `switch_to_gpio()`.

    def send_command(self, edges: int) -> None:
        """Send a command that has no data."""
        self.take_pins()
        self.switch_to_gpio()
        write = self.sclk.write
        self.lat.write(1)
        for _ in range(edges):
            write(1)
            write(0)
        self.lat.write(0)

    def send_data_command(self, edges: int) -> None:
        """Shift `command_data`, with LAT high for its last `edges`."""
        self.take_pins()
        self.switch_to_gpio()
        self.shift_by_gpio(self._all_but_last_word)
        self.shift_and_latch(self.command_data[-2] << 8 | self.command_data[-1], 16, edges)

    def shift_and_latch(self, value: int, bits: int, edges: int) -> None:
        """Shift `bits` bits of `value`, highest first, with LAT high for the last `edges`."""
        write = self.sclk.write
        for bits_left in range(bits, 0, -1):
            if bits_left == edges:
                self.lat.write(1)
            self.sin.write(value >> (bits_left - 1) & 1)
            write(1)
            write(0)
        self.lat.write(0)
