"""SPI on MicroPython: a link's own, in hardware or in the firmware's C, and the user's."""

import sys

import machine

from .. import require
from ..boards import mcu, spi_baudrate
from . import gpio

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .. import Buffer
    from .gpio import Pin

_RP2 = hasattr(machine.Pin, "ALT_SPI")
_taken: "dict[Pin, Hard]" = {}  # by LAT, so that a link made again replaces a forgotten one


class Soft:
    """The firmware's bit-banger, which shares its pins with GPIO."""

    lends = True
    write_lent: "Any" = None

    def __init__(self, pins: "Sequence[Pin]", baudrate: int, claim: "Callable[[], None]") -> None:
        lat, self._sclk, self._sin = pins
        self._lat = lat.write
        self._key = lat
        self._baudrate = baudrate
        self._claim = claim
        self._spi: Any = None
        self._ready = False
        self.fast = self._sclk.native and self._sin.native

    def open(self) -> None:
        if self.fast:
            # SoftSPI insists on a MISO and makes it an input. Give it SIN, then take SIN back.
            sin = self._sin.io
            self._write = machine.SoftSPI(500_000, sck=self._sclk.io, mosi=sin, miso=sin).write
            self.write_lent = self._write
        self.lend()

    def attach(self, rows: "Sequence[Buffer]", edges: int) -> bool:
        self._rows = rows
        return False

    def _start(self) -> None:
        self._claim()
        self.lend()  # SCLK, left high by an exception, would swallow the first edge
        self._ready = True

    def send_rows(self) -> None:
        lat = self._lat
        lat(0)
        if not self._ready:
            self._start()
        for row in self._rows:
            self._write(row)
            lat(1)
            lat(0)

    def lead(self, data: "Buffer") -> bool:
        self.lend()
        if self.fast:
            self.write_lent(data)
        return self.fast

    def lend(self) -> None:
        self._ready = False
        if self._spi:
            self._spi.deinit()  # does nothing on an RP2, where driving a pin takes it
        self._sclk.drive(0)
        self._sin.drive(0)

    mend = lend

    def retune(self) -> None:
        self._ready = False

    def deinit(self) -> None:
        if _taken.get(self._key) is self:
            del _taken[self._key]
        self._spi = None


class Hard(Soft):
    """A hardware SPI, which links on the same SCLK share."""

    def __init__(
        self, pins: "Sequence[Pin]", baudrate: int, claim: "Callable[[], None]", spi_id: "Any"
    ) -> None:
        super().__init__(pins, spi_baudrate(baudrate), claim)
        self._ids = ((0, 1) if _RP2 else (1, 2)) if spi_id is None else (spi_id,)

    def open(self) -> None:
        sclk, sin = self._sclk, self._sin
        pins = {"sck": sclk.hand_over(), "mosi": sin.hand_over(), "miso": None}
        super().open()
        others = [bus for bus in _taken.values() if bus._key is not self._key]
        cause: object = "in use"
        for number in self._ids:
            if all(bus._number != number or bus._sclk is sclk for bus in others):
                try:
                    self._spi = _make(number, self._baudrate, pins)
                    break
                except ValueError as error:
                    cause = error
        else:
            raise ValueError(
                "no free hardware SPI for sin=%s, sclk=%s (%s); BitBangLink takes any pins"
                % (sin.name, sclk.name, cause)
            )
        self._number: int = number
        _taken[self._key] = self
        self._write = self._spi.write
        if not _RP2:
            # An ESP32's SPI outlives a soft reset, and has just made its old pins inputs.
            self.lend()
            for pin in gpio.pins:
                if pin.user:
                    pin.user.mend()

    def attach(self, rows: "Sequence[Buffer]", edges: int) -> bool:
        self._rows = rows
        self._edges = edges
        return _RP2

    def _start(self) -> None:
        self._claim()
        sclk, sin = self._sclk, self._sin
        if _RP2:
            self._spi.init(baudrate=self._baudrate)
            sclk.io.init(machine.Pin.ALT, alt=machine.Pin.ALT_SPI)
            sin.io.init(machine.Pin.ALT, alt=machine.Pin.ALT_SPI)
        else:
            self._spi.init(baudrate=self._baudrate, sck=sclk.io, mosi=sin.io)
        sclk.user = sin.user = self
        self._ready = True

    def send(self) -> None:
        """An RP2 switches SCLK between SPI and GPIO in one step, so with no stray edge."""
        self.send_rows()
        sclk = self._sclk.io
        self._ready = False
        sclk.init(machine.Pin.OUT, value=0)
        self._lat(1)
        for _ in range(self._edges):
            sclk(1)
            sclk(0)
        self._lat(0)
        sclk.init(machine.Pin.ALT, alt=machine.Pin.ALT_SPI)
        self._ready = True

    def lead(self, data: "Buffer") -> bool:
        if not _RP2:  # SCLK floats as it leaves the SPI
            return super().lead(data)
        if not self._ready:
            self._start()
        self._write(data)
        self.lend()
        return True


def _make(number: int, baudrate: int, pins: "dict[str, Any]") -> "Any":
    saved = {}
    if _RP2 and sys.implementation.version < (1, 25):
        # It ignores miso=None and takes the default pin, so put back what each possible MISO was.
        io_bank0 = 0x40014004 if mcu() == "RP2040" else 0x40028004
        for offset in range(0, 8 * 30, 8 * 4):  # before 1.27, a range cannot hold the addresses
            saved[io_bank0 + offset] = machine.mem32[io_bank0 + offset]
    try:
        return machine.SPI(number, baudrate, **pins)
    finally:
        for address in saved:
            machine.mem32[address] = saved[address]


class Shared:
    """A `machine.SPI` or `SoftSPI` that belongs to the user."""

    def __init__(self, spi: "Any", baudrate: int) -> None:
        require(spi, "write_readinto write init", "spi must be like a machine.SPI")
        self._spi = spi
        self._baudrate = spi_baudrate(baudrate)
        self._write = spi.write
        self._soft = isinstance(spi, machine.SoftSPI)

    def spare(self, pin: "Pin") -> None:
        """Off an RP2, init() makes MISO an input, even a default one that is `pin`."""
        if not _RP2 and not self._soft and "miso=%d)" % pin.gpio in str(self._spi):
            self._spi.init(miso=None)

    def start(self, limit: int = 100_000_000) -> "Any":
        baudrate = self._baudrate if self._baudrate < limit else limit
        if self._soft:  # its init() has no `bits`
            self._spi.init(baudrate=baudrate, polarity=0, phase=0, firstbit=machine.SPI.MSB)
        else:
            self._spi.init(baudrate=baudrate, polarity=0, phase=0, firstbit=machine.SPI.MSB, bits=8)
        return self._write

    def finish(self) -> None:
        pass

    def open(self) -> None:
        try:
            self.start()
        finally:
            self.finish()

    lend = retune = deinit = finish
