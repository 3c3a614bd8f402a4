"""A chain on a hardware SPI of its own."""

from ..ports import load
from ..repl import lists_inherited_members
from .own_pins import OwnPinsLink

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

    from ..ports.contract import SPI
    from .base import Layout


@lists_inherited_members
class SPILink(OwnPinsLink):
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
        spi_id: "int | None" = None,
    ) -> None:
        super().__init__(baudrate, sin, sclk, lat, sout)
        port = load("spi")
        self._bus: SPI = port.hardware_bus(self._outputs, self._baudrate, self._claim.take, spi_id)
        self.take_hardware()

    def frame_sender(self) -> "Callable[[], None]":
        """Return the bus's own function if a frame is just one row, to save two calls."""
        return self.send_frame if self._final_command else self._bus.send_only_row

    def send_frame(self) -> None:
        """Send the rows, and then the final command if there is one."""
        self._bus.send_rows()
        if self._final_command:
            self.send_command(self._final_command)

    def send_rows(self) -> None:
        """Shift each row by SPI, and pulse LAT after it."""
        self._bus.send_rows()

    # SPI clocks only in eights, so some or all of a command goes by GPIO.

    def send_command(self, edges: int) -> None:
        """Send a command that has no data."""
        if self._bus.sends_commands:
            self._bus.send_command(edges)
        else:
            super().send_command(edges)

    def send_data_command(self, edges: int, data: bytearray) -> None:
        """Send a command and its data."""
        if self._bus.sends_commands:
            self._bus.send_data_command(edges, self._all_but_last_word(data), data)
        else:
            super().send_data_command(edges, data)

    def check_readable(self) -> None:
        """Raise ValueError if the link was not given SOUT, or cannot clock by GPIO."""
        super().check_readable()
        self._check_pins_can_be_gpio()

    def _lay_out(self, rows: int, size: int) -> "Layout":
        if self._final_command:
            self._check_pins_can_be_gpio()
        layout = super()._lay_out(rows, size)
        self._bus.attach(self._rows)
        return layout

    def _check_pins_can_be_gpio(self) -> None:
        if not self._bus.pins_can_be_gpio:
            raise ValueError(
                "this SPI's pins cannot be GPIOs, as commands and read-back need: "
                "use SharedSPILink with aux_sclk=, or BitBangLink"
            )
