"""As much of CircuitPython's `rp2pio` as `PIOLink` uses."""

from collections.abc import Sequence
from typing import Any

from .blinka import claim, unclaim
from .board import board
from .pio import Engine, Transfer


class StateMachine:
    def __init__(
        self,
        program: Sequence[int],
        frequency: int,
        *,
        first_out_pin: Any,
        first_set_pin: Any,
        first_sideset_pin: Any,
        auto_pull: bool,
        pull_threshold: int,
        out_shift_right: bool,
    ) -> None:
        if out_shift_right or not auto_pull:
            raise NotImplementedError("the simulator's PIO only shifts left, with autopull")
        free = [n for n in range(8) if (StateMachine, n) not in board().objects]
        if not free:
            raise RuntimeError("All state machines in use")
        self._key = StateMachine, free[0]
        self._pads = claim(first_out_pin, first_set_pin, first_sideset_pin)
        try:
            self._engine = Engine(free[0], program, frequency, pull_threshold, self._pads)
        except BaseException:
            unclaim(self._pads)
            raise
        self._engine.run(True)
        board().objects[self._key] = self

    def _set_frequency(self, frequency: int) -> None:
        self._engine.set_rate(frequency)

    frequency = property(None, _set_frequency)

    def background_write(self, once: Any, *, swap: bool = False) -> None:
        if memoryview(once).itemsize != 2:
            raise NotImplementedError("the simulator's DMA only sends 16-bit words")
        while self._engine.transfer and self.writing:
            pass
        self._engine.feed(Transfer(once, len(once), swap))

    @property
    def writing(self) -> bool:
        """As on a board, it is also true before the first write."""
        board().circuit.spend(1000)
        return not self._engine.transfer or self._engine.transfer.count > 0

    @property
    def pending(self) -> int:
        return int(bool(self._engine.transfer) and self.writing)

    @property
    def txstall(self) -> bool:
        board().circuit.spend(1000)
        return self._engine.stalled

    def clear_txstall(self) -> None:
        pass

    def deinit(self) -> None:
        if board().objects.get(self._key) is self:
            del board().objects[self._key]
            self._engine.run(False)
            unclaim(self._pads)

    on_reboot = deinit
