"""`SPILink`'s wires under MicroPython, on an ESP32. Any other board but an RP2 is treated alike."""

import machine

from ...links.byte_wires import ByteWires
from .gpio import OUT, known_pins

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any


class SPIWires(ByteWires):
    """Rows go by a hardware SPI, and a command's leading bytes by the firmware's SoftSPI.

    An SPI clocks only in eights, so the rest of a command goes one GPIO write at a time.
    """

    _spi: "Any" = None

    sclk: "Any"
    sin: "Any"
    spi_baudrate: int  # what `take_a_free_spi` asked the SPI for
    _write: "Any"
    shift_by_gpio: "Any"  # shifts bytes after `switch_to_gpio()`

    def open(self) -> None:
        from .spi_choice import take_a_free_spi

        self._spi, self.spi_id = take_a_free_spi(self)
        self._open_in_software()
        self._write = self._spi.write
        _reclaim_pins()

    def close(self) -> None:
        self._ready = False
        if self._spi:  # To set it for the first time could take heap.
            self._spi = None

    def switch_to_gpio(self) -> None:
        self._ready = False
        if self._spi:  # An ESP32's SPI gives its pins up in no other way.
            self._spi.deinit()
        self.sclk.io.init(OUT, value=0)
        self.sin.io.init(OUT, value=0)
        self.sclk.user = self.sin.user = self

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
        """Send a command that has no data."""
        self.take_pins()
        self.switch_to_gpio()
        write = self.clock.write
        self.lat.write(1)
        for _ in range(edges):
            write(1)
            write(0)
        self.lat.write(0)

    def send_data_command(self, edges: int) -> None:
        """Shift `command_data`, with LAT high for its last `edges`."""
        self.take_pins()
        self.switch_to_gpio()
        self.shift_by_gpio(self._all_but_last_word)
        self.shift_and_latch(self.command_data[-2] << 8 | self.command_data[-1], 16, edges)

    def shift_and_latch(self, value: int, bits: int, edges: int) -> None:
        """Shift `bits` bits of `value`, highest first, with LAT high for the last `edges`."""
        write = self.clock.write
        for bits_left in range(bits, 0, -1):
            if bits_left == edges:
                self.lat.write(1)
            self.sin.write(value >> (bits_left - 1) & 1)
            write(1)
            write(0)
        self.lat.write(0)

    def _get_ready(self) -> None:
        self.take_pins()
        if self._spi:
            self._spi.init(baudrate=self.spi_baudrate, sck=self.sclk.io, mosi=self.sin.io)
            self.sclk.user = self.sin.user = self
        else:
            self.switch_to_gpio()  # If an exception left SCLK high, the chips would miss an edge.
        self._ready = True

    def _open_in_software(self) -> None:
        # SoftSPI insists on a MISO, and makes it an input. It is given SIN, which we take back.
        sclk, sin = self.sclk.io, self.sin.io
        spi = machine.SoftSPI(min(self.baudrate, 500_000), sck=sclk, mosi=sin, miso=sin)
        self._write = self.shift_by_gpio = spi.write
        self.switch_to_gpio()


def _reclaim_pins() -> None:
    """Take back every pin that we are driving, with no change to one that was not lost.

    An ESP32's SPI outlives a soft reset. When it is set up anew it makes inputs of the pins that it
    had before, whoever has them now, and nothing says which those were.
    """
    for pin in known_pins:
        user: Any = pin.user
        if user is pin:
            pin.io.init(OUT)  # It keeps the level that it was last given.
        elif user in getattr(user, "running", ()):  # It is a PWM.
            # To stop it would drive the pin low, which on BLANK is a flash. A second machine.PWM
            # takes over the first one's channel as it runs, and from 1.26 routes the pin afresh.
            user.io = machine.PWM(pin.io, freq=user.wanted, duty_u16=user.duty)
        elif isinstance(user, SPIWires):
            user.switch_to_gpio()
