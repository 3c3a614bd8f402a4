"""The `tlc59-sim` command."""

import argparse
import codecs
import os
import re
import shlex
import sys
from contextlib import ExitStack
from importlib.machinery import PathFinder
from pathlib import Path

from . import faults, signals, stand_in_font, wiring
from .bench import Bench
from .circuit import SECOND
from .mismatch import Comparison
from .shims import BOARDS

# Exit statuses. An exception in the script is 1.
MISTAKEN = 2  # the command, or the wiring
VIOLATED = 3

FIRST_LOOK = 2 * SECOND  # when the wiring is first checked, for a script that never ends


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tlc59-sim", description="Run a board's script against simulated TLC59 chips."
    )
    add = parser.add_argument
    add("script", nargs="?", type=Path, help="without one, a REPL opens beside the LEDs")
    add("--seconds", type=float, metavar="N", help="press Ctrl-C after N simulated seconds")
    add(
        "--board",
        choices=BOARDS,
        help="default: circuitpython if the script imports board and not machine, else rp2040",
    )
    chips = parser.add_mutually_exclusive_group().add_argument
    chips("--wiring", type=Path, metavar="FILE", help="default: wiring.py, by the script or here")
    chips(
        "--chip",
        action="append",
        metavar="PART[,KEY=VALUE...]",
        help="a chip or a chain, such as TLC59281,chips=4,lat=9, or Registers,address=0x49 for "
        "a sensor; repeat it for more",
    )
    add(
        "--fault",
        action="append",
        default=[],
        metavar="KIND[,KEY=VALUE...]",
        help=f"one of {', '.join(faults.KINDS)}, such as open,chip=0x60,channel=3,at=1.5",
    )
    add(
        "--adc",
        action="append",
        default=[],
        metavar="GPIO=SIGNAL",
        help=f"what an ADC reads: a level from 0 to 1, or one of {', '.join(signals.SHAPES)}, "
        "such as 26=0.5 or 26=sine,period=2",
    )
    add("--rgb", action="store_const", const="RGB", dest="order", help="draw the outputs as pixels")
    add("--order", type=str.upper, help="draw pixels in another order, such as GRB or RGBW")
    add("--trace", action="store_true", help="explain the traffic in the datasheets' words")
    add("--vcd", type=Path, metavar="FILE", help="record the wires, for PulseView or GTKWave")
    return parser


def _guess_board(script: Path | None) -> str:
    source = script.read_text(errors="replace") if script else ""
    imported = set(re.findall(r"^\s*(?:from|import) (\w+)", source, re.MULTILINE))
    signs = imported & {"board", "busio", "digitalio", "analogio"}
    # These two count only if they are neither inside a `try` nor the user's own modules.
    for name in re.findall(r"^(?:from|import) (alarm|supervisor)\b", source, re.MULTILINE):
        if script and not PathFinder.find_spec(name, [str(script.parent), str(Path.cwd())]):
            signs.add(name)
    return "circuitpython" if signs and "machine" not in imported else "rp2040"


def _check(options: argparse.Namespace) -> None:
    if options.order and "".join(sorted(options.order)) not in ("BGR", "BGRW"):
        raise ValueError(f"--order must have R, G, B and perhaps W, not {options.order!r}")
    if options.seconds is not None and not (options.script and options.seconds > 0):
        raise ValueError("--seconds needs a script, and a number above 0")
    for path in (options.script, options.wiring):
        if path and not path.is_file():
            raise ValueError(f"there is no file {path}")


def _wire_up(bench: Bench, options: argparse.Namespace) -> tuple[list[wiring.Entry], bool]:
    """Add the chips, and let the script import its neighbours and the same wiring.py.

    Return their entries, and whether the file had others that could not be used.
    """
    folders = [options.script.parent] if options.script else []
    folders.append(Path.cwd())
    sys.path[:0] = map(str, folders)
    found = (folder / "wiring.py" for folder in folders if (folder / "wiring.py").is_file())
    path = options.wiring or next(found, None)
    mistaken = False
    if options.chip:
        entries = [wiring.from_option(text, bench.board) for text in options.chip]
        typed = [entry for entry in entries if entry["part"] != "Registers"]  # It has no driver.
    elif path:
        file = wiring.as_wired(wiring.read(path))
        typed, entries, mistaken = file.typed, file.entries, file.mistaken
        print(end=file.remarks, file=sys.stderr)
        if mistaken and not entries:
            raise SystemExit(MISTAKEN)
    else:
        typed = entries = wiring.defaults(bench.board)
    wiring.connect(bench, entries)
    if options.chip or not path:
        wiring.join_spare_lat(bench)
    if options.wiring or not path:
        wiring.offer(typed)
    for text in options.fault:
        faults.schedule(bench, text)
    for text in options.adc:
        signals.feed(bench, text)
    return entries, mistaken


def _command(options: argparse.Namespace) -> str:
    """As much of the command as a suggestion needs before its chips."""
    words = ["tlc59-sim", *([str(options.script)] if options.script else [])]
    for name in ("board", "order"):
        words += [f"--{name}", getattr(options, name)] if getattr(options, name) else []
    words += ["--seconds", f"{options.seconds:g}"] if options.seconds else []
    return shlex.join(words + [word for text in options.adc for word in ("--adc", text)])


def _warn_of_byte_order_marks(script: Path) -> None:
    """CPython passes over one, in the script or in a neighbour that it imported."""
    files = (
        getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())
    )
    folder = script.parent.absolute()
    neighbours = [Path(file) for file in files if file and Path(file).absolute().parent == folder]
    for path in (script, *neighbours):
        if path.is_file() and path.read_bytes().startswith(codecs.BOM_UTF8):
            advice = "starts with a byte-order mark, which a board refuses: save it without one"
            print("tlc59-sim:", path.name, advice, file=sys.stderr)


def main(arguments: list[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    try:
        from . import runner, vcd
    except ImportError as error:
        parser.exit(2, f"tlc59-sim needs the extra `sim`: install tlc59[sim] ({error})\n")
    with ExitStack() as stack:
        try:
            _check(options)
            bench = stack.enter_context(Bench(options.board or _guess_board(options.script)))
            entries, mistaken = _wire_up(bench, options)
            if bench.board == "circuitpython":
                folder = options.script.parent if options.script else Path.cwd()
                stack.enter_context(stand_in_font.offered(folder))
            if options.vcd:
                stack.enter_context(vcd.recording(bench, options.vcd))
        except (ValueError, OSError, SyntaxError) as error:
            parser.error(str(error))
        if options.trace:
            bench._circuit.tracers.append(print)
        comparison = Comparison(bench, entries, _command(options))
        stack.enter_context(comparison.watching())
        screen = runner.Screen(bench, options.order)
        try:
            if options.script:
                bench._circuit.at(FIRST_LOOK, comparison.report)
                status = runner.run_script(bench, options.script, options.seconds, screen)
                comparison.report()
                _warn_of_byte_order_marks(options.script)
                # A script that lit something has worked, at least in part.
                lit = any(any(chip.peak()) for chip in bench.chips)
                mistaken |= comparison.chain_differs and not lit
            else:
                status = runner.run_repl(bench, screen, comparison.report)
        except BrokenPipeError:  # as in `tlc59-sim main.py | head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            status = 0
        violations = list(bench.violations)
        bench.violations.clear()
    for violation in violations:
        print("protocol violation:", violation, file=sys.stderr)
    return VIOLATED if violations else status or (MISTAKEN if mistaken else 0)
