"""Takes the measurements: times and heap on the emulated board, sizes and wire time on the host."""

import importlib.util
import subprocess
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
LENGTHS = (10, 100, 1000)
GROWTH = [("TLC59281", "SPILink"), ("TLC59482", "SPILink"), ("TLC59482", "PIOLink")]

LOADED = """
import sys, tlc59, tlc59_sim
with tlc59_sim.Bench() as bench:
    import machine
    bench.add("TLC59116", scl=7, sda=6)
    leds = {}
    leds[0] = leds[1]
    leds.fill(1)
    for name, module in sys.modules.items():
        if name.split(".")[0] == "tlc59":
            print(module.__file__)
"""
ONE_CHIP = {
    "TLC59281": "tlc59.TLC59281(tlc59.SPILink(sin=3, sclk=2, lat=5), blank=8)",
    "TLC59482": "tlc59.TLC59482(tlc59.SPILink(sin=3, sclk=2, lat=5), gsclk=14)",
    "TLC59116": "tlc59.TLC59116(machine.I2C(1))",
}


def compiled(name: str, source: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, Path(name).name)
        path.write_bytes(source)
        if mpy_cross.run("-s", path.name, str(path)).wait():
            raise RuntimeError(f"mpy-cross refused {name}")
        return path.with_suffix(".mpy").read_bytes()


def source_of(module: str) -> bytes:
    spec = importlib.util.find_spec(module)
    assert spec and spec.origin
    return Path(spec.origin).read_bytes()


def loaded_bytes(driver: str) -> int:
    """The .mpy size of every module that this expression loads, on MicroPython for the RP2040."""
    script = LOADED.format(driver)
    paths = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    return sum(len(compiled(path, Path(path).read_bytes())) for path in paths)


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

    def __init__(self, image: Path) -> None:
        self.times: dict[str, float] = {}
        self.heap: dict[str, int] = {}
        self._board = board = Emulator(image)
        self.micropython = board.name == "micropython"
        self.version = board.run(
            "print('.'.join(map(str, sys.implementation.version[:3])))"
        ).strip()
        board.install(self._files())
        bench = Bench()
        bench.add("TLC59116", scl=7, sda=6)
        bench._bus(7, 6).devices.append(AnyI2CDevice())
        board.connect(bench)
        self._edges: list[float] = []
        board.run("import on_board")
        board.mcu.gpio[MARKER].add_listener(lambda *_: self._edges.append(board.mcu.clock.nanos))
        for scene in ("baseline()", "i2c()", "peers_on_spi()", "chains()", "refusal()"):
            self._call(scene)
        if self.micropython:
            self._call("against_a_bare_loop()")
        for part, link in GROWTH:
            for chips in LENGTHS:
                self._call(f"growth({part!r}, {link!r}, {chips})")

    def _files(self) -> dict[str, bytes]:
        files = library() | {"lib/on_board.py": (HERE / "on_board.py").read_bytes()}
        for module in PEERS + BUS_DEVICE * self.micropython:
            files[f"lib/{module.replace('.', '/')}.py"] = source_of(module)
        if not self.micropython:  # PyPI's mpy-cross is MicroPython's
            return {path: data for path, data in files.items() if "ports/micropython/" not in path}
        files |= {f"lib/{p.name}": p.read_bytes() for p in (HERE / "peer_support").glob("*.py")}
        return {path[:-2] + "mpy": compiled(path, data) for path, data in files.items()}

    def _call(self, scene: str) -> None:
        print("running", scene, file=sys.stderr)
        self._edges.clear()
        lines: list[Any] = [
            line.split(" ", 1) for line in self._board.run("on_board." + scene).splitlines()
        ]
        pulses = [
            (end - start) / 1000
            for start, end in zip(self._edges[::2], self._edges[1::2], strict=True)
        ]
        names = [rest for kind, rest in lines if kind == "time"]
        repeats = len(pulses) // len(names)
        for index, name in enumerate(names):
            shortest = min(pulses[index * repeats : (index + 1) * repeats])
            self.times[name] = shortest - self.times.get("nothing", 0)
        for rest in (rest for kind, rest in lines if kind == "heap"):
            name, _, size = rest.partition(" = ")
            self.heap[name] = int(size)
