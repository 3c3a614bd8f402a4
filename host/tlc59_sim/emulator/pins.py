"""Plays what an emulated microcontroller's pins, SPI and I2C do onto a bench's wires.

Each call begins with the board's time in nanoseconds. A byte is reported when it has ended.
"""

from collections.abc import Iterable

from ..bench import Bench
from ..buses import I2CBus, SPIFormat
from ..circuit import SECOND
from ..wire import Wire

SPI, I2C, PWM = 1, 3, 4  # a pin's functions
MISO, SCK, MOSI = 0, 2, 3  # its SPI role, by the GPIO number's last two bits
GPIOS = range(30)
I2C_BITS = {"start": 10, "write": 9, "read": 9, "stop": 1}


class Pins:
    """`wires` are those that something on the bench is joined to, by GPIO."""

    def __init__(self) -> None:
        self._now = 0.0
        self._functions: dict[int, int] = {}
        self._outputs: dict[int, tuple[float, ...]] = {}
        self.connect(Bench())

    def connect(self, bench: Bench) -> None:
        self._bench = bench
        self._circuit = bench._circuit
        self.wires = {gpio: wire for gpio, wire in self._circuit.wires.items() if gpio in GPIOS}
        for gpio, output in sorted(self._outputs.items()):
            if output:
                self._play(gpio, output)

    def level(self, gpio: int) -> int | None:
        output = self._outputs.get(gpio, ())
        return int(output[0]) if len(output) == 1 else None

    def catch_up(self, now: float, early: float = 0) -> None:
        """Let the time that has passed on the board, less `early`, pass on the bench."""
        self._circuit.advance(max(0, now - self._now - early))
        self._now = now

    def pin(self, now: float, gpio: int, function: int, *output: float) -> None:
        """`output` is nothing for an input, a level, or PWM's frequency and duty."""
        self._functions[gpio] = function
        if output != self._outputs.get(gpio, ()):
            self._outputs[gpio] = output
            self.catch_up(now)
            self._play(gpio, output)

    def spi(self, now: float, number: int, byte: int, baudrate: float, control: int) -> int:
        """Return the byte that came in. `control` is SSPCR0."""

        def wire(role: int) -> Wire:
            gpio = self._serving(SPI, 0b1011, number << 3 | role, self.wires)
            return Wire() if gpio is None else self.wires[gpio]

        self.catch_up(now, early=8 * SECOND / baudrate)
        mode = SPIFormat(baudrate, control >> 6 & 1, control >> 7 & 1)
        return mode.shift(self._circuit, wire(SCK), wire(MOSI), wire(MISO), bytes([byte]))[0]

    def i2c(self, now: float, number: int, frequency: float, step: str, *arguments: int) -> int:
        """Take one of the steps in `I2C_BITS`, and return the acknowledge or the byte read."""
        sda, scl = (self._serving(I2C, 0b11, 2 * number + role, GPIOS) for role in (0, 1))
        assert sda is not None and scl is not None
        self.catch_up(now, early=I2C_BITS[step] * SECOND / frequency)
        bus: I2CBus = self._bench._bus(scl, sda)
        bus.frequency = frequency
        return getattr(bus, step)(*arguments)

    def _serving(self, function: int, mask: int, role: int, among: Iterable[int]) -> int | None:
        """The GPIO that is serving a peripheral. Its number's low bits fix what it can be."""
        fitting = (n for n in among if n & mask == role and self._functions.get(n) == function)
        return next(fitting, None)

    def _play(self, gpio: int, output: tuple[float, ...]) -> None:
        wire = self.wires.get(gpio)
        if not wire:
            return
        if not output:
            wire.release()
        elif len(output) == 1:
            wire.drive(int(output[0]))
        else:
            wire.modulate(*output)
