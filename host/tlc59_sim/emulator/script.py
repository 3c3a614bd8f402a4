"""A user's script on an emulated board: what it prints, Ctrl-C, and how it ends."""

import re
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from ..bench import Bench
from ..circuit import SECOND
from ..models import TLC59281Matrix
from ..runner import AFTERLIFE, OUTLIVED, Screen, say
from . import BusFault, Emulator
from .in_process import PythonBoard, WatchdogExpired

STEP = 0.005  # the board's seconds between looks at what it has printed
PATIENCE = 5  # the seconds that a script may take to end after Ctrl-C
TRACEBACK = "Traceback (most recent call last):"

# It is compiled first, and then needs no heap, which the script may have filled.
LAUNCHER = """
def _launch():
    import builtins, gc
    for name in ("_launch", "os", "sys", "vfs"):  # A script must import these for itself.
        globals().pop(name, None)
    status = None
    try:
        for name in {names!r}:
            {run}
    except SystemExit as stop:
        status = stop.args[0] or 0 if stop.args else 0
    finally:
        gc.collect()
        builtins.print("\\4heap", gc.mem_alloc(), gc.mem_free(), status, end="\\4 ")
_launch()
"""
RUN = {
    "micropython": "execfile(name, globals())",
    "circuitpython": "exec(compile(open(name).read(), name, 'exec'), globals())",
}
LAUNCHERS_REPORT = re.compile(rb"\x04heap (\d+) (\d+) ([^\x04]*)\x04 ")
LAUNCHERS_FRAME = re.compile(r'  File "<stdin>", line \d+, in (<module>|_launch)\n')
RAW_REPLS_END = re.compile(rb"\x04([^\x04]*)\x04>")  # with the traceback, if there is one


def _text(printed: bytes | bytearray) -> str:
    return printed.decode(errors="replace").replace("\r\n", "\n")


class ScriptBoard(Emulator):
    _board: PythonBoard
    scripts: list[str]  # the files to run
    # A callback's exception is only printed, and looks like one that a script shows on purpose.
    shows_exceptions = False
    _failed = _in_traceback = _interrupted = False
    _ctrl_c_at = inf
    _heap = ""

    def show_boot_output(self) -> None:
        """CircuitPython keeps what boot.py printed in a file."""
        log = self.run("print(open('boot_out.txt').read(), end='')")
        self._pass_on(log.partition("boot.py output:\n")[2])

    def play(self, bench: Bench, seconds: float | None, screen: Screen) -> int:
        """Run the scripts, and return the exit status. The bench's time starts with them."""
        self.start(LAUNCHER.format(names=self.scripts, run=RUN[self.name]))
        self.connect(bench)
        self._ctrl_c_at = self.seconds + (seconds or inf)
        try:
            with screen.following(emulated=True), self._taking_ctrl_c():
                status = self._follow_script()
                if status is None:
                    self._follow_timers(endless=screen.is_terminal or seconds is not None)
                self._settle(bench)
        except WatchdogExpired as error:
            self._pass_on_the_rest()
            bench._circuit.violate("WDT", str(error))
            return 1
        except (BusFault, RuntimeError, TimeoutError) as error:
            self._pass_on_the_rest()
            say(f"the board has stopped: {error}")
            return 1
        self._pass_on_the_rest()
        if self._heap:
            say(self._heap)
        return status or int(self._failed)

    @contextmanager
    def _taking_ctrl_c(self) -> Iterator[None]:
        """The user's first Ctrl-C goes to the board. A second is for this program."""

        def press(*_: object) -> None:
            self._ctrl_c_at = min(self._ctrl_c_at, self.seconds)
            signal.signal(signal.SIGINT, previous)

        previous = signal.signal(signal.SIGINT, press)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)

    def _follow_script(self) -> int | None:
        """Return its exit status, or None if it ran to its last line."""
        received = self._board.received
        while not (end := RAW_REPLS_END.search(received)):
            if self.seconds >= self._ctrl_c_at + PATIENCE:
                raise TimeoutError(f"the script was still running {PATIENCE} s after Ctrl-C")
            if self.seconds >= self._ctrl_c_at and not self._interrupted:
                self._press_ctrl_c()
            self._step()
        traceback = LAUNCHERS_FRAME.sub("", _text(end[1]))
        del received[end.start() : end.end()]
        code = "None"  # SystemExit's
        if report := LAUNCHERS_REPORT.search(received):
            used, free, code = int(report[1]), int(report[2]), _text(report[3])
            del received[report.start() : report.end()]
            self._heap = f"{used:,} bytes of heap are in use, and {free:,} are free"
        self._pass_on_the_rest()
        if re.search(r"^KeyboardInterrupt\b", traceback, re.MULTILINE):
            return 0
        if traceback or not re.fullmatch(r"-?\d+|None", code):
            print(traceback.rstrip() or code, file=sys.stderr)
            return 1
        return None if code == "None" else int(code)

    def _press_ctrl_c(self) -> None:
        self._interrupted = True
        self._board.unsent += b"\x03"
        self.wait(STEP)
        self._board.unsent += b" "  # Emulated CircuitPython 9 sleeps on until another key comes.

    def _follow_timers(self, endless: bool) -> None:
        """MicroPython's go on after the script has ended."""
        end = inf if endless else self.seconds + AFTERLIFE
        while self.name == "micropython" and self._has_timers() and self.seconds < self._ctrl_c_at:
            if self.seconds >= end:
                say(OUTLIVED)
                return
            self._step()

    def _has_timers(self) -> bool:
        """An idle REPL sets no alarm. There is none during a timer's interrupt, so look twice."""
        if not self._board.has_alarm:
            self._step()
        return self._board.has_alarm

    def _settle(self, bench: Bench) -> None:
        """Wait until all that was sent is showing. A matrix needs the board to go on scanning."""
        self.wait(STEP)
        if scans := [c.persistence for c in bench.chips if isinstance(c, TLC59281Matrix)]:
            self.wait(2 * max(scans) / SECOND)
        else:
            bench.settle()

    def _step(self) -> None:
        """Pass on whole lines, up to anything that may be the launcher's or the REPL's."""
        self.wait(STEP)
        received = self._board.received
        length = received.partition(b"\x04")[0].rfind(b"\n") + 1
        self._pass_on(_text(received[:length]))
        del received[:length]

    def _pass_on_the_rest(self) -> None:
        self._pass_on(_text(self._board.received))
        self._board.received.clear()

    def _pass_on(self, text: str) -> None:
        for line in text.splitlines():
            print(line, flush=True)
            if line == TRACEBACK:
                self._in_traceback = True
            elif self._in_traceback and not line.startswith(" "):
                self._in_traceback = False
                if line.startswith("KeyboardInterrupt"):  # A callback took it, so press again.
                    self._interrupted = False
                elif not self.shows_exceptions:
                    self._failed = True
