"""A microcontroller: its pads, its clocks, and what its firmware has made."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ..buses import I2CBus, SPIFormat
from ..circuit import Circuit
from ..wire import Wire


@dataclass(frozen=True)
class Microcontroller:
    """A chip, as MicroPython's generic firmware for it presents it."""

    gpios: Sequence[int]  # those that `Pin` accepts
    spi_pins: Mapping[int, Mapping[str, int]]  # each SPI's defaults
    i2c_pins: Sequence[tuple[int, int]]  # each I2C's default SCL and SDA
    flash: Sequence[int] = ()
    input_only: Sequence[int] = ()
    console: Sequence[int] = ()  # UART0's and USB's
    megahertz: Sequence[int] = ()  # an ESP32's system clocks
    pwm_channels: int = 16
    # On an ESP32, the register that says which pin each I2C's SCL is on, and its "routed" bit.
    i2c_inputs: Mapping[int, int] = field(default_factory=dict)
    routed: int = 0x80


RP2040 = Microcontroller(
    gpios=range(30),
    spi_pins={0: dict(sck=18, mosi=19, miso=16), 1: dict(sck=10, mosi=11, miso=8)},
    i2c_pins=[(5, 4), (7, 6)],
)
ESP32 = Microcontroller(
    gpios=[*range(24), 25, 26, 27, *range(32, 40)],
    spi_pins={1: dict(sck=14, mosi=13, miso=12), 2: dict(sck=18, mosi=23, miso=19)},
    i2c_pins=[(18, 19), (25, 26)],
    flash=range(6, 12),
    input_only=range(34, 40),
    console=(1, 3),
    megahertz=(20, 40, 80, 160, 240),
    i2c_inputs={0: 0x3FF441A4, 1: 0x3FF442AC},
)
ESP32S3 = Microcontroller(
    gpios=[*range(22), *range(33, 49)],
    spi_pins={1: dict(sck=12, mosi=11, miso=13), 2: dict(sck=36, mosi=35, miso=37)},
    i2c_pins=[(9, 8), (9, 8)],
    flash=range(26, 33),
    console=(19, 20, 43, 44),
    megahertz=(20, 40, 80, 160, 240),
    pwm_channels=8,
    i2c_inputs={0: 0x600042B8, 1: 0x600042C0},
)
ESP32C3 = Microcontroller(
    gpios=[*range(14), 20, 21],
    spi_pins={1: dict(sck=6, mosi=7, miso=2)},
    i2c_pins=[(9, 8)],
    flash=range(11, 18),
    console=(18, 19, 20, 21),
    megahertz=(20, 40, 80, 160),
    pwm_channels=6,
    i2c_inputs={0: 0x60004228},
    routed=0x40,
)

BOARDS = {  # each one's sys.implementation._machine
    "rp2040": "Simulated board with RP2040",
    "esp32": "Simulated board with ESP32",
    "esp32s3": "Simulated board with ESP32-S3",
    "esp32c3": "Simulated board with ESP32-C3",
    "circuitpython": "Simulated board with rp2040",
}
USB_CLOCK = 48_000_000
LED = 25  # the GPIO of an RP2040 board's own LED, as on a Pico
_ESP32S = {"esp32": ESP32, "esp32s3": ESP32S3, "esp32c3": ESP32C3}

_active: "list[Board]" = []


def board() -> "Board":
    """The board that this process is playing."""
    if not _active:
        raise RuntimeError(
            "there is no simulated board outside `with Bench():`. The bench has ended, or not begun"
        )
    return _active[0]


class Pad:
    """A GPIO. Only its `owner` reaches the wire: the pad itself as plain GPIO, or a peripheral."""

    def __init__(self, gpio: int, circuit: Circuit) -> None:
        self.gpio = gpio
        self.wire = circuit.wires[gpio]
        self.circuit = circuit
        self.owner: object = None
        self.latch = 0  # the GPIO output register
        self.configured = False  # whether it was ever made an input or an output
        self.open_drain = False  # whether, as an output, it lets go in place of driving high
        self._pull: int | None = None

    def output(self, open_drain: bool = False, pull: int | None = None) -> None:
        self.circuit.check_not_ended()
        self.circuit.advance(200)
        self.configured = True
        self.owner, self.open_drain, self._pull = self, open_drain, pull
        self.write(self.latch)

    def write(self, level: object) -> None:
        self.latch = int(bool(level))
        if self.owner is self and self.open_drain and level:
            self.wire.release(self._pull)
        elif self.owner is self:
            self.wire.drive(self.latch)

    def release(self, pull: int | None = None) -> None:
        self.circuit.check_not_ended()
        self.circuit.advance(200)
        self.configured = True
        self.owner = None
        self.wire.release(pull)

    def wire_for(self, peripheral: object) -> Wire:
        """The wire, or one that leads nowhere if the pad was given to something else."""
        self.circuit.check_not_ended()
        return self.wire if self.owner is peripheral else Wire()


