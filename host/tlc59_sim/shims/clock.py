"""`time` on the circuit's clock, so that sleeping costs no real time."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from ..circuit import SECOND, Circuit
from .arguments import checked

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


@checked
def sleep_ms(milliseconds: int, /) -> None:
    sleep(max(milliseconds, 0) / 1e3)


@checked
def sleep_us(microseconds: int, /) -> None:
    sleep(max(microseconds, 0) / 1e6)


@checked
def ticks_add(ticks: int, delta: int, /) -> int:
    if abs(delta) >= TICKS_PERIOD // 2:
        raise OverflowError("ticks interval overflow")
    return (ticks + delta) % TICKS_PERIOD


@checked
def ticks_diff(end: int, start: int, /) -> int:
    """A board does not check these two, and makes nonsense of a float."""
    return (end - start + TICKS_PERIOD // 2) % TICKS_PERIOD - TICKS_PERIOD // 2


TIME: dict[str, Any] = {"monotonic_ns": monotonic_ns, "monotonic": monotonic}
CIRCUITPYTHON_TIME = TIME | {"sleep": lambda seconds, /: sleep(seconds if seconds > 0 else 0)}
MICROPYTHON_TIME = TIME | {
    "sleep": sleep,
    "sleep_ms": sleep_ms,
    "sleep_us": sleep_us,
    "ticks_ms": lambda: monotonic_ns() // 1_000_000 % TICKS_PERIOD,
    "ticks_us": lambda: monotonic_ns() // 1000 % TICKS_PERIOD,
    "ticks_cpu": lambda: monotonic_ns() // 1000 % TICKS_PERIOD,
    "ticks_add": ticks_add,
    "ticks_diff": ticks_diff,
}


@contextmanager
def simulated(circuit: Circuit, micropython: bool) -> Iterator[None]:
    names = MICROPYTHON_TIME if micropython else CIRCUITPYTHON_TIME
    with patch.multiple(time, create=True, **names):
        _circuits.append(circuit)
        try:
            yield
        finally:
            _circuits.clear()
