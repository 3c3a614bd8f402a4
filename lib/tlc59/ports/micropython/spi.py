"""`SPILink`'s wires on MicroPython: for an ESP32 as they stand, and the base of the others."""

import machine

from ...links.base import Wires
from .. import spi_baudrate
from .gpio import OUT, RP2, known_pins

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable
    from typing import Any

    from ..contract import Buffer

_spi_users: "dict[object, SPIWires]" = {}  # by LAT, so that a forgotten link is replaced


class SPIWires(Wires):
    """Rows go by an SPI, which links on one SCLK share. See `Wires` for the methods."""

    _SPI_IDS = 1, 2

    lat: "Any"
    sclk: "Any"
    sin: "Any"
    _write: "Callable[[Buffer], object]"
    _software_write: "Callable[[Buffer], object]"

    def __init__(
        self, baudrate: int, outputs: "list[Any]", sout: object, spi_id: "int | None" = None
    ) -> None:
        super().__init__(baudrate, outputs, sout)
        self._spi_baudrate = spi_baudrate(self.baudrate)
        self._wanted_id = spi_id
        self._spi: Any = None  # the hardware SPI, if there is one
        self._ready = False  # Whether the pins are ours, LAT is low, and `_write` will work.
        self.rows = []

    def open(self) -> None:
        self._take_a_free_spi()
        self._open_in_software()
        if self._spi:
            self._write = self._spi.write
        if not RP2:
            # An ESP32's SPI outlives a soft reset. When it is set up anew it makes inputs of the
            # pins that it had before, whoever has them now, and nothing says which those were.
            for pin in known_pins:
                if pin.user and pin.native:
                    pin.user.reclaim()

    def close(self) -> None:
        self._ready = False
        self._spi = None
        for lat, wires in list(_spi_users.items()):
            # A link on this SCLK that never had a driver has been forgotten.
            if wires is self or (wires.sclk is self.sclk and not wires.rows):
                del _spi_users[lat]

    def start_afresh(self) -> None:
        self._ready = False

    def switch_to_gpio(self) -> None:
        self._ready = False
        if self._spi and not RP2:  # An ESP32's SPI gives its pins up in no other way.
            self._spi.deinit()
        self.sclk.io.init(OUT, value=0)
        self.sin.io.init(OUT, value=0)
        self.sclk.user = self.sin.user = self

    reclaim = switch_to_gpio

    def shift_by_gpio(self, data: "Buffer") -> None:
        self._software_write(data)

    def send_rows(self) -> None:
        if not self._ready:
            self._get_ready()
        write, lat = self._write, self.lat.write
        for row in self.rows:
            write(row)
            lat(1)
            lat(0)

    def send_only_row(self) -> None:
        if not self._ready:
            self._get_ready()
        lat = self.lat.write
        self._write(self._first_row)
        lat(1)
        lat(0)

    def _get_ready(self) -> None:
        self.take_pins()
        if self._spi:
            self._connect_spi()
        else:
            self.switch_to_gpio()  # If an exception left SCLK high, the chips would miss an edge.
        self._ready = True

    def _connect_spi(self) -> None:
        self._spi.init(baudrate=self._spi_baudrate, sck=self.sclk.io, mosi=self.sin.io)
        self.sclk.user = self.sin.user = self

    def _open_in_software(self) -> None:
        # SoftSPI insists on a MISO, and makes it an input. It is given SIN, which we take back.
        spi = machine.SoftSPI(500_000, sck=self.sclk.io, mosi=self.sin.io, miso=self.sin.io)
        self._write = self._software_write = spi.write
        self.switch_to_gpio()

    def _take_a_free_spi(self) -> None:
        """Take an SPI. If there is none for these pins, raise ValueError before driving any."""
        cause: object = "in use"
        for spi_id in self._SPI_IDS if self._wanted_id is None else (self._wanted_id,):
            for other in _spi_users.values():
                is_apart = other.sclk is not self.sclk and other.lat is not self.lat
                if is_apart and other._id == spi_id:
                    break  # A different chain has it, on a different SCLK.
            else:
                try:
                    self._take_spi(spi_id)
                    return
                except ValueError as error:
                    cause = error
        raise ValueError(
            "no free hardware SPI for sin=%s, sclk=%s (%s); BitBangLink takes any pins"
            % (self.sin.name, self.sclk.name, cause)
        )

    def _take_spi(self, spi_id: int) -> None:
        sclk, sin = self.sclk.io, self.sin.io
        self._spi = machine.SPI(spi_id, self._spi_baudrate, sck=sclk, mosi=sin, miso=None)
        self._id: int = spi_id
        _spi_users[self.lat] = self
