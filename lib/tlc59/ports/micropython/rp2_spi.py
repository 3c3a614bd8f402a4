"""`SPILink`'s wires on an RP2, under MicroPython."""

import sys

from machine import SPI, Pin

from ...links.byte_wires import ByteWires
from .gpio import OUT, pins_switched_to

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

ALT, ALT_SPI = Pin.ALT, Pin.ALT_SPI


class SPIWires(ByteWires):
    """An RP2 switches a pin between SPI and GPIO in one step, and so with no stray edge.

    That lets it mix the two within one command. `spi_id` is None if the SPI is in software.
    """

    sclk: "Any"
    sin: "Any"

    def open(self) -> None:
        sclk, sin = self.sclk, self.sin
        spi_id = sclk.gpio >> 3 & 1  # Bits 1 and 0 then give the pin's role: 2 is SCK, and 3 MOSI.
        is_only_link = len(self._latest_users) == len(self.outputs)
        if (
            sclk.gpio & 0b11 == 2
            and sin.gpio & 0b1011 == spi_id << 3 | 3
            and self.wanted_id in (None, spi_id)
            and is_only_link
            and not pins_switched_to("SPI")
            and sys.implementation.version >= (1, 25)
        ):
            self._spi = SPI(spi_id, self.baudrate, sck=sclk.io, mosi=sin.io, miso=None)
        else:
            from .spi_choice import take_a_free_spi

            self._spi, spi_id = take_a_free_spi(self)
        self.spi_id, self._write = spi_id, self._spi.write
        self._last_byte = bytearray(1)
        self.switch_to_gpio()

    close = ByteWires.start_afresh  # An RP2's SPI has no owner, so there is nothing to free.

    def switch_to_gpio(self) -> None:
        self._ready = False
        self.sclk.io.init(OUT, value=0)
        self.sin.io.init(OUT, value=0)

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

    def send_command(self, edges: int) -> None:
        if not self._ready:
            self._get_ready()
        sclk = self.clock.io
        self._ready = False
        self.lat.write(1)
        if edges >= 8:
            self._write(self._last_byte)
        sclk.init(OUT, value=0)
        for _ in range(edges % 8):
            sclk(1)
            sclk(0)
        self.lat.write(0)
        if self.spi_id is not None:
            sclk.init(ALT, alt=ALT_SPI)
        self._ready = True

    def send_data_command(self, edges: int) -> None:
        if not self._ready:
            self._get_ready()
        self._write(self._all_but_last_word)
        # LAT rises within the last byte but one, so only that byte is clocked by GPIO.
        self.switch_to_gpio()
        sclk, sin = self.clock.io, self.sin.io
        for bits_left in range(16, 8, -1):
            if bits_left == edges:
                self.lat.write(1)
            sin(self.command_data[-2] >> (bits_left - 9) & 1)
            sclk(1)
            sclk(0)
        self._give_pins_to_spi()
        self._last_byte[0] = self.command_data[-1]
        self._write(self._last_byte)
        self.lat.write(0)
        self._ready = True

    def _get_ready(self) -> None:
        self.take_pins()
        if self.spi_id is None:
            self.switch_to_gpio()  # If an exception left SCLK high, the chips would miss an edge.
        else:
            self._spi.init(baudrate=self.baudrate)
            self._give_pins_to_spi()
        self._ready = True

    def _give_pins_to_spi(self) -> None:
        if self.spi_id is not None:
            self.sclk.io.init(ALT, alt=ALT_SPI)
            self.sin.io.init(ALT, alt=ALT_SPI)
