"""`keypad.Keys`. Blinka's scans in a thread, which would run the simulated clock on its own."""

import sys
from collections.abc import Sequence
from typing import Any

from ..circuit import SECOND
from .arguments import checked
from .board import board
from .claims import Claimant, claim

POLL_TIME = 50_000  # Looking for an event takes time, or a loop that polls would never see one.


class Events:
    """Blinka's queue, behind calls that let the clock run."""

    def __init__(self, queue: Any) -> None:
        self._queue, self._circuit = queue, board().circuit

    def __getattr__(self, name: str) -> Any:
        self._circuit.spend(POLL_TIME)
        return getattr(self._queue, name)

    def __len__(self) -> int:
        self._circuit.spend(POLL_TIME)
        return len(self._queue)


class Keys(Claimant):
    @checked
    def __init__(
        self,
        pins: Sequence[Any],
        *,
        value_when_pressed: bool,
        pull: bool = True,
        interval: float = 0.02,
        max_events: int = 64,
    ) -> None:
        self._pads, self._circuit = claim(*pins), board().circuit
        self._level, self._interval = bool(value_when_pressed), max(interval, 0.001) * SECOND
        self._queue = sys.modules["keypad"].EventQueue(max_events)
        self._events = Events(self._queue)
        for pad in self._pads:
            pad.release(int(not value_when_pressed) if pull else None)
        board().objects[self] = self
        self.reset()
        self._scan()

    @property
    def events(self) -> Events:
        self._live_pad()
        return self._events

    @property
    def key_count(self) -> int:
        return len(self._pads)

    def reset(self) -> None:
        self._pressed = [False] * len(self._pads)

    def on_reboot(self) -> None:
        self.deinit()

    def _scan(self) -> None:
        for number, pad in enumerate(self._pads):
            pressed = pad.wire.level == self._level
            if pressed != self._pressed[number]:
                self._pressed[number] = pressed
                self._queue.keypad_eventqueue_record(number, pressed)
        if self._pads:
            self._circuit.at(self._circuit.now + self._interval, self._scan)
