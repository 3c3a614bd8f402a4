"""What a port gives. Only type checkers read this, so as a stub it stays off the boards."""

from array import array
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Protocol, TypeAlias

Buffer: TypeAlias = bytes | bytearray | memoryview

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
    drivers_with_reset: dict[Hashable, Any]  # by chip; i2c/driver.py fills it
    latest_claims: dict[Hashable, Any]  # by pin; links/claim.py fills it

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
    """What clocks a link's pins. It takes them back by itself whenever it has to send."""

    def open(self) -> None:
        """Take the peripheral. If it cannot have these pins, raise before driving any."""

    def switch_to_gpio(self) -> None:
        """Finish, and make its pins low GPIOs. SCLK may float on the way, so LAT must be low."""

    def start_afresh(self) -> None:
        """Assume nothing at the next transfer: LAT may be high, and the system clock changed."""

    def deinit(self) -> None: ...

class SPI(Bus, Protocol):
    """A bus of whole bytes that belongs to one link.

    A port's `software_bus` and `hardware_bus` make one from LAT, SCLK and SIN, a rate in Hz, and
    the function that takes those pins from other links.
    """

    pins_can_be_gpio: bool  # False on Linux and an FT232H
    sends_commands: bool  # whether it has the two methods that send commands

    def attach(self, rows: Sequence[Buffer]) -> None:
        """Keep the rows of the driver's frame."""

    def send_rows(self) -> None:
        """Shift each row, and pulse LAT after it."""

    def send_only_row(self) -> None:
        """Do the same a little sooner, for a frame of one row."""

    def shift_by_gpio(self, data: Buffer) -> None:
        """Shift bytes as fast as the runtime can, after switch_to_gpio()."""

    def send_command(self, edges: int) -> None:
        """Give that many clocks with LAT high."""

    def send_data_command(self, edges: int, leading_bytes: bytearray, data: bytearray) -> None:
        """Shift `leading_bytes` and the last word of `data`, with LAT high for the last `edges`."""

class SharedSPI(Bus, Protocol):
    """The user's bus. Each transfer goes from begin_writing() or begin_reading() to finish()."""

    def keep_off(self, pin: Pin) -> None:
        """Stop the bus from using one of our pins as its default MISO."""

    def begin_writing(self) -> Callable[[Buffer], object]:
        """Lock the bus and set it up, and return its `write`."""

    def begin_reading(self) -> bool:
        """Lock the bus and set it up, and return whether SCK now rests high.

        In mode 0, both runtimes' software buses read MISO after the rising edge, when SOUT has
        moved on. So those read in mode 3, where they read before it.
        """

    def exchange(self, data: bytearray) -> None:
        """Shift `data` out, and replace it with what MISO gives."""

    def finish(self) -> None: ...

class PIO(Bus, Protocol):
    """A state machine, fed 16-bit words by DMA. A wait for it ends in OSError if it has stopped.

    A port's `Bus` makes one from LAT, SCLK and SIN, the program, a function from the system clock
    to the state machine's rate, and the function that takes those pins from other links.
    """

    def attach(self, frame: bytearray, outbox: memoryview) -> None: ...
    def send_frame(self) -> None:
        """Copy the frame to the outbox, and start sending that."""

    def write(self, words: memoryview) -> None: ...
    def wait_for_dma(self) -> None: ...
    def wait_until_sent(self) -> None: ...

class Scanner(Protocol):
    """Two state machines that scan a matrix's levels, with no help from the program."""

    def start(self, pins: Sequence[Pin], idle_rows: int, rate: int, scan_us: int) -> None:
        """Take the hardware, and scan the levels as they are now. If it raises, call `stop()`.

        Args:
            pins: LAT, SCLK, SIN, BLANK, and then the rows' pins in the order of their GPIOs.
            idle_rows: The rows' levels while nothing scans, with the first pin's in bit 0.
            rate: The shifter's rate, in Hz.
            scan_us: The length of a scan, which bounds any wait.
        """

    def is_running(self) -> bool:
        """Check that the scan is as `start()` left it. If it is, the light does not change."""

    def show(self) -> None:
        """Scan the levels as they are now, from the next scan on. This takes no heap."""

    def stop(self) -> None:
        """Go dark, and free whatever hardware is still ours. It may be called at any time."""

class Scan(Protocol):
    def Scanner(
        self,
        levels: Any,
        width: int,
        bits: int,
        steps: array[int],
        programs: Callable[[int, int], Sequence[Sequence[int]]],
    ) -> Scanner:
        """Make its buffers, and touch no hardware. matrix_programs.py gives the last two."""

    def system_clock(self) -> int: ...
    def gpio_number(self, pin: Pin) -> int: ...

class FrameBuffers(Protocol):
    """framebuffer.py: the runtime's own frame buffer, which `Display` subclasses."""

    # It takes a buffer of a byte for each pixel, a width and a height. Its instances have `width`,
    # `height`, fill, pixel, hline, vline, line, rect, fill_rect, text, scroll and blit.
    GreyFrameBuffer: Callable[[bytearray, int, int], Any]
