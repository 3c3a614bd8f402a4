"""What the chips and the controller share: wires, a clock, and a record of what went wrong."""

import heapq
import itertools
import threading
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from .wire import Wire

SECOND = 1e9  # the clock counts nanoseconds


class BenchEnded(Exception):
    """It is no OSError or RuntimeError, which a driver or a program would take for a bad wire."""


@dataclass
class Failure:
    """What is to go wrong with one pin write or bus transfer."""

    kind: str
    number: int
    error: BaseException | None
    done: float


class Circuit:
    """Time here is simulated: it passes only in `advance()`."""

    def __init__(self) -> None:
        self.now = 0.0
        self.wires: defaultdict[int, Wire] = defaultdict(Wire)
        self.violations: list[str] = []
        self.tracers: list[Callable[[str], None]] = []
        self.operations: Counter[str] = Counter()
        self.failure: Failure | None = None
        self.check_timing = True
        self.ended = False  # whether its bench has been left
        self.ctrl_c = False  # set it to interrupt the program at its next step
        self.interruptions = 0
        self.transfers = 0  # those that are going on in the background
        self.watchers: list[Callable[[], None]] = []  # each starts one if it has become due
        # It runs the program's timers that are due, and returns the time of the next.
        self.interrupt: Callable[[], float] = lambda: inf
        self.analog: dict[int, Callable[[float], float]] = {}  # by GPIO, from seconds to 0 to 1
        self.unfed: set[int] = set()  # the GPIOs whose ADC was read with no such signal
        self._end = 0.0
        self._alarms: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()
        self._lock = threading.RLock()  # a program's threads all spend the one clock's time

    def check_not_ended(self) -> None:
        """A pin or a bus that outlived its bench would go on driving chips that no test sees."""
        if self.ended:
            raise BenchEnded(
                "this pin or bus belongs to a Bench that has ended: "
                "make it, or import the module that makes it, inside the bench that uses it"
            )

    def at(self, time: float, callback: Callable[[], None]) -> None:
        heapq.heappush(self._alarms, (time, next(self._order), callback))

    def advance(self, nanoseconds: float) -> None:
        with self._lock:
            end = self.now + nanoseconds
            alarms = self._alarms
            while alarms and alarms[0][0] <= end:
                time, _, callback = heapq.heappop(alarms)
                self.now, self._end = max(time, self.now), end
                callback()
            self.now = end

    def skip_to(self, time: float) -> bool:
        """In an alarm, go straight on to `time` if nothing else is to happen first."""
        if time > self._end or (self._alarms and self._alarms[0][0] <= time):
            return False
        self.now = time
        return True

    def spend(self, nanoseconds: float) -> None:
        """Let the program take some time. Ctrl-C and its timers reach it here."""
        self.check_not_ended()
        end = self.now + nanoseconds
        while True:
            if self.ctrl_c:
                self.ctrl_c = False
                self.interruptions += 1
                raise KeyboardInterrupt
            due = self.interrupt()
            if self.now >= end:
                return
            self.advance(max(0, min(end - self.now, due - self.now, SECOND / 100)))

    def begin(self, kind: str) -> Failure | None:
        """Count a "pin" write or an "spi" or "i2c" transfer, and say if it is to fail."""
        self.spend(1000)
        self.operations[kind] += 1
        failure = self.failure
        if not failure or (failure.kind, failure.number) != (kind, self.operations[kind]):
            return None
        self.failure = None
        self.interruptions += 1
        return failure

    def step(self) -> None:
        """Count a pin write, which fails before it has any effect."""
        failure = self.begin("pin")
        if failure and failure.error:
            raise failure.error

    def trace(self, who: object, text: str) -> None:
        for tracer in self.tracers:
            tracer(f"{self.now / SECOND:10.6f}s {who}: {text}")

    def violate(self, who: object, text: str) -> None:
        self.trace(who, "VIOLATION: " + text)
        if f"{who}: {text}" not in self.violations:
            self.violations.append(f"{who}: {text}")
