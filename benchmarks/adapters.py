"""Prints the figures of `Fader`, and of a pixel in a `Bank`: `python -m benchmarks.adapters`."""

import argparse
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from tlc59_sim import Bench
from tools.emulator import Emulator

from .display import TIMING
from .startup import installations

CHAIN = "%s(PIOLink(sin=%d, sclk=%d, lat=%d), chips=%d, auto_write=False)"
I2C = "TLC59116(bus, %d, auto_write=False)"


def chain(chips: int, part: str = "TLC59482") -> str:
    return CHAIN % (part, 11, 10, 13, chips)


def two_chains(part: str) -> str:
    return f"Bank({chain(1, part)}, {CHAIN % (part, 3, 2, 5, 1)})"


UNDER_PIXELS = {
    "one TLC59482": chain(1),
    "a `Bank` of two TLC59482s": two_chains("TLC59482"),
    "a `Bank` of two TLC59116s": f"Bank({I2C % 0x60}, {I2C % 0x61})",
    "a `Bank` of two TLC59281s": two_chains("TLC59281"),
}

ON_BOARD = """
from tlc59 import PIOLink, TLC59482

def in_use():
    gc.collect()
    return gc.mem_alloc()

def measure_fader(leds):
    before = in_use()
    from tlc59 import Fader
    fader = Fader(leds)
    made = in_use()
    leds.fill(leds.max_level)
    fader.fade(range(len(leds)), 0.0, 10)
    moving = in_use()
    updating = shortest(fader.update)  # So near full light, every level changes each time.
    starting = shortest(lambda: fader.fade(range(len(leds)), 0.5, 10))
    print(made - before, moving - before, starting, updating)

def measure_pixels(leds):
    with Pixels(leds, auto_write=False) as pixels:
        indices, colour, frame = list(range(len(pixels))) * 8, (255, 128, 1), bytes(3 * len(pixels))

        def loop():
            for i in indices:
                pass

        def store():
            for i in indices:
                pixels[i] = colour

        each = (shortest(store) - shortest(loop)) // len(indices)
        print(each, shortest(lambda: pixels.fill(colour)), shortest(lambda: pixels.load(frame)))
"""
FOR_PIXELS = """
from tlc59 import Bank, Pixels, TLC59116, TLC59281, open_i2c
bus = open_i2c(scl=7, sda=6)
"""


def start_afresh(board: Emulator) -> None:
    board.power_cycle()
    bench = Bench()
    for address in 0x60, 0x61:
        bench.add("TLC59116", scl=7, sda=6, address=address)
    board.connect(bench)
    board.run(TIMING + ON_BOARD, 60)


def fader(board: Emulator) -> Iterator[tuple[str, ...]]:
    yield "Moving channels of TLC59482s", "Heap, kB: made", "Fading", "`fade()`, ms", "`update()`"
    for chips in 1, 30:
        start_afresh(board)
        figures = board.run(f"measure_fader({chain(chips)})", 60).split()
        yield str(16 * chips), *(f"{int(figure) / 1000:.1f}" for figure in figures)


def pixels(board: Emulator) -> Iterator[tuple[str, ...]]:
    yield "`Pixels` on, in µs", "`pixels[i] = (r, g, b)`", "`fill`", "`load`"
    start_afresh(board)
    board.run(FOR_PIXELS, 60)
    for name, leds in UNDER_PIXELS.items():
        yield name, *board.run(f"measure_pixels({leds})", 60).split()


def main() -> None:
    tables = {table.__name__: table for table in (fader, pixels)}
    parser = argparse.ArgumentParser(prog="benchmarks.adapters", description=__doc__)
    parser.add_argument("firmware", type=Path, help="MicroPython or CircuitPython, for an RP2040")
    parser.add_argument("--only", action="append", choices=tables, help="a table")
    parser.add_argument("--node", action="store_true", help="emulate in Node, which is quicker")
    options = parser.parse_args()
    with closing(Emulator(options.firmware, options.node)) as board:
        *_, (form, board.files) = installations(board).items()
        print(board.name, form)
        for name in options.only or tables:
            heading, *rows = tables[name](board)
            print()
            for row in (heading, ("---",) * len(heading), *rows):
                print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main()
