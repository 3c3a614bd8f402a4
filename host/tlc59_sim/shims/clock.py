"""`time` and `asyncio` on the circuit's clock, so that sleeping costs no real time."""

import asyncio
import selectors
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from unittest.mock import patch

from ..circuit import SECOND, Circuit

real_sleep = time.sleep
real_monotonic_ns = time.monotonic_ns

READ_TIME = 50_000  # reading the clock takes time, or a loop that polls it would never end
TICKS_PERIOD = 1 << 30

# A module may keep these functions from one bench to the next, or after the last.
_circuits: list[Circuit] = []


def sleep(seconds: float) -> None:
    if _circuits and seconds >= 0:
        _circuits[0].spend(seconds * SECOND + 1000)
    else:
        real_sleep(seconds)


def monotonic_ns() -> int:
    if not _circuits:
        return real_monotonic_ns()
    _circuits[0].spend(READ_TIME)
    return int(_circuits[0].now)


def monotonic() -> float:
    return monotonic_ns() / SECOND


def ticks_diff(end: int, start: int) -> int:
    return (end - start + TICKS_PERIOD // 2) % TICKS_PERIOD - TICKS_PERIOD // 2


TIME = {"sleep": sleep, "monotonic_ns": monotonic_ns, "monotonic": monotonic}
MICROPYTHON_TIME = {
    "sleep_ms": lambda ms: sleep(max(ms, 0) / 1e3),
    "sleep_us": lambda us: sleep(max(us, 0) / 1e6),
    "ticks_ms": lambda: monotonic_ns() // 1_000_000 % TICKS_PERIOD,
    "ticks_us": lambda: monotonic_ns() // 1000 % TICKS_PERIOD,
    "ticks_add": lambda ticks, delta: (ticks + delta) % TICKS_PERIOD,
    "ticks_diff": ticks_diff,
}


class Selector(selectors.SelectSelector):
    def select(self, timeout: float | None = None) -> Any:
        sleep(0.01 if timeout is None else max(timeout, 0))
        return super().select(0)


class EventLoop(asyncio.SelectorEventLoop):
    def __init__(self) -> None:
        super().__init__(Selector())

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        # Ctrl-C in a task already ends the program, and a board has no more to say of it.
        if not isinstance(context.get("exception"), KeyboardInterrupt):
            super().call_exception_handler(context)


@contextmanager
def simulated(circuit: Circuit, micropython: bool) -> Iterator[None]:
    with ExitStack() as stack:

        def replace(owner: object, name: str, value: object) -> None:
            stack.enter_context(patch.object(owner, name, value, create=True))

        for name, function in (TIME | MICROPYTHON_TIME if micropython else TIME).items():
            replace(time, name, function)
        for module in (asyncio, asyncio.events):
            replace(module, "new_event_loop", EventLoop)
        replace(asyncio, "sleep_ms", lambda ms: asyncio.sleep(ms / 1e3))
        _circuits.append(circuit)
        stack.callback(_circuits.clear)
        yield
