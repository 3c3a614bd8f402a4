"""A chain on an SPI bus that other devices use too."""

from ..ports import load
from .base import Link

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..ports.contract import Pin, SharedSPI
    from .base import Owner


class SharedSPILink(Link):
    """Your own `machine.SPI` or `busio.SPI`, set to mode 0 and `baudrate` before each frame.

    The TLC59482's commands are not whole bytes, so it needs `aux_sclk`: a GPIO wired straight to
    SCLK, which overrides the bus's SCK, wired through a resistor. SOUT is read through MISO.
    """

    def __init__(
        self, spi: "Any", *, lat: "Any", baudrate: int = 10_000_000, aux_sclk: "Any" = None
    ) -> None:
        super().__init__(baudrate, (lat,), aux_sclk)
        self._spi = spi
        self.clock = id(spi)
        self._bus: SharedSPI = load("spi").Shared(spi, self._baudrate)
        for pin in self._pins:
            if pin:
                self._bus.spare(pin)
        self.open()

    def open(self) -> None:
        super().open()
        self._rest()

    def attach(
        self, owner: "Owner", rows: int, size: int, edges: int, max_baudrate: int, pin: "Pin | None"
    ) -> "tuple[bytearray, int, int]":
        if edges and not self._optional:
            raise ValueError(
                "this chip's commands are not whole SPI bytes: "
                "wire a second GPIO to SCLK and pass it as aux_sclk="
            )
        if pin:
            self._bus.spare(pin)
        layout = super().attach(owner, rows, size, edges, max_baudrate, pin)
        self._stream = stream = memoryview(bytearray(size if edges else 0))
        self._parts = stream[:-1], stream[-1:]
        return layout

    def _send(self) -> None:
        self.send_rows(self._edges)

    def send_rows(self, edges: int = 0) -> None:
        lat = self._lat.write
        if self._held and not self._optional:
            lat(0)
        else:
            self._rest()
        try:
            write = self._bus.start()
            for row in self._rows:
                write(row)
                lat(1)
                lat(0)
            if edges:
                self._override(edges)
        finally:
            self._bus.finish()
            if edges:
                self._rest()
            else:
                lat(0)  # or the bus's other traffic would be a command

    def command(self, edges: int, data: "bytearray | None" = None) -> None:
        self._rest()
        try:
            write = self._bus.start()
            if data:
                # LAT covers the last byte, and aux_sclk gives the other clocks, so the stream ends
                # that many bits early. What they shift in is arbitrary: the word must not use it.
                stream, early = self._stream, edges - 8
                bits = 0
                for at in range(len(data)):
                    bits = bits << 8 & 0xFF00 | data[at]
                    stream[at] = bits >> early & 0xFF
                write(self._parts[0])
            if edges > 7:
                self._lat.write(1)
                write(self._parts[1])
            self._override(edges & 7)
        finally:
            self._bus.finish()
            self._rest()

    def exchange(self, edges: int, data: bytearray) -> None:
        self._rest()
        try:
            self._bus.start(1_000_000)  # SOUT lags SCLK by up to 35 ns, so read slowly
            if edges:
                self._override(edges)
                self._rest()
            self._spi.write_readinto(bytes(data), data)
        finally:
            self._bus.finish()
            self._rest()

    def _rest(self) -> None:
        """Leave the chain deaf to the bus's other traffic, and SCLK to the bus."""
        if not self._held:
            self._claim()
        self._lat.write(0)
        if self._optional:
            self._optional.listen()

    def _override(self, edges: int) -> None:
        aux = self._optional
        if aux:
            aux.drive(0)
            self._tick(aux, edges)
