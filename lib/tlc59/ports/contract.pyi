"""What a port gives. Only type checkers read this, so as a stub it stays off the boards."""

from array import array
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Protocol, TypeAlias

Buffer: TypeAlias = bytes | bytearray | memoryview
Claim: TypeAlias = Callable[[], None]  # a link's way of making the pins its own

class Pin(Protocol):
    """A line that is claimed when first used. Several drivers may hold the same one."""

    name: object
    key: Hashable  # equal however the pin was named
    starts_low: bool  # it cannot become a high output without a low moment
    write: Callable[[int], object]  # the quickest way to set it, once it is driven

    def drive(self, level: int) -> None: ...
    def listen(self) -> None: ...
    def read(self) -> int: ...
    def release(self) -> None: ...
    def check_native(self) -> None:
        """Raise unless SPI, I2C, PIO or PWM could take it. This does not touch the pin."""

class GPIO(Protocol):
    resets: dict[Hashable, Any]  # by chip, each driver that has a RESET pin
    turns: dict[Hashable, Any]  # by pin, the link that had it last

    def pin(self, name: object) -> Pin: ...
    def input_pin(self, name: object) -> Pin: ...
    def disable_irq(self) -> int: ...
    def enable_irq(self, state: int) -> None: ...
    def sleep_us(self, microseconds: int) -> None: ...

class PWM(Protocol):
    frequency: int  # the real rate

    def duty(self, duty: int) -> None: ...
    def retune(self) -> None:
        """Be right again after the system clock has changed."""

    def deinit(self, level: int = 1) -> None:
        """Leave the pin an output at `level`, with no flash."""

class Device(Protocol):
    """One I2C address. Every kind of NACK is an OSError, and leaves no lock held."""

    def write(self, data: Buffer) -> None: ...
    def read(self, data: Buffer, into: bytearray) -> None: ...

class Bus(Protocol):
    """What clocks a link's pins. It takes them whenever it has to send."""

    def open(self) -> None: ...
    def lend(self) -> None:
        """Finish, and make the pins low GPIOs. SCLK may float on the way, so LAT is low."""

    def retune(self) -> None: ...
    def deinit(self) -> None: ...

class SPI(Bus, Protocol):
    """A bus of whole bytes that belongs to one link."""

    fast: bool  # False if it cannot clock these pins, and the link must
    lends: bool
    write_lent: Callable[[Buffer], object] | None  # if bytes can go out while pins are lent

    def attach(self, rows: Sequence[Buffer], edges: int) -> bool:
        """True if send() can be a link's, and command() too if the port has one."""

    def send_rows(self) -> None: ...
    def send(self) -> None: ...
    def lead(self, data: bytearray) -> int:
        """Shift what it can of all but the last word through lent pins, and count the bytes."""

class SharedSPI(Bus, Protocol):
    """The user's bus."""

    def spare(self, pin: Pin) -> None: ...
    def start(self, limit: int = ...) -> Callable[[Buffer], object]: ...
    def finish(self) -> None: ...

class PIO(Bus, Protocol):
    """A state machine, fed 16-bit words by DMA."""

    def attach(self, frame: bytearray, words: memoryview) -> None: ...
    def send(self) -> None:
        """Copy the frame into the words, and write them."""

    def write(self, words: memoryview) -> None: ...
    def wait_for_dma(self) -> None: ...
    def wait(self) -> None: ...

class Scanner(Protocol):
    """Two state machines that scan a matrix's levels, with no help from the program."""

    def start(
        self,
        pins: Sequence[Pin],
        off: int,
        programs: Callable[[int, int], Sequence[Sequence[int]]],
        rate: int,
        steps: array[int],
    ) -> None:
        """`pins` are LAT, SCLK, SIN, BLANK and the rows. The timer loops over `steps`."""

    def show(self) -> None:
        """Scan the levels as they are now, from the next scan on."""

    def stop(self) -> None: ...

class Scan(Protocol):
    Scanner: Callable[[Any, int, int], Scanner]  # of levels, their width and their bits

    def system_clock(self) -> int: ...
    def number(self, pin: Pin) -> int: ...
