"""As much of MicroPython's `rp2` as `PIOLink` uses: programs of raw words, fed by 16-bit DMA."""

import errno
from collections.abc import Callable
from types import FunctionType, SimpleNamespace
from typing import Any

from .board import board
from .machine import pad_of
from .pio import Engine, Transfer, loaded

DMA_CHANNELS = 12


class PIO:
    OUT_LOW = 2

    def __init__(self, block: int) -> None:
        self._programs = loaded(block)

    def add_program(self, program: Any) -> None:
        if program[0] not in self._programs:
            if sum(map(len, self._programs)) + len(program[0]) > 32:
                raise OSError(errno.ENOMEM, "ENOMEM")
            self._programs.append(program[0])

    def remove_program(self, program: Any) -> None:
        if program[0] not in self._programs:
            raise ValueError("prog not in instruction memory")
        self._programs.remove(program[0])


def asm_pio(*, pull_thresh: int = 32, **_: Any) -> Callable[[Any], Any]:
    def assemble(function: Any) -> Any:
        words: list[int] = []

        def word(instruction: int) -> Any:
            words.append(instruction)
            return SimpleNamespace(side=lambda _: None)

        FunctionType(function.__code__, {"word": word}, closure=function.__closure__)()
        return words, pull_thresh

    return assemble


class StateMachine:
    _engine: Engine | None = None

    def __new__(cls, number: int) -> "StateMachine":
        if number not in range(8):
            raise ValueError("invalid StateMachine")
        machine: StateMachine = board().objects.setdefault((cls, number), super().__new__(cls))
        return machine

    def __init__(self, number: int) -> None:
        self._number = number

    def init(
        self, program: Any, freq: int, *, out_base: Any, set_base: Any, sideset_base: Any
    ) -> None:
        self.active(0)
        PIO(self._number >> 2).add_program(program)
        pads = [pad_of(pin) for pin in (out_base, set_base, sideset_base)]
        self._engine = Engine(self._number, program[0], freq, program[1], pads)

    def active(self, running: int | None = None) -> bool:
        if self._engine and running is not None:
            self._engine.run(bool(running))
        return bool(self._engine and self._engine.running)

    def tx_fifo(self) -> int:
        board().circuit.spend(1000)
        return self._engine.queued if self._engine else 0

    def on_reboot(self) -> None:
        self.active(0)


class DMA:
    _transfer: Transfer | None = None

    def __init__(self) -> None:
        free = [n for n in range(DMA_CHANNELS) if (DMA, n) not in board().objects]
        if not free:
            raise OSError(errno.EBUSY, "EBUSY")
        self.channel = free[0]
        self._settings: dict[str, Any] = {}
        board().objects[DMA, self.channel] = self

    def pack_ctrl(
        self, *, size: int, inc_write: bool, bswap: bool, treq_sel: int, **rest: int
    ) -> int:
        if rest.pop("chain_to", self.channel) != self.channel or any(rest.values()):
            raise NotImplementedError("the simulator's DMA has no chains and no rings")
        if size != 1 or inc_write:
            raise NotImplementedError("the simulator's DMA only sends 16-bit words to a FIFO")
        return bswap << 22 | treq_sel << 15

    def config(self, *, trigger: bool = False, **settings: Any) -> None:
        if self.active():  # which refuses a closed channel
            raise RuntimeError("the DMA channel was changed in the middle of a transfer")
        settings = self._settings = self._settings | settings
        if trigger:
            machine, ctrl = settings["write"], settings["ctrl"]
            if ctrl >> 15 & 63 != 8 * (machine._number >> 2) + (machine._number & 3):
                raise RuntimeError("the DMA channel is paced by another state machine's DREQ")
            self._engine = machine._engine
            self._transfer = Transfer(settings["read"], settings["count"], bool(ctrl >> 22))
            self._engine.feed(self._transfer)

    def active(self, running: int | None = None) -> bool:
        if board().objects.get((DMA, self.channel)) is not self:
            raise ValueError("channel closed")
        board().circuit.spend(1000)
        if not self._transfer or self._engine.transfer is not self._transfer:
            return False
        if running is not None and not running:
            self._transfer.count = 0
        return self._transfer.count > 0

    def close(self) -> None:
        if board().objects.get((DMA, self.channel)) is self:
            del board().objects[DMA, self.channel]
        self.channel = 255
