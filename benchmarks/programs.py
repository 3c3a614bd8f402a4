"""What a whole small program costs a board: to import the package, and to make its driver."""

from collections.abc import Iterator
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import NamedTuple

from tlc59_sim import Bench
from tools.emulator import BoardError, Emulator

from .startup import GIVEN, WIRING, installations

LINK = "(sin=11, sclk=10, lat=13)"
# Each program's chip, the names that it imports, and what it makes of them.
PROGRAMS = {
    "TLC59116 on your own bus": ("TLC59116", "TLC59116", "TLC59116(bus)"),
    "TLC59281 on SPILink": ("TLC59281", "TLC59281, SPILink", f"TLC59281(SPILink{LINK}, blank=8)"),
    "TLC59482 on SPILink": ("TLC59482", "TLC59482, SPILink", f"TLC59482(SPILink{LINK}, gsclk=14)"),
    "Pixels on a TLC59482 on PIOLink": (
        "TLC59482",
        "TLC59482, PIOLink, Pixels",
        f"Pixels(TLC59482(PIOLink{LINK}, gsclk=14))",
    ),
    "A matrix of 32 by 8": (
        None,
        "TLC59281Matrix, PIOLink",
        f"TLC59281Matrix(PIOLink{LINK}, blank=8, rows=range(15, 23), chips=2)",
    ),
}
BUS_IMPORTS = {
    "micropython": "from machine import I2C, Pin",
    "circuitpython": "import board, busio",
}


class Cost(NamedTuple):
    heap: int  # bytes
    seconds: float


def program_cost(board: Emulator, name: str) -> Cost:
    """Run a program just after power-up, on the board's files. It is left running."""
    part, names, make = PROGRAMS[name]
    board.power_cycle()
    bench = Bench()
    if part:
        bench.add(part, **WIRING[part])
    board.connect(bench)
    board.run("import gc")
    if part == "TLC59116":
        board.run(BUS_IMPORTS[board.name] + "\n" + GIVEN[board.name][part])

    def cost(code: str) -> Cost:
        in_use = "gc.collect(); print(gc.mem_alloc())"
        before = int(board.run(in_use))
        start = board.seconds
        board.run(code, 30)
        seconds = board.seconds - start
        return Cost(int(board.run(in_use)) - before, seconds)

    idle, total = cost("pass"), cost(f"from tlc59 import {names}\nleds = {make}")
    return Cost(total.heap, total.seconds - idle.seconds)


def has_room_for(board: Emulator, size: int) -> bool:
    """Whether the program could now make one buffer of that many bytes."""
    try:
        board.run(f"bytearray({size})")
    except BoardError as error:
        if "MemoryError" not in str(error):
            raise
        return False
    return True


def programs(image: Path, node: bool) -> Iterator[tuple[str, ...]]:
    """A table of each program's cost, from source and compiled."""
    yield "One chip, but for the matrix", "Heap, kB", "Import and construct, s"
    with closing(Emulator(image, node)) as board:
        for (form, files), name in product(installations(board).items(), PROGRAMS):
            board.files = files
            cost = program_cost(board, name)
            yield f"{name}, {form}", f"{cost.heap / 1000:.1f}", f"{cost.seconds:.2f}"
