"""SPI on CircuitPython and Blinka: a link's own, in hardware or in C, and the user's."""

import busio

from .. import require
from ..boards import mcu, spi_baudrate
from .gpio import BLINKA, holders, system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from collections.abc import Sequence
    from typing import Any

    from ..contract import Buffer, Claim
    from .gpio import Pin

try:
    import bitbangio
except ImportError:  # small builds leave it out
    bitbangio = None


class Bus:
    """`lines` are LAT, SCLK and SIN. A bus keeps its pins to itself, so lending them ends it."""

    def __init__(
        self, lines: "Sequence[Pin]", baudrate: int, claim: "Claim", hardware: bool, spi_id: object
    ) -> None:
        self._lat, self._sclk, self._sin = lines
        self._baudrate = spi_baudrate(baudrate)
        self._claim = claim
        self._hardware = hardware
        self._spi: Any = None
        self._system = system_clock()
        self._ready = False  # locked and configured
        # An ESP32's bus waits for its lock before it ends, for ever if a program left it locked.
        self._unlocks = mcu()[:3] == "ESP"
        soft = bool(bitbangio) and not BLINKA and self._sin.native and self._sclk.native
        self.fast = hardware or soft
        self._ftdi = hardware and getattr(self._sclk.id, "id", 0) is None  # its SCK is no GPIO
        linux = hardware and BLINKA and busio.detector.board.any_embedded_linux
        self.lends = not (self._ftdi or linux)
        self.write_lent = self._clock_out

    def _make(self, sclk: "Any", sin: "Any") -> "Any":
        if not self._hardware:
            return bitbangio.SPI(sclk, sin)
        try:
            spi = busio.SPI(sclk, sin)
        except ValueError as cause:
            raise ValueError(
                "no free hardware SPI for sin=%s, sclk=%s (%s); BitBangLink takes any pins"
                % (sin, sclk, cause)
            ) from None
        if self._ftdi:  # opening its SPI has made every GPIO an input
            for pin, *_ in holders.values():
                if pin.level is not None:
                    pin.io.switch_to_output(bool(pin.level))
        return spi

    def open(self) -> None:
        if self.fast:
            self._start()
            self._unlock()
        else:
            self.lend()

    def attach(self, rows: "Sequence[Buffer]", edges: int) -> bool:
        self._rows = rows
        self._edges = edges
        return self.lends

    def _start(self) -> None:
        self._claim()
        self._lat.write(0)
        if not self._spi:
            self._spi = self._make(self._sclk.hand_over(), self._sin.hand_over())
        self._spi.try_lock()
        self._spi.configure(baudrate=self._baudrate)
        self._ready = True

    def _unlock(self) -> None:
        self._ready = False
        if self._spi:
            self._spi.unlock()

    def send_rows(self) -> None:
        if not self._ready:
            self._send_afresh()
            return
        lat = self._lat.io
        lat.value = False
        spi = self._spi
        for row in self._rows:
            spi.write(row)
            lat.value = True
            lat.value = False

    def send(self) -> None:
        self.send_rows()
        self.lend()
        lat, sclk = self._lat.io, self._sclk.io
        lat.value = True
        for _ in range(self._edges):
            sclk.value = True
            sclk.value = False
        lat.value = False

    def _send_afresh(self) -> None:
        try:
            self._start()
            self.send_rows()
        finally:
            if self._unlocks:
                self._unlock()

    def _clock_out(self, data: "Buffer", spare: int = 0) -> None:
        """Shift all but the last `spare` bytes through pins that are lent."""
        sclk, sin = self._sclk.io, self._sin.io
        level = -1
        for at in range(len(data) - spare):
            byte = data[at]
            for shift in range(7, -1, -1):
                if byte >> shift & 1 != level:
                    sin.value = level = byte >> shift & 1
                sclk.value = True
                sclk.value = False

    def lead(self, data: bytearray) -> int:
        # Not by SPI: SCLK floats as it changes hands, and one stray clock would move every word.
        self._clock_out(data, 2)
        return len(data) - 2

    def lend(self) -> None:
        if self.lends:
            self.deinit()
            self._sclk.drive(0)
            self._sin.drive(0)
        else:
            self._unlock()

    def retune(self) -> None:
        if self._system != system_clock():
            self.deinit()  # configure() would see no change
            self._system = system_clock()

    def deinit(self) -> None:
        self._unlock()
        if self._spi:
            self._spi.deinit()
            self._spi = None


class Shared:
    """A `busio.SPI` that belongs to the user. `SPIDevice` would need a chip select to drive."""

    def __init__(self, spi: "Any", baudrate: int) -> None:
        methods = "write_readinto write configure try_lock unlock"
        require(spi, methods, "spi must be like a busio.SPI")
        self._spi = spi
        self._baudrate = spi_baudrate(baudrate)
        self._write = spi.write
        self._locked = False

    def spare(self, pin: "Pin") -> None:
        """The bus has claimed its pins, so none can be ours."""

    def start(self, limit: int = 100_000_000) -> "Any":
        while not self._locked:
            self._locked = self._spi.try_lock()
        baudrate = self._baudrate if self._baudrate < limit else limit
        self._spi.configure(baudrate=baudrate, polarity=0, phase=0, bits=8)
        return self._write

    def finish(self) -> None:
        if self._locked:
            self._locked = False
            self._spi.unlock()

    def open(self, limit: int = 100_000_000) -> None:
        try:
            self.start(limit)
        finally:
            self.finish()

    def retune(self) -> None:
        self.open(self._baudrate - 1)  # configure() does nothing unless a setting differs

    lend = deinit = finish
