"""A chain on an SPI of its own: in hardware, or bit-banged on any three pins."""

from ..ports import load
from .base import Link

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..ports.contract import SPI


class SPILink(Link):
    """Hardware SPI that the link owns. `sin` and `sclk` must be pins that SPI can use.

    For the TLC59482's commands, which are not whole bytes, it takes them back as GPIO.
    `spi_id` picks the peripheral on MicroPython. `sout` is any input pin.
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
        super().__init__(baudrate, (lat, sclk, sin), sout)
        self._bus: SPI = load("spi").Bus(self._outputs, self._baudrate, self._claim, True, spi_id)
        # The port sends the whole frame, as each call on the way would cost half a row's time.
        self.send_rows = self._bus.send_rows  # type: ignore[method-assign]
        self._command = self.command
        self.open()

    def _lay_out(self, rows: int, size: int) -> "tuple[bytearray, int, int]":
        layout = super()._lay_out(rows, size)
        self.command = self._command  # type: ignore[method-assign]
        if self._bus.attach(self._rows, self._edges) and self._edges:
            self.send = self._bus.send
            self.command = getattr(self._bus, "command", self._command)  # type: ignore[method-assign]
        return layout

    def _lend(self) -> None:
        if not self._bus.lends:
            raise ValueError(
                "this SPI cannot lend its pins for commands or read-back: "
                "use SharedSPILink with aux_sclk=, or BitBangLink"
            )
        super()._lend()


class BitBangLink(Link):
    """Any pins on any runtime, clocked by the firmware's C bit-banger where it can be used."""

    def __init__(self, *, sin: "Any", sclk: "Any", lat: "Any", sout: "Any" = None) -> None:
        super().__init__(500_000, (lat, sclk, sin), sout)
        self._bus: SPI = load("spi").Bus(self._outputs, self._baudrate, self._claim, False, None)
        self.open()

    def _lay_out(self, rows: int, size: int) -> "tuple[bytearray, int, int]":
        layout = super()._lay_out(rows, size)
        self._bus.attach(self._rows, self._edges)
        self._heads = [row[:-1] for row in self._rows]
        if self._bus.fast and not self._edges:
            self.send = self._bus.send_rows
        return layout

    def send_rows(self) -> None:
        self._lend()
        write = self._bus.write_lent
        start = len(self._heads[0]) if write else 0
        # Chips that count edges get one under LAT with each row, as other drivers give them.
        edges = 1 if self._edges else 0
        for i in range(len(self._rows)):
            if write:
                write(self._heads[i])
            self._shift(self._rows[i], start, edges)
