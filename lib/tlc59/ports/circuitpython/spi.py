"""The buses of `SPILink` and `BitBangLink` on CircuitPython and Blinka. See `SPI` in contract.pyi.

An SPI object keeps its pins to itself. So using them as GPIOs ends it, and the next frame makes a
new one.
"""

import busio

from ..boards import is_espressif, spi_baudrate
from .gpio import BLINKA, holders, system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..contract import Buffer
    from .gpio import Pin

try:
    import bitbangio
except ImportError:  # Small builds leave it out.
    bitbangio = None


def software_bus(
    pins: "Sequence[Pin]", baudrate: int, take_pins: "Callable[[], None]"
) -> "_PythonBus":
    """Return a bus that bit-bangs LAT, SCLK and SIN: in C where the firmware can."""
    _, sclk, sin = pins
    if bitbangio and not BLINKA and sclk.native and sin.native:
        return _BitbangioBus(pins, baudrate, take_pins)
    return _PythonBus(pins, baudrate, take_pins)


def hardware_bus(
    pins: "Sequence[Pin]", baudrate: int, take_pins: "Callable[[], None]", spi_id: object
) -> "_PythonBus":
    """Return a bus that uses a hardware SPI. The firmware chooses which, so `spi_id` is unused."""
    return _HardwareBus(pins, spi_baudrate(baudrate), take_pins)


class _PythonBus:
    """A bus that Python clocks, and the base of those that have an SPI object."""

    pins_can_be_gpio = True
    sends_commands = False

    def __init__(
        self, pins: "Sequence[Pin]", baudrate: int, take_pins: "Callable[[], None]"
    ) -> None:
        self._lat, self._sclk, self._sin = pins
        self._baudrate = baudrate
        self._take_pins = take_pins

    def open(self) -> None:
        self._check_pins_are_free()
        self.switch_to_gpio()

    def attach(self, rows: "Sequence[Buffer]") -> None:
        self._rows = rows
        self._first_row = rows[0]

    def send_rows(self) -> None:
        self._take_pins()
        self._lat.write(0)
        self.switch_to_gpio()
        for row in self._rows:
            self.shift_by_gpio(row)
            self._lat.write(1)
            self._lat.write(0)

    def send_only_row(self) -> None:
        self.send_rows()

    def switch_to_gpio(self) -> None:
        self._sclk.drive(0)
        self._sin.drive(0)

    def shift_by_gpio(self, data: "Buffer") -> None:
        # An SPI object would be quicker. But SCLK floats as it changes hands, and one stray clock
        # would move every bit that had been shifted.
        sclk, sin = self._sclk.io, self._sin.io
        level = -1  # that of SIN, which is written only when it changes
        for at in range(len(data)):
            byte = data[at]
            for shift in range(7, -1, -1):
                if byte >> shift & 1 != level:
                    sin.value = level = byte >> shift & 1
                sclk.value = True
                sclk.value = False

    def start_afresh(self) -> None:
        pass

    def deinit(self) -> None:
        pass

    def _check_pins_are_free(self) -> None:
        """Only claiming a pin tells whether it is in use. That leaves it an input."""
        self._lat.hold()
        self._sclk.hold()
        self._sin.hold()


class _BitbangioBus(_PythonBus):
    """A bus on a `bitbangio.SPI`. It keeps the lock between frames, as nobody else has it."""

    def __init__(
        self, pins: "Sequence[Pin]", baudrate: int, take_pins: "Callable[[], None]"
    ) -> None:
        super().__init__(pins, baudrate, take_pins)
        self._spi: Any = None
        self._ready = False  # Whether the pins are ours, LAT is low, and the SPI is set up.
        self._system_clock = system_clock()
        # An ESP32's bus waits for its lock before it ends: for ever, if a program left it locked.
        self._keeps_lock = not is_espressif()

    def open(self) -> None:
        self._lat.hold()
        self._set_spi_up()
        self._unlock()

    def send_rows(self) -> None:
        try:
            if not self._ready:
                self._take_pins()
                self._lat.write(0)
                self._set_spi_up()
                self._ready = True
            write, lat = self._write, self._lat.io
            for row in self._rows:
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
        lat = self._lat.io
        self._write(self._first_row)
        lat.value = True
        lat.value = False

    def switch_to_gpio(self) -> None:
        self.deinit()
        super().switch_to_gpio()

    def start_afresh(self) -> None:
        self._unlock()
        if self._system_clock != system_clock():
            self.deinit()  # configure() would see no change.
            self._system_clock = system_clock()

    def deinit(self) -> None:
        self._unlock()
        if self._spi:
            self._spi.deinit()
            self._spi = None

    def _set_spi_up(self) -> None:
        if not self._spi:
            spi = self._new_spi(self._sclk.hand_over(), self._sin.hand_over())
            self._spi, self._write = spi, spi.write
        self._spi.try_lock()
        self._spi.configure(baudrate=self._baudrate)

    def _new_spi(self, sclk: "Any", sin: "Any") -> "Any":
        return bitbangio.SPI(sclk, sin)

    def _unlock(self) -> None:
        self._ready = False
        if self._spi:
            self._spi.unlock()


class _HardwareBus(_BitbangioBus):
    """A bus on a `busio.SPI`."""

    def __init__(
        self, pins: "Sequence[Pin]", baudrate: int, take_pins: "Callable[[], None]"
    ) -> None:
        super().__init__(pins, baudrate, take_pins)
        self._sclk.check_native()
        self._sin.check_native()
        self._is_ftdi = getattr(self._sclk.id, "id", 0) is None  # Its SCK has no GPIO number.
        is_linux = BLINKA and busio.detector.board.any_embedded_linux
        self.pins_can_be_gpio = not (self._is_ftdi or is_linux)

    def switch_to_gpio(self) -> None:
        if self.pins_can_be_gpio:
            super().switch_to_gpio()
        else:
            self._unlock()

    def _new_spi(self, sclk: "Any", sin: "Any") -> "Any":
        try:
            spi = busio.SPI(sclk, sin)
        except ValueError as cause:
            raise ValueError(
                "no free hardware SPI for sin=%s, sclk=%s (%s); BitBangLink takes any pins"
                % (sin, sclk, cause)
            ) from None
        if self._is_ftdi:  # Opening its SPI has made every GPIO an input.
            for pin, *_ in holders.values():
                if pin.level is not None:
                    pin.io.switch_to_output(bool(pin.level))
        return spi
