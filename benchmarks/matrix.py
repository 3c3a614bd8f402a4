"""Prints a matrix's figures for docs/performance.md: `python -m benchmarks.matrix [IMAGE]`."""

import argparse
import re
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

import tlc59
from tlc59_sim import Bench
from tools.emulator import Emulator, library

LINK = dict(sin=3, sclk=2, lat=5)
BOARDS = [(2, 0), (32, 0), (1, 8), (2, 8), (4, 8), (4, 16), (8, 16), (16, 16)]  # chips and rows
DEPTHS = 4, 8, 10, 12, 14
TIMED = [(1, 1, 1), (2, 8, 8), (2, 8, 12), (4, 16, 8), (4, 16, 12)]

ON_BOARD = """
import gc, time
from array import array

def now():
    return time.ticks_us() if hasattr(time, "ticks_us") else time.monotonic_ns() // 1000

def in_use():
    gc.collect()
    return gc.mem_alloc()

def measure(chips, rows, bits, frames=8):
    levels = array("BH"[bits > 8], [i * 37 % (1 << bits) for i in range(16 * chips * rows)])
    before = in_use()
    import tlc59
    link = tlc59.PIOLink(sin=3, sclk=2, lat=5)
    wiring = dict(blank=4, rows=range(6, 6 + rows), chips=chips)
    with tlc59.TLC59281Matrix(link, bits=bits, auto_write=False, **wiring) as m:
        heap = in_use() - before
        start = now()
        for _ in range(frames):
            m.load(levels)
        loaded = now()
        for _ in range(frames):
            m.load(levels)
            m.show()
        print((loaded - start) / frames, (now() - loaded) / frames, heap)
"""


def reach(chips: int, rows: int, bits: int) -> str:
    """The highest rate, and the light that the model sees from a full LED at 300 Hz."""
    with Bench() as bench:
        pins = range(6, 6 + rows)
        model = bench.add("TLC59281Matrix", **LINK, blank=4, rows=pins, chips=chips)

        def make(rate: int) -> tlc59.TLC59281Matrix:
            link = tlc59.PIOLink(sin=3, sclk=2, lat=5)
            return tlc59.TLC59281Matrix(
                link, blank=4, rows=pins, chips=chips, bits=bits, refresh_rate=rate
            )

        try:
            make(10_000_000)
        except ValueError as refusal:
            most = int(re.findall(r"\d+", str(refusal))[0])
        if most < 300:
            return f"{most:,}"
        with make(300) as matrix:
            matrix[0] = matrix.max_level
            bench.settle()
            return f"{most:,} ({model.outputs[0]:.0%})"


def rates() -> Iterator[tuple[str, ...]]:
    yield "Chips", "Rows", *(f"{bits} bits" for bits in DEPTHS)
    for chips, rows in BOARDS:
        yield str(chips), str(rows or "none"), *(reach(chips, rows, bits) for bits in DEPTHS)


def times(image: Path, node: bool) -> Iterator[tuple[str, ...]]:
    """The first board's heap includes the modules, compiled from source."""
    yield "Chips, rows, bits", "`load`, ms", "With `show`, ms", "Frames a second", "Heap"
    with closing(Emulator(image, node)) as board:
        board.install(library(board.name))
        board.run(ON_BOARD)
        for shape in TIMED:
            load, both, heap = map(float, board.run(f"measure{shape}").split())
            figures = f"{load / 1e3:.2f}", f"{both / 1e3:.2f}", f"{1e6 / both:.0f}", f"{heap:,.0f}"
            yield str(shape)[1:-1], *figures


def print_table(table: Iterable[tuple[str, ...]]) -> None:
    heading, *rows = table
    for row in (heading, ("---",) * len(heading), *rows):
        print("| " + " | ".join(row) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks.matrix", description=__doc__)
    parser.add_argument("firmware", type=Path, nargs="?", help="time frames on this image instead")
    parser.add_argument("--node", action="store_true", help="emulate an RP2040 in Node too")
    options = parser.parse_args()
    print_table(times(options.firmware, options.node) if options.firmware else rates())


if __name__ == "__main__":
    main()
