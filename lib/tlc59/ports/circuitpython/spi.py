"""`SPILink`'s wires on CircuitPython and Blinka."""

import busio

from ...links.gpio_wires import GPIOWires
from .. import is_espressif
from .gpio import BLINKA, system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

    from ..contract import Buffer

if BLINKA:
    from . import blinka


class SPIWires(GPIOWires):
    """Rows go by a `busio.SPI`, whose lock is kept between frames. See `Wires` for the methods.

    An SPI object keeps its pins to itself. So using them as GPIOs ends it, and the next frame makes
    a new one. The firmware chooses the hardware, so `wanted_id` is not used.
    """

    lat: "Any"
    sclk: "Any"
    sin: "Any"

    def __init__(self, baudrate: int, outputs: "list[Any]", sout: object) -> None:
        super().__init__(baudrate, outputs, sout)
        self._spi: Any = None
        self._system_clock = system_clock()
        # An ESP32's bus waits for its lock before it ends: for ever, if a program left it locked.
        self._keeps_lock = not is_espressif()

    def open(self) -> None:
        if BLINKA:
            self.no_gpio = blinka.why_spi_is_no_gpio(self.sclk)
        self.lat.hold()  # Only claiming a pin tells whether it is in use. That leaves it an input.
        self._set_spi_up()
        self._unlock()

    def close(self) -> None:
        self._unlock()
        if self._spi:
            spi, self._spi = self._spi, None
            spi.deinit()

    def start_afresh(self) -> None:
        self._unlock()
        if self._system_clock != system_clock():
            self.close()  # configure() would see no change.
            self._system_clock = system_clock()

    def switch_to_gpio(self) -> None:
        if self.no_gpio:
            self._unlock()
        else:
            self.close()
            self.sclk.drive(0)
            self.sin.drive(0)

    def shift_by_gpio(self, data: "Buffer") -> None:
        # An SPI object would be quicker. But SCLK floats as it changes hands, and one stray clock
        # would move every bit that had been shifted.
        sclk, sin = self.sclk.io, self.sin.io
        level = -1  # that of SIN, which is written only when it changes
        for at in range(len(data)):
            byte = data[at]
            for shift in range(7, -1, -1):
                if byte >> shift & 1 != level:
                    sin.value = level = byte >> shift & 1
                sclk.value = True
                sclk.value = False

    def send_rows(self) -> None:
        try:
            if not self._ready:
                self.take_pins()
                self._set_spi_up()
                self._ready = True
            write, lat = self._write, self.lat.io
            for row in self.rows:
                write(row)
                lat.value = True
                lat.value = False
        finally:
            if not self._keeps_lock:
                self._unlock()

    def send_only_row(self) -> None:
        if not self._ready:
            self.send_rows()
            return
        lat = self.lat.io
        self._write(self._first_row)
        lat.value = True
        lat.value = False

    def _set_spi_up(self) -> None:
        if not self._spi:
            spi = self._new_spi(self.sclk.hand_over(), self.sin.hand_over())
            self._spi, self._write = spi, spi.write
            if BLINKA:
                blinka.mend_outputs_after_opening_spi(self.sclk)
        self._spi.try_lock()
        self._spi.configure(baudrate=self.spi_baudrate)

    def _new_spi(self, sclk: "Any", sin: "Any") -> "Any":
        try:
            return busio.SPI(sclk, sin)
        except ValueError as cause:
            raise ValueError(
                "no free hardware SPI for sin=%s, sclk=%s (%s); BitBangLink takes any pins"
                % (sin, sclk, cause)
            ) from None

    def _unlock(self) -> None:
        self._ready = False
        if self._spi:
            self._spi.unlock()
