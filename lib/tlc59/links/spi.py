"""A chain on a hardware SPI of its own, and the frame of any link that shifts whole bytes."""

from ..ports import load
from . import Link, Wires

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from . import Layout


class SPILink(Link):
    """A link that takes a hardware SPI for itself.

    A pin is a GPIO number or one of the runtime's pin objects.

    Args:
        sin: The pin wired to the first chip's SIN. It must be one that an SPI can use as MOSI.
        sclk: The pin wired to every chip's SCLK. It must be one that the same SPI can use as SCK.
        lat: The pin wired to every chip's LAT.
        sout: The pin wired to the last chip's SOUT, if you want to read the chain. Any will do.
        baudrate: The highest rate for SCLK in Hz, from 10,000 to 35,000,000.
        spi_id: On MicroPython, the number of the SPI to take. With None, the link chooses.

    Raises:
        TypeError: An argument is of the wrong type.
        ValueError: `baudrate` is out of range. Or a pin does not exist, cannot be used or is given
            twice, or the pins have no free SPI.
    """

    def __init__(
        self,
        *,
        sin: "Any",
        sclk: "Any",
        lat: "Any",
        sout: "Any" = None,
        baudrate: int = 10_000_000,
        spi_id: int | None = None,
    ) -> None:
        # That is rp2_spi.py on an RP2 under MicroPython, and otherwise the runtime's spi.py.
        wires = load(load("gpio").SPI_MODULE).SPIWires(baudrate, [lat, sclk, sin], sout)
        wires.wanted_id = spi_id
        wires.sclk.check_native()
        wires.sin.check_native()
        super().__init__(wires)


class ByteWires(Wires):
    """Wires that shift each row as plain bytes, and have sent it by the time that they return."""

    final_command = 0  # The command that ends a frame. It is 0 if the chips take no commands.
    rows: "Any" = ()  # of the frame, once there is one
    wanted_id: int | None = None  # the SPI that the user named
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
