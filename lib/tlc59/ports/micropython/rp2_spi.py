"""`SPILink`'s wires on an RP2, under MicroPython."""

import sys
from struct import pack_into

from machine import Pin
from micropython import const

from . import spi
from .gpio import OUT, pins_switched_to

# A GPIO's number fixes its SPI, by bit 3, and its role there, by bits 1 and 0.
_SPI_AND_ROLE = const(0b1011)
_SCK = const(2)
_MOSI = const(3)

_ALT, _ALT_SPI = Pin.ALT, Pin.ALT_SPI


class SPIWires(spi.SPIWires):
    """An RP2 switches a pin between SPI and GPIO in one step, and so with no stray edge.

    That lets it mix the two within one command, which is much quicker than GPIO alone.
    """

    _SPI_IDS = 0, 1

    def open(self) -> None:
        self._last_byte = bytearray(1)
        super().open()

    def send_command(self, edges: int) -> None:
        if not self._spi:
            return super().send_command(edges)
        if not self._ready:
            self._get_ready()
        sclk = self.sclk.io
        self._ready = False
        self.lat.write(1)
        if edges >= 8:
            self._write(self._last_byte)
        sclk.init(OUT, value=0)
        for _ in range(edges % 8):
            sclk(1)
            sclk(0)
        self.lat.write(0)
        sclk.init(_ALT, alt=_ALT_SPI)
        self._ready = True

    def send_data_command(self, edges: int, data: bytearray) -> None:
        if not self._spi:
            return super().send_data_command(edges, data)
        if not self._ready:
            self._get_ready()
        self._ready = False
        pack_into(self._leading_format, self._leading_bytes, 0, data)  # A slice would take heap.
        self._write(self._leading_bytes)
        # LAT rises within the last byte but one, so only that byte is clocked by GPIO.
        self.sclk.io.init(OUT, value=0)
        self.sin.io.init(OUT)
        self.shift_into_lat(data[-2], 8, edges - 8)
        self._give_pins_to_spi()
        self._last_byte[0] = data[-1]
        self._write(self._last_byte)
        self.lat.write(0)
        self._ready = True

    def _connect_spi(self) -> None:
        self._spi.init(baudrate=self._spi_baudrate)
        self._give_pins_to_spi()

    def _give_pins_to_spi(self) -> None:
        self.sclk.io.init(_ALT, alt=_ALT_SPI)
        self.sin.io.init(_ALT, alt=_ALT_SPI)

    def _take_spi(self, spi_id: int) -> None:
        """Take the SPI, unless the program has it on other pins. Then we stay in software."""
        sck, mosi = spi_id << 3 | _SCK, spi_id << 3 | _MOSI
        if self.sclk.gpio & _SPI_AND_ROLE != sck or self.sin.gpio & _SPI_AND_ROLE != mosi:
            raise ValueError("bad pins")
        if self._wanted_id is None:
            for gpio in pins_switched_to("SPI"):
                if gpio != self.sclk.gpio and gpio & _SPI_AND_ROLE == sck:
                    return
        if sys.implementation.version < (1, 25):
            from .default_miso import MisoPinsKept

            with MisoPinsKept():
                super()._take_spi(spi_id)
        else:
            super()._take_spi(spi_id)
