"""The `tlc59-sim` command."""

import argparse
import ast
import codecs
import os
import shlex
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path

from . import faults, signals, stand_in_font, wiring
from .bench import Bench
from .circuit import SECOND
from .mismatch import Comparison, unfed_adcs
from .shims import BOARDS

# Exit statuses. An exception in the script is 1.
MISTAKEN = 2  # the command, or the wiring
VIOLATED = 3
ABANDONED = 130  # by a Ctrl-C that the script was not there to take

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
    add(
        "--firmware",
        type=Path,
        metavar="IMAGE",
        help="run the script on this RP2040 .uf2 of MicroPython or CircuitPython, emulated: it "
        "is slow, but as strict as a board",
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


def _imports(nodes: Iterable[ast.AST]) -> set[str]:
    """The top-level packages that these statements import."""
    names = []
    for node in nodes:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and not node.level:
            names.append(node.module or "")
    return {name.partition(".")[0] for name in names}


def _guess_board(script: Path | None) -> str:
    try:
        tree = ast.parse(script.read_bytes() if script else "")
    except (SyntaxError, ValueError):  # Running it will say so.
        return "rp2040"
    imported = _imports(ast.walk(tree))
    signs = imported & {"board", "busio", "digitalio", "analogio", "pwmio", "bitbangio"}
    # These count only if they are neither inside a `try` nor the user's own modules.
    for name in _imports(tree.body) & {"alarm", "supervisor", "microcontroller"}:
        if script and not PathFinder.find_spec(name, [str(script.parent), str(Path.cwd())]):
            signs.add(name)
    return "circuitpython" if signs and "machine" not in imported else "rp2040"


def _check(options: argparse.Namespace) -> None:
    if options.order and "".join(sorted(options.order)) not in ("BGR", "BGRW"):
        raise ValueError(f"--order must have R, G, B and perhaps W, not {options.order!r}")
    if options.seconds is not None and not (options.script and options.seconds > 0):
        raise ValueError("--seconds needs a script, and a number above 0")
    if options.firmware and options.board:
        raise ValueError("--board cannot go with --firmware, as the image decides the board")
    if options.firmware and not options.script:
        raise ValueError("--firmware needs a script: it has no REPL")
    for path in (options.script, options.wiring, options.firmware):
        if path and not path.is_file():
            raise ValueError(f"there is no file {path}")


def _folders(options: argparse.Namespace) -> list[Path]:
    return [options.script.parent, Path.cwd()] if options.script else [Path.cwd()]


def _wiring_file(options: argparse.Namespace) -> Path | None:
    paths = (folder / "wiring.py" for folder in _folders(options))
    return options.wiring or next(filter(Path.is_file, paths), None)


def _choose_chips(options: argparse.Namespace, board: str) -> wiring.File:
    """The wiring that was asked for. Call it on a bench, as a wiring.py asks what it is on."""
    sys.path[:0] = map(str, _folders(options))
    if options.chip:
        entries = [wiring.from_option(text, board) for text in options.chip]
        typed = [entry for entry in entries if entry["part"] != "Registers"]  # It has no driver.
        return wiring.File(typed, entries, "")
    if not (path := _wiring_file(options)):
        return wiring.File(wiring.defaults(board), wiring.defaults(board), "")
    file = wiring.as_wired(wiring.read(path))
    print(end=file.remarks, file=sys.stderr)
    if file.mistaken and not file.entries:
        raise SystemExit(MISTAKEN)
    return file


def _wire_up(
    bench: Bench, chips: wiring.File, options: argparse.Namespace, stack: ExitStack
) -> None:
    """Add the chips, and whatever is to strike, feed or record them."""
    from . import vcd

    wiring.connect(bench, chips.entries)
    if options.chip or not _wiring_file(options):
        wiring.join_spare_lat(bench)
    for text in options.fault:
        faults.schedule(bench, text)
    for text in options.adc:
        signals.feed(bench, text)
    if options.vcd:
        stack.enter_context(vcd.recording(bench, options.vcd))
    if options.trace:
        bench._circuit.tracers.append(print)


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


@contextmanager
def _as_a_mistaken_command() -> Iterator[None]:
    try:
        yield
    except (ValueError, OSError, SyntaxError) as error:
        _parser().error(str(error))


def _run_on_shims(options: argparse.Namespace, stack: ExitStack, violations: list[str]) -> int:
    from . import runner

    with _as_a_mistaken_command():
        bench = stack.enter_context(Bench(options.board or _guess_board(options.script)))
        stack.callback(_take_violations, bench, violations)
        chips = _choose_chips(options, bench.board)
        _wire_up(bench, chips, options, stack)
        if options.wiring or not _wiring_file(options):
            wiring.offer(chips.typed)
        if bench.board == "circuitpython":
            stack.enter_context(stand_in_font.offered(_folders(options)[0]))
    comparison = Comparison(bench, chips.entries, _command(options))
    stack.enter_context(comparison.watching())
    screen, mistaken = runner.Screen(bench, options.order), chips.mistaken
    if options.script:
        bench._circuit.at(FIRST_LOOK, comparison.report)
        status = runner.run_script(bench, options.script, options.seconds, screen)
        comparison.report()
        # A script that lit something has worked, at least in part.
        lit = any(any(chip.peak()) for chip in bench.chips)
        mistaken |= comparison.chain_differs and not lit
        _warn_of_byte_order_marks(options.script)
    else:
        status = runner.run_repl(bench, screen, comparison.report)
    return status or (MISTAKEN if mistaken else 0)


def _run_on_firmware(options: argparse.Namespace, stack: ExitStack, violations: list[str]) -> int:
    from . import runner
    from .emulator import start

    with _as_a_mistaken_command():
        firmware = start.read_image(options.firmware)
        name = "rp2040" if firmware.runtime == "micropython" else "circuitpython"
        with Bench(name):
            chips = _choose_chips(options, name)
        bench = Bench(name)  # It is never entered, as this process is not the board.
        stack.callback(_take_violations, bench, violations)
        _wire_up(bench, chips, options, stack)
        path = _wiring_file(options)
        source = path.read_bytes() if path else f"CHIPS = {chips.typed}\n".encode()
        board = start.boot(firmware, options.script, {"wiring.py": source})
    status = board.play(bench, options.seconds, runner.Screen(bench, options.order))
    for remark in unfed_adcs(bench):
        runner.say(remark)
    _warn_of_byte_order_marks(options.script)
    return status or (MISTAKEN if chips.mistaken else 0)


def _take_violations(bench: Bench, violations: list[str]) -> None:
    """They are to be printed, and the bench would raise them."""
    violations += bench.violations
    bench.violations.clear()


def main(arguments: list[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    with _as_a_mistaken_command():
        _check(options)
    try:
        for name in (".runner", ".vcd", *([".emulator.start"] if options.firmware else [])):
            import_module(name, __package__)
    except ImportError as error:
        parser.exit(2, f"tlc59-sim needs the extra `sim`: install tlc59[sim] ({error})\n")
    violations: list[str] = []
    run = _run_on_firmware if options.firmware else _run_on_shims
    try:
        with ExitStack() as stack:
            status = run(options, stack, violations)
    except BrokenPipeError:  # as in `tlc59-sim main.py | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 0
    except KeyboardInterrupt:
        status = ABANDONED
    for violation in violations:
        print("protocol violation:", violation, file=sys.stderr)
    return VIOLATED if violations else status
