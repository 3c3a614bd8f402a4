"""Taking turns on a bus, between a program and the handlers and threads that interrupt it."""

import sys
import time

try:
    from _thread import get_ident
except ImportError:
    get_ident = int  # one thread, numbered 0

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import TypeVar

    Result = TypeVar("Result")

ALONE = sys.implementation.name == "circuitpython"  # which has no handlers and no threads

_turns: "list[tuple[object, Turn]]" = []


class Turn:
    """The right to use one bus. Nobody waits for it: who finds it taken leaves the work behind.

    Each kind of work of each driver has a slot to be left in, so leaving it allocates nothing.
    Whoever has the turn does that work before returning.

    Threads and soft handlers get in only at a jump or a call, so swapping `busy` for True takes
    the turn in one step. A hard handler gets in anywhere, but ends before we go on.
    """

    def __init__(self) -> None:
        self.busy = False
        self.owed = False
        self._names: list[object] = []
        self._left: list[Callable[[], object] | None] = []
        self._helper: int | None = None  # the thread that is doing work left by others

    def slots(self, name: object, count: int) -> int:
        """The first of `count` slots for the device called `name` on this bus."""
        if name not in self._names:
            self._names.append(name)
            self._left += [None] * count
        return count * self._names.index(name)

    def request(self, slot: int, work: "Callable[[], object]") -> None:
        """Do `work` now, or leave it for whoever has the turn."""
        busy, self.busy = self.busy, True
        try:
            if not busy:
                work()
        finally:
            self.busy &= busy  # with no jump, at which Ctrl-C could strike
            if self.owed:
                self.catch_up()
        if busy:
            self.leave(slot, work)
            self.catch_up()  # the holder may be a thread that has finished meanwhile

    def run(self, work: "Callable[[], Result]") -> "Result":
        """Do `work` now, whoever has the turn, because the caller needs its answer."""
        busy, self.busy = self.busy, True
        try:
            return work()
        finally:
            self.busy &= busy
            if self.owed:
                self.catch_up()

    def leave(self, slot: int, work: "Callable[[], object] | None") -> None:
        # A thread could otherwise keep another at its work for ever. A handler runs on the
        # thread that it interrupted, so it never waits for that.
        while self._helper is not None and self._helper != get_ident():
            time.sleep(0)
        self._left[slot] = work
        self.owed = True

    def catch_up(self) -> None:
        """Do the work that was left. One absent chip does not hold the others back."""
        failure = None
        while self.owed:
            busy, self.busy = self.busy, True
            try:
                if busy:
                    break
                self._help()
            except OSError as error:
                failure = error
            finally:
                self.busy &= busy
        if failure:
            raise failure

    def _help(self) -> None:
        left = self._left
        try:
            self._helper, self.owed = get_ident(), False
            for slot in range(len(left)):
                work = left[slot]
                if work:
                    left[slot] = None
                    work()
        finally:
            self._helper = None
            if any(left):
                self.owed = True


def turn_on(bus: object) -> Turn:
    """The turn that all drivers on `bus` share. Buses come and go, so the last 16 are kept."""
    entry = bus, Turn()
    for other in _turns:
        if other[0] == bus:
            entry = other
    _turns[:] = [other for other in _turns[-16:] if other is not entry] + [entry]
    return entry[1]
