"""`machine.Timer`, `micropython.schedule` and `Pin.irq`, which run between the program's steps."""

import sys
from collections import deque
from collections.abc import Callable
from math import inf
from typing import Any

from .. import errors
from ..wire import Wire
from .arguments import BuiltIn, checked
from .board import Board, board

QUEUE = 8  # the calls that can be scheduled and not yet run
SCHEDULED = "a scheduled function"

uncaught: deque[str] = deque(maxlen=100)  # the handlers' latest tracebacks, for the pytest plug-in


class Timer(BuiltIn):
    ONE_SHOT, PERIODIC = 0, 1
    _due = inf
    _role = "a Timer's callback"

    @checked
    def __new__(cls, number: int = -1, /, **_: Any) -> "Timer":
        hardware = {"rp2040": 0, "esp32c3": 2}.get(board().name, 4)
        if number >= hardware or (board().rp2 and number != -1):
            raise ValueError("Timer doesn't exist")
        timer = super().__new__(cls)
        return timer if number < 0 else board().objects.setdefault((Timer, number), timer)

    def __init__(self, number: int = -1, /, **settings: Any) -> None:
        if settings:
            self.init(**settings)

    @checked
    def init(
        self,
        *,
        mode: int = PERIODIC,
        callback: Callable[[Any], object] | None = None,
        period: int = 0xFFFFFFFF,
        tick_hz: int = 1000,
        freq: float | None = None,
        hard: bool = False,
    ) -> None:
        if hard and not board().rp2:
            raise ValueError("hard Timers are not implemented")
        microseconds = period * 1_000_000 // tick_hz if freq is None else 1e6 // freq
        self._period = 1000 * max(microseconds, 1)
        self._repeats, self._callback, self._hard = mode != self.ONE_SHOT, callback, hard
        self._due = board().circuit.now + self._period
        board().objects[self] = self
        board().circuit.interrupt = _run_callbacks

    def deinit(self) -> None:
        self._due = inf
        board().objects.pop(self, None)

    def _fire(self) -> None:
        due = self._due
        if not self._repeats:
            self.deinit()
        if self._callback and not _call(self._callback, self) and self._hard:
            self.deinit()
        if self._due == due:  # The callback neither stopped it nor started it anew.
            missed = (board().circuit.now - due) // self._period
            self._due += (missed + 1) * self._period


def schedule(function: Callable[[Any], object], argument: object, /) -> None:
    board().circuit.spend(1000)  # Unless this is a handler, those that were waiting run now.
    if sum(timer._role == SCHEDULED for timer in running(board())) >= QUEUE:
        raise RuntimeError("schedule queue full")
    call = Timer(mode=Timer.ONE_SHOT, freq=1e6, callback=lambda _: function(argument))
    call._role = SCHEDULED


class PinIRQ:
    """Runs a handler after each edge that is wanted. PWM has no edges here, and nor has a level."""

    def __init__(self, wire: Wire, levels: set[int], handler: Callable[[], object]) -> None:
        self._wire, self._levels, self._handler = wire, levels, handler
        self._level = wire.level
        wire.listeners.append(self._on_change)

    def on_reboot(self) -> None:
        self._wire.listeners.remove(self._on_change)

    def _on_change(self, level: int) -> None:
        if level != self._level and level in self._levels:
            call = Timer(mode=Timer.ONE_SHOT, callback=lambda _: self._handler())
            call._due, call._role = board().circuit.now, "a pin's handler"
        self._level = level


def running(target: Board) -> list[Timer]:
    """The timers that have yet to fire, soonest first."""
    timers = (key for key in list(target.objects) if isinstance(key, Timer))
    return sorted(timers, key=lambda timer: timer._due)


def has_failed(target: Board) -> bool:
    """Whether any callback has raised an exception."""
    return "callback failed" in target.statics


def _run_callbacks() -> float:
    """Fire each timer that is due, once, and return when the next one is."""
    target = board()
    if not target.interrupts_enabled or "in callback" in target.objects:
        return inf
    target.objects["in callback"] = True
    try:
        for timer in running(target):
            if timer._due <= target.circuit.now:
                timer._fire()
    finally:
        target.objects.pop("in callback", None)
    return min((timer._due for timer in running(target)), default=inf)


def _call(callback: Callable[[Any], object], timer: Timer) -> bool:
    """As on a board, an exception is printed and the program goes on. Return whether none was."""
    try:
        callback(timer)
    except BrokenPipeError:
        raise
    except Exception as error:
        board().statics["callback failed"] = True
        heading = f"Uncaught exception in {timer._role}"
        frames = error.__traceback__ and error.__traceback__.tb_next
        print(heading, file=sys.stderr)
        errors.show(error, frames)
        uncaught.append(f"{heading}\n{errors.describe(error, frames)}")
        return False
    return True
