"""A chain on any three pins."""

from ..ports import load
from .base import Link

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..ports.contract import SPI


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
