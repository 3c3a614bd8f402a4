"""Takes the measurements: times and heap on the emulated board, and wire time on the host."""

import importlib.util
import sys
import tempfile
from pathlib import Path
from typing import Any

import mpy_cross

import tlc59
from tlc59_sim import Bench
from tlc59_sim.circuit import SECOND
from tools.emulator import Emulator, library

HERE = Path(__file__).parent
MARKER = 22
PEERS = ["adafruit_tlc5947", "adafruit_tlc59711", "adafruit_pca9685", "adafruit_74hc595"]
PEERS += ["adafruit_register." + name for name in ("__init__", "i2c_struct", "i2c_struct_array")]
BUS_DEVICE = ["adafruit_bus_device.i2c_device", "adafruit_bus_device.spi_device"]
LENGTHS = (10, 100, 1024)
GROWTH = [("TLC59281", "SPILink"), ("TLC59482", "SPILink"), ("TLC59482", "PIOLink")]


def compiled(name: str, source: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, Path(name).name)
        path.write_bytes(source)
        if mpy_cross.run("-march=armv6m", "-s", path.name, str(path)).wait():
            raise RuntimeError(f"mpy-cross refused {name}")
        return path.with_suffix(".mpy").read_bytes()


def source_of(module: str) -> bytes:
    spec = importlib.util.find_spec(module)
    assert spec and spec.origin
    return Path(spec.origin).read_bytes()


def wire_share(part: str, chips: int, baudrate: int) -> float:
    """A PIO frame's bits at `baudrate`, over its time from the first edge to the last."""
    with Bench() as bench:
        pins = {"sin": 11, "sclk": 10, "lat": 13}
        bench.add(part, chips=chips, **pins)
        leds = getattr(tlc59, part)(tlc59.PIOLink(baudrate=baudrate, **pins), chips=chips)
        circuit, edges = bench._circuit, []
        for name in ("sclk", "lat"):
            circuit.wires[pins[name]].listeners.append(lambda _: edges.append(circuit.now))
        leds.show()
        bench.settle()
    bits = len(leds) * leds.max_level.bit_length()
    return bits * SECOND / baudrate / (edges[-1] - edges[0])


class AnyI2CDevice:
    """The peers' chips have no models. This acknowledges whatever is sent to 0x40."""

    def select(self, address: int, reading: bool, frequency: float) -> bool:
        return address == 0x40

    def write(self, byte: int) -> bool:
        return True

    def read(self) -> int:
        return 0

    def stop(self) -> None:
        pass


class Run:
    """`times` are in emulated microseconds and `heap` in bytes, by the board's names for them."""

    def __init__(self, image: Path, node: bool) -> None:
        self.times: dict[str, float] = {}
        self.heap: dict[str, int] = {}
        self._board = board = Emulator(image, node)
        self.micropython = board.name == "micropython"
        self.version = board.run(
            "print('.'.join(map(str, sys.implementation.version[:3])))"
        ).strip()
        board.files = self._files()
        self._edges: list[float] = []
        self.play("baseline()")

    def _restart(self, module: str) -> None:
        board = self._board
        board.power_cycle()
        bench = Bench()
        bench.add("TLC59116", scl=7, sda=6)
        bench._bus(7, 6).devices.append(AnyI2CDevice())
        marker = bench._circuit.wires[MARKER]
        board.connect(bench)
        board.run("import " + module, 60)
        marker.listeners.append(lambda _: self._edges.append(bench.seconds * SECOND))

    def _files(self) -> dict[str, bytes]:
        files = library(self._board.name)
        files |= {f"lib/{path.name}": path.read_bytes() for path in HERE.glob("*on_board.py")}
        for module in PEERS + BUS_DEVICE * self.micropython:
            files[f"lib/{module.replace('.', '/')}.py"] = source_of(module)
        if not self.micropython:  # PyPI's mpy-cross is MicroPython's
            return files
        files |= {f"lib/{p.name}": p.read_bytes() for p in (HERE / "peer_support").glob("*.py")}
        return {path[:-2] + "mpy": compiled(path, data) for path, data in files.items()}

    def play(self, *scenes: str, module: str = "on_board") -> None:
        """Call these functions of `module`, on a board that has just started.

        On MicroPython, a fuller heap makes many calls slower. So each scene is alone on the board,
        and no peer pays for our modules.
        """
        self._restart(module)
        for scene in scenes:
            self._play(f"{module}.{scene}")

    def _play(self, scene: str) -> None:
        print("running", scene, file=sys.stderr)
        self._edges.clear()
        lines: list[Any] = [line.split(" ", 1) for line in self._board.run(scene, 60).splitlines()]
        pulses = [
            (end - start) / 1000
            for start, end in zip(self._edges[::2], self._edges[1::2], strict=True)
        ]
        for repeats, name in (rest.split(" ", 1) for kind, rest in lines if kind == "time"):
            self.times[name] = min(pulses[: int(repeats)]) - self.times.get("nothing", 0)
            del pulses[: int(repeats)]
        for rest in (rest for kind, rest in lines if kind == "heap"):
            name, _, size = rest.partition(" = ")
            self.heap[name] = int(size)
