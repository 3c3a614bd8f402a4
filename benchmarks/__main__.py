"""Prints the figures of docs/performance.md for one firmware image, as Markdown."""

import argparse
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from .basic import basic, basic_peers
from .measure import GROWTH, LENGTHS, Run, wire_share
from .programs import programs
from .startup import startup

CHAINS = ("TLC59281", "TLC59482")
Rows = Iterator[tuple[str, ...]]


def ratio(what: str, ours: float, theirs: float) -> tuple[str, ...]:
    return what, f"{ours / theirs:.3g}", f"{ours:,.0f} / {theirs:,.0f}"


def single(run: Run) -> Rows:
    for scene in ("i2c()", "peer_on_i2c()", "peers_on_spi()", *(f"chains({p!r})" for p in CHAINS)):
        run.play(scene)
    time = run.times

    def each(name: str) -> float:
        return (time[name] - time["loop"]) / 16

    yield "Against a peer", "Ratio", "µs"
    peer = each("store adafruit_tlc5947")
    for part in ("TLC59116", *CHAINS):
        yield ratio(f"{part} store / adafruit_tlc5947's", each("store " + part), peer)
    yield ratio("TLC59281 store of 0 / the same", each("clear TLC59281"), peer)
    yield ratio("adafruit_tlc59711 store / the same", each("store adafruit_tlc59711"), peer)
    what = "TLC59116, 16 levels by slice at 1 MHz / adafruit_pca9685's 16"
    yield ratio(what, time["slice TLC59116"], time["slice adafruit_pca9685"])
    for rate in (400_000, 1_000_000):
        run.play(f"single_channel({rate})")
        what = f"TLC59116, one channel read, changed and sent at {rate // 1000} kHz"
        yield ratio(what + " / a bare `writeto`", each(f"step {rate}"), each(f"bare {rate}"))
    what = "TLC59281 frame by `SPILink` / adafruit_tlc5947's"
    yield ratio(what, time["show TLC59281 SPILink"], time["show adafruit_tlc5947"])
    what = "TLC59281, one output switched and shown / adafruit_74hc595's"
    yield ratio(what, time["switch TLC59281"], time["switch adafruit_74hc595"])
    if run.micropython:
        run.play("against_a_bare_loop()")
        what = "TLC59482 frame by `SPILink`, 32 chips at 15 MHz / a bare loop"
        yield ratio(what, time["show 32 chips"], time["bare loop"])
    for part in CHAINS:
        what = f"{part} `fill`, 32 chips / storing each"
        yield ratio(what, time["fill " + part], time["store all " + part])
    for part in ("TLC59116", *CHAINS):
        yield f"{part} read", "", f"{each('read ' + part):.0f}"
    yield "TLC59116 `fill`", "", f"{time['fill TLC59116']:.0f}"
    for part in CHAINS:
        for link in ("BitBangLink", "SPILink", "PIOLink"):
            yield f"{part} `show()`, 3 chips, `{link}`", "", f"{time[f'show {part} {link}']:,.0f}"
    yield "TLC59482 `show()`, 30 chips, `PIOLink`", "", f"{time['show 30 TLC59482']:,.0f}"
    yield "adafruit_tlc59711, a frame", "", f"{time['show adafruit_tlc59711']:,.0f}"


def frames(run: Run) -> Rows:
    run.play("whole_frames()")
    run.play("brightness()")
    time = run.times
    ours, peer = ((time["pixel " + who] - time["pixel loop"]) / 160 for who in ("ours", "peer"))
    yield "30 TLC59482s", "Ratio", "µs"
    yield ratio("`pixels[i] = (r, g, b)` / the peer's", ours, peer)
    yield ratio("`pixels.fill` / the peer's", time["pixel fill ours"], time["pixel fill peer"])
    yield ratio("`pixels.load` / each pixel in the peer", time["pixel load"], time["pixel peer"])
    for name, what in (("list", "d[:] = list"), ("array", 'd[:] = array("H")'), ("load", "load")):
        yield ratio(f"`{what}` / storing each", time[name], time["store each"])
    for chips in (3, 100):
        what = f"`brightness` / a frame, {chips} chips by `SPILink`"
        yield ratio(what, time[f"dim {chips}"], time[f"dim frame {chips}"])


def rates(run: Run) -> Rows:
    yield "Pixels", "`load` and `show`, µs", "On the wire at 25 MHz, µs", "Frames a second"
    for count in (160, 1600):
        run.play(f"frame_rate({count})")
        processor = run.times[f"two frames {count}"] / 2
        # The emulator's PIO does not keep the processor's time, so the wire's is the simulator's.
        wire = 48 * count / 25 / wire_share("TLC59482", count * 3 // 16, 25_000_000)
        figures = count, processor, wire, 1e6 / max(processor, wire)
        yield tuple(f"{figure:,.0f}" for figure in figures)


def growth(run: Run) -> Rows:
    lengths = " / ".join(f"{chips:,}" for chips in LENGTHS)
    yield f"{lengths} chips", "`load` and `show`, µs a chip", "Heap", "Each further channel"
    for part, link in GROWTH:
        run.play(*(f"growth({part!r}, {link!r}, {chips})" for chips in (1, *LENGTHS)))
        names = {chips: f"{part} {link} {chips}" for chips in LENGTHS}
        heap = [run.heap[name] for name in names.values()]
        steps = zip(pairwise(LENGTHS), pairwise(heap), strict=True)
        each = max((high - low) / (16 * (more - fewer)) for (fewer, more), (low, high) in steps)
        times = (f"{run.times['frame ' + name] / chips:.0f}" for chips, name in names.items())
        sizes = " / ".join(f"{size:,}" for size in heap)
        yield f"{part}, `{link}`", " / ".join(times), sizes, f"{each:.1f}"


def wire(_: Run) -> Rows:
    yield "`PIOLink`'s share of the baud rate, 3 chips", "10 MHz", "25 MHz", "30 MHz"
    for part in CHAINS:
        yield part, *(f"{wire_share(part, 3, rate * 1_000_000):.0%}" for rate in (10, 25, 30))


TABLES = {
    table.__name__: table for table in (single, frames, rates, wire, growth, basic_peers, basic)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks", description=__doc__)
    parser.add_argument("firmware", type=Path, help="MicroPython or CircuitPython, for an RP2040")
    names = [*TABLES, "startup", "programs"]
    parser.add_argument("--only", action="append", choices=names, help="a table")
    parser.add_argument("--node", action="store_true", help="emulate in Node, which is quicker")
    options = parser.parse_args()
    run = Run(options.firmware, options.node)
    print("MicroPython" if run.micropython else "CircuitPython", run.version)
    tables = TABLES | {"startup": lambda _: startup(options.firmware, options.node)}
    tables["programs"] = lambda _: programs(options.firmware, options.node)
    for name in options.only or tables:
        heading, *rows = tables[name](run)
        print()
        for row in (heading, ("---",) * len(heading), *rows):
            print("| " + " | ".join(row) + " |", flush=True)


main()
