"""What one driver costs a board, from source and compiled: import time and heap."""

from collections.abc import Iterator
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import NamedTuple

from tlc59_install import compilers, forms, sources
from tlc59_sim import Bench
from tools.emulator import Emulator, library

FILES = {"TLC59116": "tlc591xx", "TLC59281": "tlc59281", "TLC59482": "tlc59482"}
WIRING = {
    "TLC59116": dict(scl=7, sda=6),
    "TLC59281": dict(sin=11, sclk=10, lat=13, blank=8),
    "TLC59482": dict(sin=11, sclk=10, lat=13, gsclk=14),
}
# A basic driver's bus and pins are the user's own, so they are made before the measurement.
GIVEN = {
    "micropython": {
        "": "from machine import I2C, PWM, SPI, Pin; pins = [Pin(n) for n in (11, 10, 13, 8)]",
        "TLC59116": "bus = I2C(1, scl=Pin(7), sda=Pin(6))",
        "TLC59281": "bus = SPI(1, sck=Pin(10), mosi=Pin(11), miso=Pin(12))",
        "TLC59482": "gsclk = PWM(Pin(14), freq=5_000_000, duty_u16=32768)",
    },
    "circuitpython": {
        "": "import board, busio, pwmio; from digitalio import DigitalInOut as Pin\n"
        "pins = [None, None, Pin(board.GP13), Pin(board.GP8)]",
        "TLC59116": "bus = busio.I2C(board.GP7, board.GP6)",
        "TLC59281": "bus = busio.SPI(board.GP10, board.GP11)",
        "TLC59482": "gsclk = pwmio.PWMOut(board.GP14, frequency=5_000_000, duty_cycle=32768)\n"
        "pins[:2] = Pin(board.GP11), Pin(board.GP10)",
    },
}
BASIC = {
    "TLC59116": "TLC59116(bus)",
    "TLC59281": "TLC59281(bus, lat=pins[2], blank=pins[3])",
    "TLC59482": "TLC59482(sin=pins[0], sclk=pins[1], lat=pins[2])",
}
# The basic TLC59482 on a hardware SPI: what it is given, and how it is made.
GIVEN_SPI = {
    "micropython": "gsclk = PWM(Pin(14), freq=5_000_000, duty_u16=32768); aux = Pin(9)",
    "circuitpython": "gsclk = pwmio.PWMOut(board.GP14, frequency=5_000_000, duty_cycle=32768)\n"
    "aux = Pin(board.GP9)",
}
ON_SPI = "TLC59482(spi=bus, lat=pins[2], aux_sclk=aux)"
FULL = {
    "TLC59116": ("open_i2c", "TLC59116(open_i2c(scl=7, sda=6))"),
    "TLC59281": ("SPILink", "TLC59281(SPILink(sin=11, sclk=10, lat=13), blank=8)"),
    "TLC59482": ("SPILink", "TLC59482(SPILink(sin=11, sclk=10, lat=13), gsclk=14)"),
}


class Cost(NamedTuple):
    starting: float  # seconds in the import statement and the constructor
    heap: int  # bytes still in use after a store and a frame


def basic_cost(
    board: Emulator, part: str, files: dict[str, bytes] | None = None, on_spi: bool = False
) -> Cost:
    """The cost of the part's basic file, taken from `files` or the source, alone on a board.

    With `on_spi`, a TLC59482 is on a hardware SPI, and not on three GPIOs.
    """
    name, given = FILES[part], GIVEN[board.name]
    alone = {
        Path(path).name: data
        for path, data in (files or library(board.name)).items()
        if f"/basic/{name}." in path
    }
    imports = f"from {name} import {part}"
    if on_spi:
        prepare = "\n".join([given[""], given["TLC59281"], GIVEN_SPI[board.name]])
        return _cost(board, part, alone, prepare, imports, ON_SPI, aux_sclk=9)
    return _cost(board, part, alone, given[""] + "\n" + given[part], imports, BASIC[part])


def full_cost(board: Emulator, part: str, files: dict[str, bytes]) -> Cost:
    """The cost of the package's driver, with the bus or link that it usually has."""
    helper, make = FULL[part]
    return _cost(board, part, files, "", f"from tlc59 import {part}, {helper}", make)


def installations(board: Emulator) -> dict[str, dict[str, bytes]]:
    """The library's files as source and, where PyPI's mpy-cross can make them, compiled."""
    installations = {"source": library(board.name)}
    if board.name == "micropython":
        compiled = forms.as_one_file().files
        installations["compiled"] = {"lib/" + path: data for path, data in compiled.items()}
    return installations


def loose_files() -> dict[str, bytes]:
    """The library with a compiled file for each module, for an RP2040 or an RP2350."""
    compiler = compilers.micropython()
    return {
        f"lib/{name.removesuffix('.py')}.mpy": compiler.compile(name, source, "-march=armv6m")
        for name, source in sources.modules("micropython").items()
    }


def _cost(
    board: Emulator,
    part: str,
    files: dict[str, bytes],
    prepare: str,
    imports: str,
    make: str,
    **wiring: int,
) -> Cost:
    def seconds(code: str) -> float:
        start = board.seconds
        board.run(code, 30)
        return board.seconds - start

    def in_use() -> int:
        return int(board.run("gc.collect(); print(gc.mem_alloc())"))

    board.files = files
    board.power_cycle()
    bench = Bench()
    model = bench.add(part, **WIRING[part] | wiring)
    board.connect(bench)
    board.run("import gc\n" + prepare)
    idle, before = seconds("pass"), in_use()
    starting = seconds(imports) + seconds(f"leds = {make}") - 2 * idle
    board.run("leds[0] = leds.max_level")
    heap = in_use() - before
    board.wait(0.02)
    if not model.outputs[0] or bench.violations:
        raise RuntimeError(f"{make} did not light its output cleanly: {bench.violations}")
    return Cost(starting, heap)


def startup(image: Path, node: bool) -> Iterator[tuple[str, ...]]:
    """A table of the basic and the full drivers' costs. Each is measured just after power-up."""
    yield "One file / package", "Import and construct, s", "Heap"
    with closing(Emulator(image, node)) as board:
        ways = [*((part, False) for part in FILES), ("TLC59482", True)]
        for (form, files), (part, on_spi) in product(installations(board).items(), ways):
            basic = basic_cost(board, part, loose_files() if form == "compiled" else files, on_spi)
            full = full_cost(board, part, files)
            yield (
                f"{part}{' on SPI' * on_spi}, {form}",
                f"{basic.starting:.2f} / {full.starting:.2f}",
                f"{basic.heap:,} / {full.heap:,}",
            )
