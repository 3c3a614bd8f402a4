"""Taking turns on a bus, between a program and the handlers and threads that interrupt it.

An interrupt handler cannot wait for a lock, because the code that holds the lock is the code that
it interrupted. So nobody waits for the turn. Whoever finds the bus busy leaves its work behind,
and whoever has the turn does that work before returning.

Three facts about the runtimes shape the code here, and in `Driver.show` and `Driver._transfer`:

- Threads, soft handlers and Ctrl-C get in only at a jump, such as an `if` or a loop makes, or on
  some runtimes at a call. So `was_busy, turn.busy = turn.busy, True` takes the turn in one step.
  `turn.busy &= was_busy` gives it up if we took it, with no `if` at which Ctrl-C could strike.
  A setter requests its transfer straight after its change, as Ctrl-C there would leave it unsent.
- A hard handler gets in anywhere, but it ends before the code that it interrupted goes on.
- A hard handler cannot use the heap. So each driver has a seat, made in advance, to leave work in.

An RP2's two cores really run at once, so this does not hold for them. They must not share a bus.
"""

import time

from micropython import const

from .ports.interpreter import thread_id

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import TypeVar

    Result = TypeVar("Result")

_BUSES_REMEMBERED = const(16)

_turns: "list[tuple[object, Turn]]" = []  # for each bus, with the one last joined at the end


class Turn:
    """The right to use one bus.

    Attributes:
        busy: Somebody has the turn.
        work_is_waiting: Whoever gives the turn up must call `do_waiting_work()`.
    """

    def __init__(self) -> None:
        self.busy = False
        self.work_is_waiting = False
        self._names: list[object] = []
        self._seats: list[Callable[[], None] | None] = []
        self._serving_thread: int | None = None  # the one that is doing the waiting work

    def seat_for(self, name: object) -> int:
        """Return the seat of the device called `name` on this bus."""
        if name not in self._names:
            self._names.append(name)
            self._seats.append(None)
        return self._names.index(name)

    def request(self, seat: int, work: "Callable[[], None]") -> None:
        """Do `work` now if the bus is free. Otherwise leave it for whoever has the turn."""
        self._seats[seat] = work
        self.work_is_waiting = True
        # A thread that kept leaving work could keep another from ever returning, so it pauses
        # here. A handler never does, as it runs on the thread that it interrupted.
        while self._serving_thread is not None and self._serving_thread != thread_id():
            time.sleep(0)
        self.do_waiting_work()

    def run_now(self, work: "Callable[[], Result]") -> "Result":
        """Do `work` even if the bus is busy, because the caller needs its result."""
        was_busy, self.busy = self.busy, True
        try:
            return work()
        finally:
            self.busy &= was_busy
            self.do_waiting_work()

    def do_waiting_work(self) -> None:
        """Do all the work that is waiting, unless somebody else has the turn and so will.

        Raises:
            OSError: A chip did not answer. The work for the other chips is done first.
        """
        failure = None
        while self.work_is_waiting:
            was_busy, self.busy = self.busy, True
            try:
                if was_busy:
                    break
                self._serve_each_seat()
            except OSError as error:
                failure = error
            finally:
                self.busy &= was_busy
        if failure:
            raise failure

    def _serve_each_seat(self) -> None:
        """Take the work from each seat and do it. The caller has the turn."""
        seats = self._seats
        try:
            self._serving_thread = thread_id()
            self.work_is_waiting = False
            for seat in range(len(seats)):
                work = seats[seat]
                if work:
                    seats[seat] = None
                    work()
        finally:
            self._serving_thread = None
            if any(seats):  # An exception has cut the round short.
                self.work_is_waiting = True


def turn_for(bus: object) -> Turn:
    """Return the turn that all the drivers on `bus` share.

    Nothing tells us when a bus has gone, so only those that were joined most lately are remembered.
    """
    entry = bus, Turn()
    for known in _turns:
        if known[0] == bus:
            entry = known
    others = [known for known in _turns[-_BUSES_REMEMBERED:] if known is not entry]
    _turns[:] = others + [entry]
    return entry[1]
