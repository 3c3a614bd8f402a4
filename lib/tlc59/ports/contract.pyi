"""What a port gives. Only type checkers read this, so as a stub it stays off the boards."""

from array import array
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Protocol, TypeAlias

Buffer: TypeAlias = bytes | bytearray | memoryview

class Pin(Protocol):
    """A line that is claimed when first used. Several drivers may hold the same one."""

    name: object
    native: bool  # it is the microcontroller's own, and no stand-in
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
    """gpio.py: the runtime's pins."""

    def pin(self, name: object, is_output: bool = True) -> Pin:
        """Return a `Pin` without touching it, or raise ValueError or TypeError.

        `name` is a GPIO number, the runtime's own pin object, a stand-in for one, or a `Pin`.
        """

class PWM(Protocol):
    """A pin that is either pulsing or steady. Making one touches nothing.

    It is made from the pin, the rate that is wanted in Hz, and the rate that it must not exceed.
    """

    frequency: int  # the real rate, once it has run

    def run(self, duty: int) -> None:
        """Make the pin high for this share of each period, from 0 to 65535.

        Raises:
            TypeError: On MicroPython, the pin is a stand-in.
            ValueError: The pin has no PWM, or could have one only by changing another pin's.
            RuntimeError: MicroPython has run out of an ESP32's PWM channels or timers.
        """

    def hold(self, level: int) -> None:
        """Make the pin a steady output, with no flash. Not every PWM can hold a level."""

    def retune(self) -> None:
        """Be right again after the system clock has changed."""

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

class Matrix(Protocol):
    """matrix.py: the runtime's way to scan a matrix."""

    def Scanner(
        self,
        levels: Any,
        width: int,
        bits: int,
        steps: array[int],
        programs: Callable[[int, int], Sequence[Sequence[int]]],
    ) -> Scanner:
        """Make its buffers, and touch no hardware. matrix_plan.py gives the last two."""

    def system_clock(self) -> int: ...
    def gpio_number(self, pin: Pin) -> int: ...

class FrameBuffers(Protocol):
    """framebuffer.py: the runtime's own frame buffer, which `Display` subclasses."""

    # It takes a buffer of a byte for each pixel, a width and a height. Its instances have `width`,
    # `height`, fill, pixel, hline, vline, line, rect, fill_rect, text, scroll and blit.
    GreyFrameBuffer: Callable[[bytearray, int, int], Any]
