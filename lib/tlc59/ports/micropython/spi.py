"""The buses of `SPILink` and `BitBangLink` on MicroPython. See `SPI` in contract.pyi."""

import sys

import machine
from micropython import const

from ..boards import mcu, spi_baudrate
from .gpio import OUT, RP2, pins_switched_to, reclaim_pins

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..contract import Buffer
    from .gpio import Pin

_SOFTWARE_BAUDRATE = const(500_000)

# An RP2's GPIO number fixes its SPI, by bit 3, and its role there, by bits 1 and 0.
_SPI_AND_ROLE = const(0b1011)
_MISO = const(0)
_SCK = const(2)
_MOSI = const(3)

_hardware_buses: "dict[Pin, _HardwareBus]" = {}  # by LAT, so that a forgotten link is replaced


def software_bus(pins: "Sequence[Pin]", baudrate: int, take_pins: "Callable[[], None]") -> "_Bus":
    """Return a bus that bit-bangs LAT, SCLK and SIN."""
    return _Bus(pins, baudrate, take_pins)


def hardware_bus(
    pins: "Sequence[Pin]", baudrate: int, take_pins: "Callable[[], None]", spi_id: "int | None"
) -> "_Bus":
    """Return a bus that uses a hardware SPI: the one numbered `spi_id`, or any if that is None."""
    kind = _RP2Bus if RP2 else _ESP32Bus
    return kind(pins, spi_baudrate(baudrate), take_pins, spi_id)


class _Bus:
    """A bus in software, and the base of those in hardware."""

    pins_can_be_gpio = True
    sends_commands = False

    def __init__(
        self, pins: "Sequence[Pin]", baudrate: int, take_pins: "Callable[[], None]"
    ) -> None:
        self._lat, self._sclk, self._sin = pins
        self._baudrate = baudrate
        self._take_pins = take_pins
        self._rows: Sequence[Buffer] = ()
        self._ready = False  # Whether the pins are ours, LAT is low, and `_write` will work.

    def open(self) -> None:
        """Choose what shifts the bytes: the firmware's SoftSPI, if it can use these pins."""
        sclk, sin = self._sclk, self._sin
        self._software_write: Callable[[Buffer], object] = self._shift_from_python
        if sclk.native and sin.native:
            # SoftSPI insists on a MISO, and makes it an input. It is given SIN, which we take back.
            spi = machine.SoftSPI(_SOFTWARE_BAUDRATE, sck=sclk.io, mosi=sin.io, miso=sin.io)
            self._software_write = spi.write
        self._write = self._software_write
        self.switch_to_gpio()

    def attach(self, rows: "Sequence[Buffer]") -> None:
        self._rows = rows
        self._first_row = rows[0]

    def send_rows(self) -> None:
        if not self._ready:
            self._get_ready()
        write, lat = self._write, self._lat.write
        for row in self._rows:
            write(row)
            lat(1)
            lat(0)

    def send_only_row(self) -> None:
        if not self._ready:
            self._get_ready()
        lat = self._lat.write
        self._write(self._first_row)
        lat(1)
        lat(0)

    def switch_to_gpio(self) -> None:
        self._ready = False
        self._sclk.drive(0)
        self._sin.drive(0)

    def shift_by_gpio(self, data: "Buffer") -> None:
        self._software_write(data)

    def start_afresh(self) -> None:
        self._ready = False

    def reclaim(self) -> None:
        """Take the pins back, for `reclaim_pins()`."""
        self.switch_to_gpio()

    def deinit(self) -> None:
        self._ready = False

    def _get_ready(self) -> None:
        self._take_pins()
        self._lat.write(0)
        self._connect_pins()
        self._sclk.user = self._sin.user = self
        self._ready = True

    def _connect_pins(self) -> None:
        self.switch_to_gpio()  # If an exception had left SCLK high, the chips would miss an edge.

    def _shift_from_python(self, data: "Buffer") -> None:
        sin, sclk = self._sin.write, self._sclk.write
        for at in range(len(data)):
            for shift in range(7, -1, -1):
                sin(data[at] >> shift & 1)
                sclk(1)
                sclk(0)


