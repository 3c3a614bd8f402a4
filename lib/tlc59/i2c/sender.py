"""What one I2C chip's registers hold, and the transactions that change or read them."""

from struct import pack_into

from micropython import const

from ..checks import check_methods
from ..ports import load
from .registers import AI2, MODE1, MODE1_BITS, RegisterMap

if False:
    from typing import Any

_EIO = const(5)
_EBUSY = const(16)

_NO_ANSWER = (
    "no answer at 0x%x from %s: check the power, the address pins, that RESET is high, "
    "and that SDA and SCL are pulled up and not swapped"
)


def device(i2c: object, address: int) -> "Any":
    """One 7-bit address on an I2C bus. It raises TypeError if `i2c` is nothing like a bus."""
    port = load("i2c")
    check_methods(i2c, port.METHODS, "i2c must be an I2C bus, such as open_i2c() returns")
    return port.Device(i2c, address)


def is_locked_bus(error: OSError) -> bool:
    """Whether an error says that the program never unlocked its bus, which is no chip's fault."""
    return error.errno == _EBUSY


class ExplainsSilence:
    """A context manager that turns a transfer's bare OSError into one that says what to check.

    `except OSError as error` would do as well, but it makes a function's frame too big for
    MicroPython's stack. Each call would then search the heap, which can outlast the transfer.
    """

    def __init__(self, who: object, address: int) -> None:
        self._who = who
        self._address = address

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: "BaseException | None", traceback: object) -> None:
        if error is not None and isinstance(error, OSError) and not is_locked_bus(error):
            raise OSError(error.errno or _EIO, _NO_ANSWER % (self._address, self._who)) from None


def packets_in(outbox: bytearray, start: int, most: int) -> "list[memoryview]":
    """Return views of `outbox` from `start`. View n is a control byte and n registers.

    They are made in advance because a slice takes heap.
    """
    return [memoryview(outbox)[start : start + 1 + count] for count in range(most + 1)]


class Sender:
    """Sends registers to one chip, and remembers them so as to send only what differs next time.

    Every method that uses the bus raises OSError if the chip does not answer.

    Attributes:
        held: A byte for each register: what the chip holds, unless the last transfer failed.
        has_read: Whether a read has ever worked. Some buses can only write.
    """

    def __init__(self, bus: object, address: int, name: str, registers: RegisterMap) -> None:
        self._device = device(bus, address)
        self._write = self._device.write
        self._explains_silence = ExplainsSilence(name, address)
        self.bus = bus
        self.address = address
        self.name = name
        self.held = registers.new_image()
        self.has_read = False
        self._registers = registers
        # On a board, `pack_into` with this format is the only quick copy that takes no heap.
        size = len(registers.ring)
        self._ring_format = "%ds" % size
        # The ring is the registers that auto-increment runs through. To copy just a part of it
        # would take heap. So `send` copies it all, such that register `first` is at `_first_data`.
        self._outbox = bytearray(2 * size)
        self._first_data = size
        self._packets = packets_in(self._outbox, size - 1, size)
        self._one_register = bytearray(2)
        self._one_byte = bytearray(1)

    def assume(self, image: bytearray) -> None:
        """Note that the ring holds `image`, or will once the caller has had it sent."""
        pack_into(self._ring_format, self.held, 0, image)

    def assume_other_than(self, register: int, value: int) -> None:
        """Make `value` count as a change, since the chip may have lost what it held."""
        self.held[register] = value ^ 0xFF

    def send(self, first: int, end: int) -> None:
        """Send `held[first:end]` in one transaction, whether the chip needs it or not."""
        pack_into(self._ring_format, self._outbox, self._first_data - first, self.held)
        packet = self._packets[end - first]
        packet[0] = AI2 | first if end - first > 1 else first
        with self._explains_silence:
            self._write(packet)

    def send_changes(self, image: bytearray, first: int, end: int) -> None:
        """Make the ring hold `image`, by one transaction from the first change to the last.

        The changes must all lie in `image[first:end]`. The narrower that is, the quicker.
        """
        held = self.held
        while first < end and image[first] == held[first]:
            first += 1
        if first < end:
            while image[end - 1] == held[end - 1]:
                end -= 1
            self.assume(image)
            self.send(first, end)

    def send_one(self, register: int, value: int) -> None:
        """Write one register, with no auto-increment."""
        self._one_register[0] = register
        self._one_register[1] = self.held[register] = value
        with self._explains_silence:
            self._write(self._one_register)

    def read(self, register: int) -> int:
        """Return a register's byte as the chip gives it."""
        byte = self._one_byte
        byte[0] = register
        with self._explains_silence:
            self._device.read(byte, byte)
        self.has_read = True
        return byte[0]

    def read_as_written(self, register: int) -> int:
        """Return a register's byte, without the bits of MODE1 that mirror the control byte."""
        value = self.read(register)
        return value & MODE1_BITS if register == MODE1 else value

    def read_everything(self) -> None:
        """Fill `held` from the chip."""
        for register in self._registers.writable:
            self.held[register] = self.read_as_written(register)
