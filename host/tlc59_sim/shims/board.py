"""A microcontroller: its pads, its clocks, and what its firmware has made."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..buses import I2CBus, SPIFormat
from ..circuit import Circuit
from ..wire import Wire

BOARDS = {
    "rp2040": "Simulated board with RP2040",
    "esp32": "Simulated board with ESP32",
    "circuitpython": "Simulated board with rp2040",
}
ESP32_GPIOS = [gpio for gpio in range(40) if gpio not in (24, 28, 29, 30, 31)]
ESP32_FREQUENCIES = [mhz * 1_000_000 for mhz in (20, 40, 80, 160, 240)]

_active: "list[Board]" = []


def board() -> "Board":
    """The board that this process is playing."""
    if not _active:
        raise RuntimeError("there is no simulated board outside `with Bench():`")
    return _active[0]


class Pad:
    """A GPIO. Only its `owner` reaches the wire: the pad itself as plain GPIO, or a peripheral."""

    def __init__(self, gpio: int, circuit: Circuit) -> None:
        self.gpio = gpio
        self.wire = circuit.wires[gpio]
        self._advance = circuit.advance
        self.owner: object = None
        self.latch = 0  # the GPIO output register

    def output(self) -> None:
        self._advance(200)
        self.owner = self
        self.wire.drive(self.latch)

    def write(self, level: object) -> None:
        self.latch = int(bool(level))
        if self.owner is self:
            self.wire.drive(self.latch)

    def release(self, pull: int | None = None) -> None:
        self._advance(200)
        self.owner = None
        self.wire.release(pull)

    def wire_for(self, peripheral: object) -> Wire:
        """The wire, or one that leads nowhere if the pad was given to something else."""
        return self.wire if self.owner is peripheral else Wire()


class Board:
    def __init__(self, circuit: Circuit, name: str) -> None:
        self.circuit = circuit
        self.name = name
        self.rp2 = name != "esp32"
        self.frequency = 125_000_000 if self.rp2 else 160_000_000
        self.peripheral_frequency = self.frequency
        self.pads = {n: Pad(n, circuit) for n in (range(30) if self.rp2 else ESP32_GPIOS)}
        self.interrupts_enabled = True  # false from machine.disable_irq() to enable_irq()
        self.objects: dict[Any, Any] = {}  # what the firmware has made since it booted
        self.statics: dict[Any, Any] = {}  # what it keeps through a soft reset
        self._buses: dict[tuple[int, int], I2CBus] = {}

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

    def set_frequency(self, hertz: int, peripheral: int = 48_000_000) -> None:
        """An RP2040's PWM and PIO follow the system clock, and its SPI moves to another."""
        if not (_pll_can_make(hertz) if self.rp2 else hertz in ESP32_FREQUENCIES):
            raise ValueError("cannot change frequency")
        if peripheral not in (48_000_000, hertz):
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
        try:
            yield
        finally:
            _active.clear()


def _pll_can_make(hertz: int) -> bool:
    """From a 12 MHz crystal, by way of 750 to 1,600 MHz and two dividers of up to 7."""
    rates = (hertz // 1000 * a * b for a in range(1, 8) for b in range(1, a + 1))
    return any(750_000 <= khz <= 1_600_000 and not khz % 12_000 for khz in rates)
