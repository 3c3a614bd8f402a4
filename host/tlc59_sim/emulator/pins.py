"""Plays what an emulated microcontroller's pins, SPI and I2C do onto a bench's wires.

Each call begins with the board's time in nanoseconds. A byte is reported when it has ended.
"""

from collections.abc import Iterable

from ..bench import Bench
from ..buses import I2CBus, SPIFormat
from ..circuit import SECOND
from ..shims import adc
from ..wire import Wire
from .bit_banged_i2c import BitBangedI2C

SPI, I2C, PWM = 1, 3, 4  # a pin's functions
MISO, SCK, MOSI = 0, 2, 3  # its SPI role, by the GPIO number's last two bits
GPIOS = range(30)
PULLS = {0b10: 1, 0b01: 0}  # the level, by its pad's PUE and PDE. With both, it keeps its level.
I2C_BITS = {"start": 10, "write": 9, "read": 9, "stop": 1}


class Pins:
    """`wires` are those that something on the bench is joined to, by GPIO."""

    def __init__(self) -> None:
        self._now = 0.0
        self._functions: dict[int, int] = {}
        self._outputs: dict[int, tuple[float, ...]] = {}
        self._pulls: dict[int, int | None] = {}
        self.connect(Bench())

    def connect(self, bench: Bench) -> None:
        self._bench = bench
        self._circuit = bench._circuit
        self.wires = {gpio: wire for gpio, wire in self._circuit.wires.items() if gpio in GPIOS}
        for gpio, output in sorted(self._outputs.items()):
            self._play(gpio, output, was_driving=False)
        self._bit_banged: dict[int, BitBangedI2C] = {}
        for (scl, sda), bus in bench._board._buses.items():
            chips = BitBangedI2C(self.wires[scl], self.wires[sda], bus.devices)
            self._bit_banged |= {scl: chips, sda: chips}

    def level(self, gpio: int) -> int | None:
        output = self._outputs.get(gpio, ())
        return int(output[0]) if len(output) == 1 else None

    def catch_up(self, now: float, early: float = 0) -> None:
        """Let the time that has passed on the board, less `early`, pass on the bench."""
        self._circuit.advance(max(0, now - self._now - early))
        self._now = now

    def pin(self, now: float, gpio: int, function: int, pad: int, *output: float) -> None:
        """`pad` is its register. `output` is nothing, a level, or PWM's frequency and duty."""
        left_i2c = self._functions.get(gpio) == I2C != function  # perhaps with a wire still low
        self._functions[gpio] = function
        pull, before = PULLS.get(pad >> 2 & 0b11), self._outputs.get(gpio, ())
        if left_i2c or (output, pull) != (before, self._pulls.get(gpio)):
            self._outputs[gpio], self._pulls[gpio] = output, pull
            self.catch_up(now)
            self._play(gpio, output, was_driving=left_i2c or bool(before))
            if gpio in self._bit_banged:
                self._bit_banged[gpio].follow()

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
        if sda is None or scl is None:  # The pins were given to something else.
            return 0
        self.catch_up(now, early=I2C_BITS[step] * SECOND / frequency)
        bus: I2CBus = self._bench._bus(scl, sda)
        bus.frequency = frequency
        return getattr(bus, step)(*arguments)

    def adc(self, now: float, gpio: int | None) -> int:
        """Return twelve bits. None is the temperature sensor."""
        self.catch_up(now, early=adc.CONVERSION)
        return adc._read_u16(self._circuit, gpio) >> 4

    def _serving(self, function: int, mask: int, role: int, among: Iterable[int]) -> int | None:
        """The GPIO that is serving a peripheral. Its number's low bits fix what it can be."""
        fitting = (n for n in among if n & mask == role and self._functions.get(n) == function)
        return next(fitting, None)

    def _play(self, gpio: int, output: tuple[float, ...], was_driving: bool) -> None:
        wire = self.wires.get(gpio)
        if not wire:
            return
        if not output:
            if was_driving or not wire.driven:  # A pull is too weak to move a chip's output.
                wire.release(self._pulls[gpio])
        elif len(output) == 1:
            wire.drive(int(output[0]))
        else:
            wire.modulate(*output)
