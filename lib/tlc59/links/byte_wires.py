"""The frame of any link that shifts whole bytes, which is every link but `PIOLink`."""

from . import Wires

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from . import Layout


class ByteWires(Wires):
    """Wires that shift each row as plain bytes, and have sent it by the time that they return."""

    final_command = 0  # The command that ends a frame. It is 0 if the chips take no commands.
    rows: "Any" = ()  # of the frame, once there is one
    wanted_id: int | None  # the SPI that the user named
    _ready = False  # Whether the pins are ours, LAT is low, and the SPI is set up.

    def lay_out(self, rows: int, size: int, final_command: int) -> "Layout":
        """Make the frame that a driver stores its levels in: `rows` rows of `size` bytes."""
        if final_command:
            if self.no_gpio:
                raise ValueError(self.no_gpio)
            self.command_data = bytearray(size)
            self._all_but_last_word = memoryview(self.command_data)[:-2]
        self.final_command = final_command
        frame = bytearray(rows * size)
        self.rows = [memoryview(frame)[at : at + size] for at in range(0, len(frame), size)]
        self._first_row = self.rows[0]
        return frame, 0, size

    def send_frame(self) -> None:
        """Send the rows, and then the final command."""
        self.send_rows()
        self.send_command(self.final_command)

    def wait_until_sent(self) -> None:
        """There is nothing to wait for."""

    def start_afresh(self) -> None:
        """Assume nothing at the next transfer: LAT may be high, or the system clock changed."""
        self._ready = False
