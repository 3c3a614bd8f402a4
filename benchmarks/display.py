"""Prints `Display`'s figures for docs/performance.md: `python -m benchmarks.display IMAGE`."""

import argparse
from contextlib import closing
from pathlib import Path

from tlc59_sim.shims.font import as_adafruit_file
from tools.emulator import Emulator, library

from .measure import source_of

MATRIX = "TLC59281Matrix(PIOLink(sin=3, sclk=2, lat=5), blank=4, rows=range(6, 14), chips=2, %s)"
CHAIN = "TLC59482(PIOLink(sin=%d, sclk=%d, lat=%d), chips=%d, auto_write=False)"
HALVES = CHAIN % (3, 2, 5, 8), CHAIN % (11, 10, 13, 8)
BOARDS = {
    "matrix, 12 bits": MATRIX % "bits=12, auto_write=False",
    "matrix, 8 bits": MATRIX % "bits=8, auto_write=False",
    "16 TLC59482s": CHAIN % (3, 2, 5, 16),
    "a `Bank` of two chains of 8": f"Bank({', '.join(HALVES)}, auto_write=False)",
}

TIMING = """
import gc, time

def now():
    return time.ticks_us() if hasattr(time, "ticks_us") else time.monotonic_ns() // 1000

def shortest(work):
    times = []
    for _ in range(3):
        gc.collect()  # A call's time varies with the state of the heap.
        rested = now() + 8000  # Otherwise show() would also wait for the frame before.
        while now() < rested:
            pass
        start = now()
        work()
        times.append(now() - start)
    return min(times)
"""
ON_BOARD = """
from array import array
from tlc59 import Bank, Display, PIOLink, TLC59281Matrix, TLC59482

def measure(leds):
    with Display(leds, 32, 8, layout=lambda x, y: 32 * y + 31 - x) as display:
        def draw():
            display.fill(0)
            display.text("Hello, world", -3, 0, 255)

        def load_and_show():
            leds.load(frame)
            leds.show()

        drawing = shortest(draw)
        showing = shortest(display.show)
        frame = array("H" if leds.max_level > 255 else "B", leds[:])
        print(showing, shortest(load_and_show), drawing)
"""


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks.display", description=__doc__)
    parser.add_argument("firmware", type=Path, help="the image to time frames on")
    parser.add_argument("--node", action="store_true", help="emulate an RP2040 in Node too")
    options = parser.parse_args()
    with closing(Emulator(options.firmware, options.node)) as board:
        files = library(board.name)
        if board.name == "circuitpython":
            files["lib/adafruit_framebuf.py"] = source_of("adafruit_framebuf")
            files["font5x8.bin"] = as_adafruit_file()
        board.install(files)
        board.run(TIMING + ON_BOARD, 60)
        print("| 32 by 8 LEDs, in ms | `show()` | `load()` and `show()` | Ratio | Drawing |")
        print("|---|---|---|---|---|")
        for name, leds in BOARDS.items():
            show, ready, draw = (int(us) / 1000 for us in board.run(f"measure({leds})", 60).split())
            print(f"| {name} | {show:.2f} | {ready:.2f} | {show / ready:.2f} | {draw:.2f} |")


if __name__ == "__main__":
    main()
