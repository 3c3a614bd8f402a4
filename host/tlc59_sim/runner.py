"""Running a script or a REPL on the bench, with the LEDs beside it."""

import _thread
import code
import runpy
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import FrameType
from typing import Any

from rich.console import Console
from rich.live import Live

from . import display, errors
from .bench import Bench
from .circuit import SECOND
from .shims import timer
from .shims.clock import real_monotonic_ns, real_sleep

AFTERLIFE = 5  # the seconds that timers outlive their script, where nobody can press Ctrl-C
OUTLIVED = f"stopped the timers after {AFTERLIFE} s: see --seconds"
BUSY = 0.005  # the seconds of computing, with the clock standing still, that make a busy loop
NUDGE = getattr(signal, "SIGUSR1", signal.SIGTERM)  # It is only simulated, so any will do.


def say(text: str) -> None:
    """Print one of the simulator's own remarks."""
    sys.stdout.flush()
    print("tlc59-sim:", text, file=sys.stderr)


class Screen:
    """A terminal gets a picture that moves in real time; a pipe, plain frames at full speed."""

    def __init__(self, bench: Bench, order: str | None) -> None:
        self._bench = bench
        self._order = order
        self._console = Console()
        self._last = ""
        self.is_terminal = self._console.is_terminal

    def draw_if_changed(self) -> None:
        frame = display.plain(self._bench, self._order)
        if self._console.is_terminal:
            frame = repr([chip.outputs for chip in self._bench.chips])
        if frame != self._last:
            self._last = frame
            if self._console.is_terminal:
                self._console.print(display.coloured(self._bench, self._order))
            else:
                print(f"-- {self._bench.seconds:.2f} s\n{frame}")

    @contextmanager
    def following(self, emulated: bool = False) -> Iterator[None]:
        """Only an emulated board moves its bench's clock. It is slow, so its time is shown."""
        with ExitStack() as stack:
            draw, interval = self.draw_if_changed, SECOND / 10
            if self._console.is_terminal:
                live = stack.enter_context(Live(console=self._console, auto_refresh=False))
                draw, interval = self._in_real_time(live, emulated), SECOND / 30

            def tick() -> None:
                draw()
                self._bench._circuit.at(self._bench._circuit.now + interval, tick)

            self._bench._circuit.at(interval, tick)
            try:
                yield
            finally:
                if not emulated:
                    self._bench.settle()
                draw()

    def _in_real_time(self, live: Live, show_time: bool) -> Callable[[], None]:
        started = real_monotonic_ns()

        def draw() -> None:
            real_sleep(max(0, self._bench.seconds - (real_monotonic_ns() - started) / SECOND))
            picture = display.coloured(self._bench, self._order)
            picture.caption = f"{self._bench.seconds:.2f} s" if show_time else None
            live.update(picture, refresh=True)

        return draw


@contextmanager
def ctrl_c(bench: Bench, seconds: float | None) -> Iterator[None]:
    """Deliver Ctrl-C, the user's or one after `seconds`, between the program's steps.

    A program that takes no steps, such as `while True: pass`, is interrupted where it stands.
    """
    circuit = bench._circuit
    finished = threading.Event()

    def press(*_: object) -> None:
        circuit.ctrl_c = not circuit.ctrl_c
        if not circuit.ctrl_c:
            raise KeyboardInterrupt

    def watch() -> None:
        waited, seen = 0.0, -1.0
        while not finished.wait(0.5):
            waited = waited + 0.5 if circuit.now == seen else 0
            seen = circuit.now
            overdue = seconds is not None and waited >= max(2, seconds - bench.seconds)
            if overdue or (waited and circuit.ctrl_c):
                _thread.interrupt_main()

    if seconds is not None:
        circuit.at(seconds * SECOND, lambda: None if finished.is_set() else press())
    previous = signal.signal(signal.SIGINT, press)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
        circuit.ctrl_c = False
        signal.signal(signal.SIGINT, previous)


