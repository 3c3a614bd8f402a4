"""`SPILink`'s wires on CircuitPython and Blinka."""

import busio

from ...links.byte_wires import ByteWires
from .. import is_espressif
from .gpio import BLINKA, system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

    from ..contract import Buffer


class SPIWires(ByteWires):
    """Rows go by a `busio.SPI`, whose lock is kept between frames. See `Wires` for the methods.

    An SPI object keeps its pins to itself. So using them as GPIOs ends it, and the next frame makes
    a new one. The firmware chooses the hardware, so `wanted_id` is not used.
    """

    lat: "Any"
    sclk: "Any"
    sin: "Any"
    _new_spi: "Any" = busio.SPI  # given SCK and MOSI

    def __init__(self, baudrate: int, outputs: "list[Any]", sout: object) -> None:
        super().__init__(baudrate, outputs, sout)
        self._spi: Any = None
        self.spi_baudrate = self.baudrate
        self._system_clock = system_clock()
        self._keeps_lock = True
        if is_espressif():
            from ..espressif import spi_baudrate

            self.spi_baudrate = spi_baudrate(self.baudrate)
            # Its bus waits for its lock before it ends: for ever, if a program left it locked.
            self._keeps_lock = False

    def open(self) -> None:
        if BLINKA:
            from .blinka import adapt_spi

            adapt_spi(self)
        self.lat.hold()  # Only claiming a pin tells whether it is in use. That leaves it an input.
        self._set_spi_up()
        if BLINKA or getattr(self._spi, "frequency", 0) > self.baudrate:
            from .limits import adapt_spi

            adapt_spi(self)
        self._unlock()

    def close(self) -> None:
        self._ready = False
        if self._spi:
            self._spi.unlock()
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

    def send_command(self, edges: int) -> None:
        self.take_pins()
        self.switch_to_gpio()
        lat, clock = self.lat.io, self.clock.io
        lat.value = True
        for _ in range(edges):
            clock.value = True
            clock.value = False
        lat.value = False

    def send_data_command(self, edges: int) -> None:
        self.take_pins()
        self.switch_to_gpio()
        self.shift_and_latch(self.command_data, edges)

    def shift_and_latch(self, data: "Buffer", edges: int) -> None:
        """Shift `data` by GPIO, with LAT high for its last `edges`, or else pulsed after it."""
        # An SPI object would be quicker. But SCLK floats as it changes hands, and one stray clock
        # would move every bit that had been shifted.
        lat, clock = self.lat.io, self.clock.io
        sin = self.sin.io
        level = -1  # that of SIN, which is written only when it changes
        rise = edges - 1 - 8 * len(data)  # the bit at which LAT rises, counted as `shift` is
        for byte in data:
            rise += 8
            for shift in b"\7\6\5\4\3\2\1\0":  # This is quicker than a range.
                if shift == rise:
                    lat.value = True
                if byte >> shift & 1 != level:
                    sin.value = level = byte >> shift & 1
                clock.value = True
                clock.value = False
        lat.value = True
        lat.value = False

    def send_rows(self) -> None:
        try:
            if not self._ready:
                self.take_pins()
                self._set_spi_up()
                self._ready = True
            lat = self.lat.io
            for row in self.rows:
                # An ESP32 skips a write if Ctrl-C is pending. The call of a method then raises it.
                self._write(row)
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
            try:
                spi = self._new_spi(self.sclk.hand_over(), self.sin.hand_over())
                self._spi, self._write = spi, spi.write
            except ValueError as cause:
                from .limits import spi_error

                raise spi_error(self, cause) from None
        self._spi.try_lock()
        self._spi.configure(baudrate=self.spi_baudrate)

    def _unlock(self) -> None:
        self._ready = False
        if self._spi:
            self._spi.unlock()
