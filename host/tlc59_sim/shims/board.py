"""A microcontroller: its pads, and the modules that stand in for its firmware's."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any
from unittest.mock import patch

from ..buses import I2CBus, SPIFormat
from ..circuit import Circuit
from ..wire import Wire
from . import clock

BOARDS = {
    "rp2040": "Simulated board with RP2040",
    "esp32": "Simulated board with ESP32",
    "circuitpython": "Simulated board with rp2040",
}
ESP32_GPIOS = [gpio for gpio in range(40) if gpio not in (24, 28, 29, 30, 31)]
CIRCUITPYTHON_MODULES = ("board", "busio", "bitbangio", "digitalio", "microcontroller", "pwmio")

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
        self.pads = {n: Pad(n, circuit) for n in (range(30) if self.rp2 else ESP32_GPIOS)}
        self.interrupts_enabled = True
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
        _forget_ports()

    @contextmanager
    def installed(self) -> Iterator[None]:
        if _active:
            raise RuntimeError("only one Bench can be entered at a time")
        modules: dict[str, Any]
        if self.name == "circuitpython":
            modules = import_module(".blinka", __package__).modules()
            modules = modules | {"rp2pio": import_module(".rp2pio", __package__), "rp2": None}
        else:
            modules = dict.fromkeys((*CIRCUITPYTHON_MODULES, "rp2pio", "rp2"))  # None: ImportError
            modules |= {"machine": import_module(".machine", __package__).module_for(self)}
            modules |= {"utime": sys.modules["time"]}
            if self.rp2:
                modules["rp2"] = import_module(".rp2", __package__)
        before = {name: sys.modules[name] for name in modules if name in sys.modules}
        sys.modules.update(modules)
        _active.append(self)
        _forget_ports()
        try:
            with (
                patch.object(sys.implementation, "_machine", BOARDS[self.name], create=True),
                clock.simulated(self.circuit, micropython="machine" in modules),
            ):
                yield
        finally:
            _active.clear()
            _forget_ports()
            for name in modules:
                sys.modules.pop(name, None)
            sys.modules.update(before)


def _forget_ports() -> None:
    """tlc59's ports remember the board that they were imported on, which is now gone."""
    for name in list(sys.modules):
        if name.startswith(("tlc59.ports.micropython", "tlc59.ports.circuitpython")):
            del sys.modules[name]
            vars(sys.modules["tlc59.ports"]).pop(name.split(".")[2], None)
