"""As much of CircuitPython's `rp2pio` as tlc59 uses."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

from .board import Pad, board
from .claims import claim, unclaim
from .pio import Engine, Pins, Transfer, block


def _machines() -> "dict[int, StateMachine]":
    machines: dict[int, StateMachine] = board().objects.setdefault(StateMachine, {})
    return machines


def _shared() -> set[Pad]:
    return {pad for machine in _machines().values() for pad in machine._pads}


def _pins(first: Any, count: int, levels: int) -> Pins:
    return Pins([board().pads[first.id + place] for place in range(count)] if first else [], levels)


class Loaded(list[int]):
    """The firmware knows a program by its address, so an equal copy takes room of its own."""

    def __init__(self, source: Sequence[int]) -> None:
        super().__init__(source)
        self._source = source

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Loaded) and other._source is self._source


class StateMachine:
    def __init__(
        self,
        program: Sequence[int],
        frequency: int,
        *,
        init: Sequence[int] = (),
        first_out_pin: Any = None,
        out_pin_count: int = 1,
        initial_out_pin_state: int = 0,
        first_set_pin: Any = None,
        first_sideset_pin: Any = None,
        initial_sideset_pin_state: int = 0,
        sideset_enable: bool = False,
        exclusive_pin_use: bool = True,
        auto_pull: bool = False,
        pull_threshold: int = 32,
        out_shift_right: bool = True,
        in_shift_right: bool = True,
    ) -> None:
        pins = (
            _pins(first_out_pin, out_pin_count, initial_out_pin_state),
            _pins(first_set_pin, 1, 0),
            _pins(first_sideset_pin, 1, initial_sideset_pin_state),
        )
        self._pads = list({pad: None for group in pins for pad in group.pads})
        if self._pads and (out_shift_right or not auto_pull or (init and in_shift_right)):
            raise NotImplementedError("the simulator's PIO only shifts left, with autopull")
        self._circuit = board().circuit
        self._program = Loaded(program)
        self._number = self._find_room()
        shared = set() if exclusive_pin_use else _shared()
        claimed = claim(*(SimpleNamespace(id=pad.gpio) for pad in self._pads if pad not in shared))
        memory = block(self._number >> 2)
        if memory.offset_of(self._program) is None:
            memory.load(self._program)
        try:
            rate = frequency or board().frequency
            self._engine = Engine(
                self._number, self._program, rate, pull_threshold, pins, sideset_enable
            )
        except BaseException:
            self._unload_unless_shared()
            unclaim(claimed)
            raise
        self._engine.jump_to_start()
        for instruction in init:
            self._engine.execute(instruction)
        self._engine.run(bool(self._pads))
        self._loop: Any = None
        _machines()[self._number] = board().objects[self] = self

    def _find_room(self) -> int:
        """The first free machine of the last block with room. A pin can be in only one block."""
        for number in (4, 5, 6, 7, 0, 1, 2, 3):
            memory = block(number >> 2)
            places = memory.offset_of(self._program), memory.room_for(self._program)
            if number not in _machines() and places != (None, None):
                others = (other for n, other in _machines().items() if n >> 2 != number >> 2)
                if not any(pad in other._pads for other in others for pad in self._pads):
                    return number
                break
        raise RuntimeError("All state machines in use")

    def _set_frequency(self, frequency: int) -> None:
        self._engine.set_rate(frequency)

    frequency = property(None, _set_frequency)

    def background_write(self, once: Any = None, *, loop: Any = None, swap: bool = False) -> None:
        while self.pending:
            pass
        transfer = self._engine.transfer
        if transfer and transfer.again:
            if once is not None or len(loop) != transfer.length:
                raise NotImplementedError("the simulator's loops only change to others as long")
            if loop is self._loop:
                self._engine.go_round_again()
            self._loop, self._turn = loop, transfer.turns
            return
        buffer, self._loop, self._turn = once if loop is None else loop, loop, 0
        again = None if loop is None else lambda: self._loop
        self._engine.feed(Transfer(buffer, len(buffer), memoryview(buffer).itemsize, swap, again))

    @property
    def writing(self) -> bool:
        """As on a board, it is also true before the first write."""
        self._circuit.spend(1000)
        return not self._engine.transfer or self._engine.transfer.count > 0

    @property
    def pending(self) -> int:
        transfer = self._engine.transfer
        if transfer and transfer.again:
            self._circuit.spend(20_000)
            return int(transfer.turns == self._turn)
        return int(bool(transfer) and self.writing)

    @property
    def txstall(self) -> bool:
        self._circuit.spend(1000)
        return self._engine.stalled

    def clear_txstall(self) -> None:
        pass

    def deinit(self) -> None:
        machines = _machines()
        if machines.get(self._number) is self:
            del machines[self._number], board().objects[self]
            self._engine.run(False)
            self._unload_unless_shared()
            unclaim([pad for pad in self._pads if pad not in _shared()])

    def on_reboot(self) -> None:
        """The firmware frees the machine, and does not stop it."""
        self._engine.abandon()
        self.deinit()

    def _unload_unless_shared(self) -> None:
        neighbours = (other for n, other in _machines().items() if n >> 2 == self._number >> 2)
        if self._program not in (other._program for other in neighbours):
            block(self._number >> 2).unload(self._program)