class Board:
    def __init__(self, circuit: Circuit, name: str) -> None:
        self.circuit = circuit
        self.name = name
        self.mcu = _ESP32S.get(name, RP2040)
        self.rp2 = self.mcu is RP2040
        self.has_default_i2c_pins = True  # a few RP2 boards' firmware has none
        self.frequency = 125_000_000 if self.rp2 else 160_000_000
        # An RP2040's SPI runs on this clock, which MicroPython begins by taking from the USB's.
        self.peripheral_frequency = USB_CLOCK if name == "rp2040" else self.frequency
        self.pads = {n: Pad(n, circuit) for n in self.mcu.gpios}
        self.interrupts_enabled = True  # false from machine.disable_irq() to enable_irq()
        self.objects: dict[Any, Any] = {}  # what the firmware has made since it booted
        self.statics: dict[Any, Any] = {}  # what it keeps through a soft reset
        self._buses: dict[tuple[int, int], I2CBus] = {}

    @property
    def touched(self) -> set[int]:
        """The GPIOs that any program has made an input or an output, or given to a peripheral."""
        return {gpio for gpio, pad in self.pads.items() if pad.configured or pad.owner}

    def i2c(self, scl: int, sda: int) -> I2CBus:
        if (scl, sda) not in self._buses:
            wires = self.circuit.wires
            self._buses[scl, sda] = I2CBus(self.circuit, wires[scl], wires[sda])
        return self._buses[scl, sda]

    def transfer(self, spi: SPIFormat, sck: Wire, mosi: Wire, miso: Wire, data: bytes) -> bytes:
        failure = self.circuit.begin("spi")
        if failure and failure.error:
            spi.shift(self.circuit, sck, mosi, miso, data[: round(failure.done * len(data))])
            raise failure.error
        return spi.shift(self.circuit, sck, mosi, miso, data)

    def reboot(self) -> None:
        for thing in list(self.objects.values()):
            if hasattr(thing, "on_reboot"):
                thing.on_reboot()
        self.objects.clear()
        self.interrupts_enabled = True
        if self.name == "circuitpython":  # MicroPython leaves its pins as they are
            for pad in self.pads.values():
                if pad.owner:
                    pad.release()

    def set_frequency(self, hertz: int, peripheral: int = USB_CLOCK) -> None:
        """An RP2040's PWM and PIO follow the system clock, and its SPI moves to another."""
        if not (_pll_can_make(hertz) if self.rp2 else hertz / 1e6 in self.mcu.megahertz):
            raise ValueError("cannot change frequency")
        if peripheral not in (USB_CLOCK, hertz):
            raise ValueError("peripheral freq must be 48_000_000 or the same as the MCU freq")
        self.frequency, self.peripheral_frequency = hertz, peripheral
        for thing in list(self.objects.values()):
            if hasattr(thing, "on_clock_change"):
                thing.on_clock_change()

    @contextmanager
    def played(self) -> Iterator[None]:
        """Be what `board()` returns."""
        if _active:
            raise RuntimeError("only one Bench can be entered at a time")
        _active.append(self)
        self.circuit.ended = False
        try:
            yield
        finally:
            self.circuit.ended = True
            _active.clear()


def _pll_can_make(hertz: int) -> bool:
    """From a 12 MHz crystal, by way of 750 to 1,600 MHz and two dividers of up to 7."""
    rates = (hertz // 1000 * a * b for a in range(1, 8) for b in range(1, a + 1))
    return any(750_000 <= khz <= 1_600_000 and not khz % 12_000 for khz in rates)
