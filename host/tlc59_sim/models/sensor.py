"""A stand-in for whatever else is on the I2C bus."""

from ..circuit import Circuit
from .base import I2CPart


class Registers(I2CPart):
    """256 bytes in `registers`, behind a pointer that auto-increments and wraps round.

    The first byte of a write sets the pointer. It measures nothing, and has no read-only, 16-bit
    or self-clearing registers: a test stores what the program is to read.
    """

    def __init__(self, circuit: Circuit, *, scl: int, sda: int, address: int) -> None:
        if address not in range(0x08, 0x78):
            raise ValueError(f"address must be from 0x08 to 0x77, not {address!r}")
        super().__init__(circuit, 0, f"{address:#04x}", {"scl": scl, "sda": sda})
        self.address = address
        self.registers = bytearray(256)
        self._pointer = 0
        self._awaits_pointer = False

    def brown_out(self) -> None:
        self.registers[:] = bytes(256)
        self._pointer = 0

    def select(self, address: int, reading: bool, frequency: float) -> bool:
        self._awaits_pointer = True
        return address == self.address

    def write(self, byte: int) -> bool:
        if self._awaits_pointer:
            self._pointer, self._awaits_pointer = byte, False
        else:
            self.registers[self._next_register()] = byte
        return True

    def read(self) -> int:
        return self.registers[self._next_register()]

    def stop(self) -> None:
        pass

    def _next_register(self) -> int:
        register, self._pointer = self._pointer, (self._pointer + 1) % 256
        return register

    def _light(self) -> list[float]:
        return []
