"""The only modules that know a runtime: micropython/, and circuitpython/ with Blinka.

Each has the same files, which give what the Protocols here state.
"""

import sys

from ..checks import check

if False:  # for type checkers: a board has no typing module
    from array import array
    from collections.abc import Callable, Hashable, Sequence
    from typing import Any, Protocol

    Buffer = bytes | bytearray | memoryview
    Claim = Callable[[], None]  # a link's way of making the pins its own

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

    class GPIO(Protocol):
        turns: dict[Hashable, Any]  # by pin, the link that had it last

        def pin(self, name: object) -> Pin: ...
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


def load(part: str) -> "Any":
    """This runtime's module for `part`."""
    # On a laptop, the simulator's `machine` is there when it plays a MicroPython board.
    mp = sys.implementation.name == "micropython" or "machine" in sys.modules
    runtime = "micropython" if mp else "circuitpython"
    return __import__("tlc59.ports.%s.%s" % (runtime, part), None, None, (part,))


def gpio() -> "GPIO":
    return load("gpio")


def pin(name: object) -> "Pin":
    """The pin for a GPIO number, a pin object or a Pin: checked, but not yet touched."""
    return gpio().pin(name)


def pwm(pin: "Pin", frequency: int, duty: int, limit: int) -> "PWM":
    """Take `pin` over from GPIO, at the nearest rate to `frequency` that is within `limit`."""
    return load("pwm").PWM(pin, frequency, duty, limit)


def device(i2c: object, address: int) -> "Device":
    port = load("i2c")
    require(i2c, port.METHODS, "i2c must be an I2C bus, such as open_i2c() returns")
    return port.Device(i2c, address)


def open_i2c(*, scl: "Any", sda: "Any", frequency: int = 400_000) -> "Any":
    """The runtime's own I2C bus on these pins: hardware if they have it free, or else software."""
    scl, sda = pin(scl), pin(sda)
    check_distinct((scl, sda))
    return load("i2c").open_bus(scl, sda, check("frequency", frequency, 1000, 1_000_000))


def halfwords(buffer: bytearray) -> "memoryview":
    """A view of `buffer` as 16-bit items, each stored in one step that no handler can split."""
    if sys.implementation.name != "micropython":
        return memoryview(buffer).cast("H")
    import uctypes

    layout = {"items": (uctypes.ARRAY, uctypes.UINT16 | len(buffer) >> 1)}
    return uctypes.struct(uctypes.addressof(buffer), layout, uctypes.NATIVE).items


def require(thing: object, methods: str, rule: str) -> None:
    """Refuse a stand-in for a pin or a bus that lacks one of `methods`."""
    for method in methods.split():
        if not hasattr(thing, method):
            raise TypeError("%s, not %r: it has no %s()" % (rule, thing, method))


def check_distinct(pins: "Sequence[Pin | None]") -> None:
    keys = []
    for pin in pins:
        if pin:
            if pin.key in keys:
                raise ValueError("pin %s is given for two signals" % (pin.name,))
            keys.append(pin.key)
