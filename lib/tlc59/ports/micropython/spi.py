"""SPI on MicroPython: a link's own, and the user's."""

import sys
from struct import pack_into

import machine

from .. import require
from .gpio import OUT, RP2, reclaim_pins, serving

if False:  # for type checkers
    from collections.abc import Sequence
    from typing import Any

    from ..contract import Buffer, Claim
    from .gpio import Pin

if RP2:
    _ALT, _SPI = machine.Pin.ALT, machine.Pin.ALT_SPI
else:
    from ..boards import spi_baudrate

_MSB = machine.SPI.MSB
_taken: "dict[Pin, Bus]" = {}  # by LAT, so that a forgotten link is replaced


class Bus:
    """`lines` are LAT, SCLK and SIN. Links on one SCLK share an SPI."""

    lends = True
    write_lent: "Any" = None

    def __init__(
        self, lines: "Sequence[Pin]", baudrate: int, claim: "Claim", hard: bool, spi_id: "Any"
    ) -> None:
        self._lat, self._sclk, self._sin = lines
        self._baudrate = baudrate if RP2 else spi_baudrate(baudrate)
        self._claim = claim
        self._hard = hard
        self._id = spi_id
        self._spi: Any = None
        self._ready = False
        self.fast = self._sclk.native and self._sin.native

    def open(self) -> None:
        sclk, sin = self._sclk, self._sin
        if self.fast or self._hard:
            # SoftSPI insists on a MISO and makes it an input. Give it SIN, then take SIN back.
            soft = machine.SoftSPI(500_000, sck=sclk.hand_over(), mosi=sin.hand_over(), miso=sin.io)
            self._write = self.write_lent = soft.write
        self.lend()
        if not self._hard:
            return
        cause: object = "in use"
        for number in ((0, 1) if RP2 else (1, 2)) if self._id is None else (self._id,):
            for bus in _taken.values():
                if bus._number == number and bus._sclk is not sclk and bus._lat is not self._lat:
                    break
            else:
                try:
                    return self._take(number)
                except ValueError as error:
                    cause = error
        raise ValueError(
            "no free hardware SPI for sin=%s, sclk=%s (%s); BitBangLink takes any pins"
            % (sin.name, sclk.name, cause)
        )

    def _take(self, number: int) -> None:
        saved = {}
        if RP2:
            # A GPIO's number fixes its SPI, by bit 3, and its role, by bits 1 and 0.
            sck = number << 3 | 2
            if self._sclk.gpio & 11 != sck or self._sin.gpio & 11 != sck + 1:
                raise ValueError("bad pins")
            if self._id is None and sck in [gpio & 11 for gpio in serving("SPI")]:
                return  # The program has this SPI on other pins, so SoftSPI it is.
            if sys.implementation.version < (1, 25):
                from ..boards import mcu

                # It ignores miso=None and takes the default pin: put back what each MISO was.
                control = 0x40014004 if mcu() == "RP2040" else 0x40028004
                for at in range(0, 8 * 30, 8 * 4):  # before 1.27, a range cannot hold addresses
                    saved[control + at] = machine.mem32[control + at]
        self._spi = machine.SPI(
            number, self._baudrate, sck=self._sclk.io, mosi=self._sin.io, miso=None
        )
        for at in saved:
            machine.mem32[at] = saved[at]
        self._write = self._spi.write
        self._number: int = number
        _taken[self._lat] = self
        if not RP2:  # An ESP32's SPI outlives a soft reset, and has just made its old pins inputs.
            self.lend()
            reclaim_pins()

    def attach(self, rows: "Sequence[Buffer]", edges: int) -> bool:
        self._rows = rows
        self._edges = edges
        if edges:
            self._head = bytearray(len(rows[0]) - 2)  # as a slice allocates
            self._format = "%ds" % len(self._head)
            self._byte = bytearray(1)
        return bool(RP2 and self._spi)

    def _start(self) -> None:
        self._claim()
        sclk, sin = self._sclk, self._sin
        if not self._spi:
            self.lend()  # SCLK, if an exception left it high, would miss an edge
        elif RP2:
            self._spi.init(baudrate=self._baudrate)
            sclk.io.init(_ALT, alt=_SPI)
            sin.io.init(_ALT, alt=_SPI)
        else:
            self._spi.init(baudrate=self._baudrate, sck=sclk.io, mosi=sin.io)
        sclk.user = sin.user = self
        self._ready = True

    def send_rows(self) -> None:
        lat = self._lat.write
        lat(0)
        if not self._ready:
            self._start()
        write = self._write
        for row in self._rows:
            write(row)
            lat(1)
            lat(0)

    if RP2:  # It switches a pin between SPI and GPIO in one step, so with no stray edge.

        def send(self) -> None:
            self.send_rows()
            self._tick(self._edges)

        def _tick(self, edges: int) -> None:
            sclk = self._sclk.io
            self._ready = False
            self._lat.write(1)
            if edges > 7:
                self._write(self._byte)
            sclk.init(OUT, value=0)
            for _ in range(edges & 7):
                sclk(1)
                sclk(0)
            self._lat.write(0)
            sclk.init(_ALT, alt=_SPI)
            self._ready = True

        def command(self, edges: int, data: "bytearray | None" = None) -> None:
            self._lat.write(0)
            if not self._ready:
                self._start()
            if not data:
                return self._tick(edges)
            # LAT rises within the last byte but one, so only that is clocked by hand.
            pack_into(self._format, self._head, 0, data)
            self._write(self._head)
            sclk, sin = self._sclk.io, self._sin.io
            self._ready = False
            sclk.init(OUT, value=0)
            sin.init(OUT)
            for left in range(16, 8, -1):
                if left == edges:
                    self._lat.write(1)
                sin(data[-2] << 9 >> left & 1)
                sclk(1)
                sclk(0)
            sclk.init(_ALT, alt=_SPI)
            sin.init(_ALT, alt=_SPI)
            self._byte[0] = data[-1]
            self._write(self._byte)
            self._lat.write(0)
            self._ready = True

    def lead(self, data: bytearray) -> int:
        if not self.fast:
            return 0
        pack_into(self._format, self._head, 0, data)
        self.write_lent(self._head)
        return len(self._head)

    def lend(self) -> None:
        self._ready = False
        if self._spi:
            self._spi.deinit()  # does nothing on an RP2
        self._sclk.drive(0)
        self._sin.drive(0)

    reclaim = lend

    def retune(self) -> None:
        self._ready = False

    def deinit(self) -> None:
        if _taken.get(self._lat) is self:
            del _taken[self._lat]
        self._spi = None


class Shared:
    """The user's `machine.SPI` or `SoftSPI`."""

    def __init__(self, spi: "Any", baudrate: int) -> None:
        require(spi, "write_readinto write init", "spi must be like a machine.SPI")
        self._spi = spi
        self._baudrate = baudrate if RP2 else spi_baudrate(baudrate)
        self._write = spi.write
        self._soft = False

    def spare(self, pin: "Pin") -> None:
        """Off an RP2, init() makes MISO an input, even a default one that is `pin`."""
        if not RP2 and "miso=%d)" % pin.gpio in str(self._spi):
            self._spi.init(miso=None)

    def start(self, limit: int = 100_000_000) -> "Any":
        baudrate = self._baudrate if self._baudrate < limit else limit
        if self._soft:
            self._spi.init(baudrate=baudrate, polarity=0, phase=0, firstbit=_MSB)
        else:
            self._spi.init(baudrate=baudrate, polarity=0, phase=0, firstbit=_MSB, bits=8)
        return self._write

    def open(self) -> None:
        try:
            self.start()
        except TypeError:  # a SoftSPI's init() has no `bits`
            self._soft = True
            self.start()

    def finish(self) -> None:
        pass

    lend = retune = deinit = finish
