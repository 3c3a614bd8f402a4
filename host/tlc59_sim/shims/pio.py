"""An RP2040's PIO and DMA on the circuit's clock. rp2040py executes the instructions."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from rp2040py.rp2040 import RP2040

from ..circuit import SECOND
from .board import Pad, board

FIFO_DEPTH = 4


@cache
def _blocks() -> Any:
    return RP2040().pio


def loaded(block: int) -> list[Sequence[int]]:
    """The programs in a block's 32 words of memory."""
    programs: list[Sequence[int]] = board().objects.setdefault(("programs", block), [])
    return programs


class Transfer:
    """A DMA of 16-bit words into a state machine. It reads the live buffer, as DMA does."""

    def __init__(self, buffer: Any, count: int, swap: bool) -> None:
        self._bytes = memoryview(buffer).cast("B")
        self._order: Any = "big" if swap else "little"
        self._at = 0
        self.count = count

    def next_word(self) -> int:
        half = int.from_bytes(self._bytes[self._at : self._at + 2], self._order)
        self._at += 2
        self.count -= 1
        return half * 0x10001  # the bus repeats a narrow write across its width


class Engine:
    """A state machine that drives one OUT, one SET and one side-set pin, with autopull."""

    def __init__(
        self, number: int, program: Sequence[int], rate: int, pull_bits: int, pads: Sequence[Pad]
    ) -> None:
        self._board = board()
        self.set_rate(rate)
        self.transfer: Transfer | None = None
        self.running = False
        self._busy = False
        self._program = list(program) + [0] * (32 - len(program))
        self._pads = pads
        self._block = _blocks()[number >> 2]
        self._block.pin_values &= ~sum(1 << pad.gpio % 32 for pad in pads)
        machine = self._machine = self._block.machines[number & 3]
        machine.reset()
        machine.restart()
        out, set_, side = (pad.gpio % 32 for pad in pads)
        machine.pin_ctrl = 1 << 29 | 1 << 26 | 1 << 20 | side << 10 | set_ << 5 | out
        machine.shift_ctrl = pull_bits % 32 << 25 | 1 << 17
        machine.exec_ctrl = len(program) - 1 << 12
        self._board.circuit.step()
        self._neighbours: dict[int, Engine] = self._board.objects.setdefault(
            ("engines", number >> 2), {}
        )
        self._neighbours[number] = self
        for pad in pads:
            pad.owner = self
            pad.wire.drive(0)

    def set_rate(self, rate: int) -> None:
        divider = self._board.frequency * 256 // rate  # in 256ths
        if not 256 <= divider <= 65536 * 256:
            raise ValueError("freq out of range")
        self._divider = divider

    @property
    def queued(self) -> int:
        return int(self._machine.tx_fifo.item_count)

    @property
    def stalled(self) -> bool:
        return not self._busy

    def run(self, running: bool) -> None:
        self.running = running
        self._wake()

    def feed(self, transfer: Transfer) -> None:
        """Start a DMA. An exception cannot stop it, so a failure strikes before or after."""
        failure = self._board.circuit.begin("spi")
        if not failure or failure.done:
            self.transfer = transfer
            self._wake()
        if failure and failure.error:
            raise failure.error

    def _wake(self) -> None:
        if self.running and not self._busy:
            self._busy = True
            self._board.circuit.transfers += 1
            self._started, self._cycles = self._board.circuit.now, 0
            self._schedule(1)

    def _schedule(self, cycles: int) -> None:
        self._cycles += cycles
        clocks = self._cycles * self._divider >> 8  # a fractional divider jitters by a clock
        self._board.circuit.at(self._started + clocks * SECOND / self._board.frequency, self._cycle)

    def _held_low(self, pad: Pad) -> bool:
        """Another machine that waits for data goes on asserting its side-set."""
        others = self._neighbours.values()
        return any(e is not self and e.running and e.stalled and e._pads[2] is pad for e in others)

    def _cycle(self) -> None:
        machine, transfer = self._machine, self.transfer
        before, resumed = machine.cycles, False
        if self.running:
            while transfer and transfer.count and machine.tx_fifo.item_count < FIFO_DEPTH:
                resumed = resumed or machine.waiting  # the word completes the stalled instruction
                machine.write_fifo(transfer.next_word())
            if not resumed:
                self._block.instructions = self._program
                machine.step()
            for pad in self._pads:
                # A pin is switched to a whole block, so any of its machines can write it.
                if isinstance(pad.owner, Engine) and pad.owner._block is self._block:
                    level = self._block.pin_values >> pad.gpio % 32 & 1
                    pad.wire.drive(0 if level and self._held_low(pad) else level)
        if self.running and not machine.waiting:
            self._schedule(max(1, machine.cycles - before))
        else:
            self._busy = False
            self._board.circuit.transfers -= 1