@contextmanager
def timers_in_busy_loops(bench: Bench) -> Iterator[None]:
    """While a timer runs, let computing take time, or `while not flag: pass` would never end."""
    circuit = bench._circuit
    finished = threading.Event()

    def pass_time(_: int, frame: FrameType | None) -> None:
        timers = timer.running(bench._board)
        if timers and _is_the_scripts_own(frame):
            circuit.spend(min(max(timers[0]._due - circuit.now, 0), 2 * BUSY * SECOND))

    def watch() -> None:
        seen, since = circuit.now, time.process_time()
        while not finished.wait(BUSY):
            stalled = circuit.now == seen and timer.running(bench._board)
            if stalled and time.process_time() - since < BUSY:
                continue
            seen, since = circuit.now, time.process_time()
            if stalled:
                _thread.interrupt_main(NUDGE)

    previous = signal.signal(NUDGE, pass_time)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
        signal.signal(NUDGE, previous)


def _is_the_scripts_own(frame: FrameType | None) -> bool:
    """Whether a callback can run here: not in an import, nor half way through simulating."""
    modules = []
    while frame and (name := frame.f_globals.get("__name__", "")) not in ("runpy", "code"):
        modules.append(name)
        frame = frame.f_back
    if "__main__" not in modules and "__console__" not in modules:
        return False
    return bool(frame) and not any(name.startswith((__package__, "importlib")) for name in modules)


def _outlive(bench: Bench, endless: bool) -> None:
    """A board's timers go on after its script has ended."""
    end = bench.seconds + AFTERLIFE
    while timer.running(bench._board):
        if bench.seconds >= end and not endless:
            say(OUTLIVED)
            return
        bench._circuit.spend(SECOND / 100)


def run_script(bench: Bench, script: Path, seconds: float | None, screen: Screen) -> int:
    """Run `script` as a board would, and return the exit status."""
    boot = script.with_name("boot.py")
    with screen.following():
        try:
            with suppress(KeyboardInterrupt), ctrl_c(bench, seconds), timers_in_busy_loops(bench):
                if script.name in ("main.py", "code.py") and boot.exists():
                    runpy.run_path(str(boot), run_name="__main__")
                    if bench.board == "circuitpython":
                        bench.reboot()
                runpy.run_path(str(script), run_name="__main__")
                _outlive(bench, endless=screen.is_terminal or seconds is not None)
        except SystemExit as stop:
            if isinstance(stop.code, str):
                print(stop.code, file=sys.stderr)
            return stop.code if isinstance(stop.code, int) else int(bool(stop.code))
        except BrokenPipeError:
            raise
        except Exception as error:
            frames = error.__traceback__
            while frames and frames.tb_frame.f_code.co_filename not in (str(script), str(boot)):
                frames = frames.tb_next
            errors.show(error, frames)
            return 1
    return int(timer.has_failed(bench._board))


def run_repl(bench: Bench, screen: Screen, report: Callable[[], None]) -> int:
    """Run a REPL, and call `report` after each statement."""

    class REPL(code.InteractiveConsole):
        reported = 0

        def showtraceback(self) -> None:
            errors.explain(sys.exc_info()[1])
            super().showtraceback()

        def runcode(self, statement: Any) -> None:
            with ctrl_c(bench, None), timers_in_busy_loops(bench):
                super().runcode(statement)
            bench.settle()
            screen.draw_if_changed()
            report()
            for violation in bench.violations[self.reported :]:
                print("violation:", violation)
            self.reported = len(bench.violations)

    with suppress(ImportError):
        import readline  # noqa: F401  (it gives input() its history)
    banner = [f"A simulated {bench.board}; Ctrl-D leaves. `bench.chips` holds the models:"]
    for chip in bench.chips:
        banner.append(f"  {chip!r:<15}" + " ".join(f"{k}={v}" for k, v in chip.pins.items()))
    with suppress(SystemExit):
        REPL({"bench": bench}).interact("\n".join(banner), "")
    return 0