class _HardwareBus(_Bus):
    """A bus that takes a hardware SPI. Links on one SCLK share that."""

    _SPI_IDS: "tuple[int, ...]"

    def __init__(
        self,
        pins: "Sequence[Pin]",
        baudrate: int,
        take_pins: "Callable[[], None]",
        spi_id: "int | None",
    ) -> None:
        super().__init__(pins, baudrate, take_pins)
        self._sclk.check_native()
        self._sin.check_native()
        self._wanted_id = spi_id
        self._spi: Any = None

    def open(self) -> None:
        """Take an SPI. If there is none for these pins, raise ValueError before driving any."""
        self._take_a_free_spi()
        super().open()
        if self._spi:
            self._write = self._spi.write

    def deinit(self) -> None:
        super().deinit()
        self._spi = None
        for lat, bus in list(_hardware_buses.items()):
            # A link on this SCLK that never had a driver has been forgotten.
            if bus is self or (bus._sclk is self._sclk and not bus._rows):
                del _hardware_buses[lat]

    def _take_a_free_spi(self) -> None:
        cause: object = "in use"
        for spi_id in self._SPI_IDS if self._wanted_id is None else (self._wanted_id,):
            if not any(self._is_barred_by(other, spi_id) for other in _hardware_buses.values()):
                try:
                    self._take_spi(spi_id)
                    return
                except ValueError as error:
                    cause = error
        raise ValueError(
            "no free hardware SPI for sin=%s, sclk=%s (%s); BitBangLink takes any pins"
            % (self._sin.name, self._sclk.name, cause)
        )

    def _is_barred_by(self, other: "_HardwareBus", spi_id: int) -> bool:
        """Whether `other` has that SPI for a different chain, on a different SCLK."""
        return other._id == spi_id and other._sclk is not self._sclk and other._lat is not self._lat

    def _take_spi(self, spi_id: int) -> None:
        sclk, sin = self._sclk.io, self._sin.io
        self._spi = machine.SPI(spi_id, self._baudrate, sck=sclk, mosi=sin, miso=None)
        self._id: int = spi_id
        _hardware_buses[self._lat] = self


class _ESP32Bus(_HardwareBus):
    """An ESP32's SPI gives its pins up only by `deinit()`. Other boards are treated alike."""

    _SPI_IDS = 1, 2

    def open(self) -> None:
        super().open()
        reclaim_pins()

    def switch_to_gpio(self) -> None:
        self._ready = False
        if self._spi:
            self._spi.deinit()
        self._sclk.drive(0)
        self._sin.drive(0)

    def _connect_pins(self) -> None:
        self._spi.init(baudrate=self._baudrate, sck=self._sclk.io, mosi=self._sin.io)


class _RP2Bus(_HardwareBus):
    """An RP2 switches a pin between SPI and GPIO in one step, and so with no stray edge.

    That lets it mix the two within one command, which is much quicker than GPIO alone.
    """

    _SPI_IDS = 0, 1

    def open(self) -> None:
        self._alt, self._alt_spi = machine.Pin.ALT, machine.Pin.ALT_SPI
        self._one_byte = bytearray(1)
        super().open()
        self.sends_commands = self._spi is not None

    def send_command(self, edges: int) -> None:
        if not self._ready:
            self._get_ready()
        sclk = self._sclk.io
        self._ready = False
        self._lat.write(1)
        if edges >= 8:
            self._write(self._one_byte)
        sclk.init(OUT, value=0)
        for _ in range(edges % 8):
            sclk(1)
            sclk(0)
        self._lat.write(0)
        sclk.init(self._alt, alt=self._alt_spi)
        self._ready = True

    def send_data_command(self, edges: int, leading_bytes: bytearray, data: bytearray) -> None:
        """LAT rises within the last byte but one, so only that byte is clocked by GPIO."""
        if not self._ready:
            self._get_ready()
        sclk, sin = self._sclk.io, self._sin.io
        self._ready = False
        self._write(leading_bytes)
        sclk.init(OUT, value=0)
        sin.init(OUT)
        for bits_left in range(16, 8, -1):
            if bits_left == edges:
                self._lat.write(1)
            sin(data[-2] >> (bits_left - 9) & 1)
            sclk(1)
            sclk(0)
        sclk.init(self._alt, alt=self._alt_spi)
        sin.init(self._alt, alt=self._alt_spi)
        self._one_byte[0] = data[-1]
        self._write(self._one_byte)
        self._lat.write(0)
        self._ready = True

    def _take_spi(self, spi_id: int) -> None:
        """Take the SPI, unless the program has it on other pins. Then the bus stays in software."""
        sck, mosi = spi_id << 3 | _SCK, spi_id << 3 | _MOSI
        if self._sclk.gpio & _SPI_AND_ROLE != sck or self._sin.gpio & _SPI_AND_ROLE != mosi:
            raise ValueError("bad pins")
        on_spi = pins_switched_to("SPI")
        others = [gpio & _SPI_AND_ROLE for gpio in on_spi if gpio != self._sclk.gpio]
        if self._wanted_id is None and sck in others:
            return
        # Before 1.25, MicroPython ignores miso=None and takes the board's default pin.
        functions = _functions_of_miso_pins() if sys.implementation.version < (1, 25) else {}
        super()._take_spi(spi_id)
        for register, function in functions.items():
            machine.mem32[register] = function

    def _connect_pins(self) -> None:
        if self._spi:
            self._spi.init(baudrate=self._baudrate)
            self._sclk.io.init(self._alt, alt=self._alt_spi)
            self._sin.io.init(self._alt, alt=self._alt_spi)
        else:
            super()._connect_pins()


def _functions_of_miso_pins() -> "dict[int, int]":
    """Read the GPIOn_CTRL register of each of an RP2's pins that can be a MISO, by its address."""
    gpio0_ctrl = 0x40014004 if mcu() == "RP2040" else 0x40028004
    registers = [gpio0_ctrl + 8 * gpio for gpio in range(_MISO, 30, 4)]
    return {register: machine.mem32[register] for register in registers}
