"""SPI, played edge by edge, and I2C, played byte by byte."""

from dataclasses import dataclass
from typing import Protocol

from .circuit import SECOND, Circuit
from .wire import Wire


@dataclass
class SPIFormat:
    baudrate: float
    polarity: int = 0
    phase: int = 0
    lsb_first: bool = False
    reads_late: bool = False  # a firmware's software SPI reads MISO after it has raised the clock

    def shift(self, circuit: Circuit, sck: Wire, mosi: Wire, miso: Wire, data: bytes) -> bytes:
        """Clock `data` out, and return what was clocked in."""
        half, idle, advance = SECOND / 2 / self.baudrate, self.polarity, circuit.advance
        received = bytearray()
        for byte in data:
            answer = 0
            for bit in range(8) if self.lsb_first else range(7, -1, -1):
                sck.drive(idle ^ self.phase)
                mosi.drive(byte >> bit & 1)
                advance(half)
                before = miso.level
                sck.drive(idle ^ self.phase ^ 1)
                advance(half)
                answer |= (miso.level if self.reads_late and not self.phase else before) << bit
            sck.drive(idle)
            received.append(answer)
        return bytes(received)


class I2CDevice(Protocol):
    """Anything that can sit on the bus. Every device hears every START and STOP."""

    def select(self, address: int, reading: bool, frequency: float) -> bool: ...
    def write(self, byte: int) -> bool: ...
    def read(self) -> int: ...
    def stop(self) -> None: ...


class I2CBus:
    def __init__(self, circuit: Circuit, scl: Wire, sda: Wire) -> None:
        self.devices: list[I2CDevice] = []
        self.frequency = 100_000.0
        self.transactions = 0
        self.bytes = 0  # addresses included
        self.addressed: set[int] = set()  # by transfers, and not by a scan
        self.answered: set[int] = set()
        self._circuit = circuit
        self._scl, self._sda = scl, sda
        self._selected: list[I2CDevice] = []
        scl.bias(1)
        sda.bias(1)

    @property
    def is_free(self) -> bool:
        """Whether both wires are high, without which there can be no START."""
        return bool(self._scl.level and self._sda.level)

    def start(self, address: int, reading: bool) -> bool:
        """A START or repeated START, and the address. Return whether it was acknowledged."""
        self._circuit.check_not_ended()
        self._draw((self._scl.level, 1), (1, 1))
        hearing = self.devices if self.is_free else []
        self._draw((1, 0), (0, 0))
        self._selected = [d for d in hearing if d.select(address, reading, self.frequency)]
        if self._selected:
            self.answered.add(address)
        return self._draw_byte(address << 1 | reading, bool(self._selected))

    def write(self, byte: int) -> bool:
        self._selected = [device for device in self._selected if device.write(byte)]
        return self._draw_byte(byte, bool(self._selected))

    def read(self, more: bool) -> int:
        byte = 0xFF
        for device in self._selected:
            byte &= device.read()  # open drain: a 0 wins
        self._draw_byte(byte, more)
        return byte

    def stop(self) -> None:
        self._draw((0, 0), (1, 0), (1, 1), (1, 1))
        self.transactions += 1
        for device in self.devices:
            device.stop()

    def probe(self, address: int) -> bool:
        found = self.start(address, False)
        self.stop()
        return found

    def transfer(self, address: int, data: bytes | None, count: int | None, stop: bool) -> bytes:
        """Write `data`, then read `count` bytes, for a shim. Either may be None."""
        failure = self._circuit.begin("i2c")
        self.addressed.add(address)
        # A failure strikes before one of the bytes, the address being the first, or after them.
        cut = round(failure.done * len(data or b"")) if failure else None
        try:
            if failure and not failure.done:
                raise failure.error or NotAcknowledged(None)
            if data is not None:
                if not self.start(address, False):
                    raise NotAcknowledged(None)
                for sent, byte in enumerate(data[:cut]):
                    if not self.write(byte):
                        raise NotAcknowledged(sent)
            if failure:
                raise failure.error or NotAcknowledged(min(cut or 0, len(data or b"") - 1))
            if count is not None and not self.start(address, True):
                raise NotAcknowledged(None)
            received = bytes(self.read(left > 1) for left in range(count or 0, 0, -1))
        except BaseException:
            self.stop()
            raise
        if stop:
            self.stop()
        return received

    def _draw_byte(self, byte: int, acknowledged: bool) -> bool:
        self.bytes += 1
        bits = [byte >> bit & 1 for bit in range(7, -1, -1)] + [int(not acknowledged)]
        if self._scl.listeners:
            self._draw(*((scl, bit) for bit in bits for scl in (0, 1, 1, 0)))
        else:
            self._circuit.advance(len(bits) * SECOND / self.frequency)
        return acknowledged

    def _draw(self, *quarters: tuple[int, int]) -> None:
        for scl, sda in quarters:
            self._scl.drive(scl)
            self._sda.drive(sda)
            self._circuit.advance(SECOND / 4 / self.frequency)


class NotAcknowledged(Exception):
    """`sent` data bytes were acknowledged before a NACK; None if not even the address was."""

    def __init__(self, sent: int | None) -> None:
        self.sent = sent
