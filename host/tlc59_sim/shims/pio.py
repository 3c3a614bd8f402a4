"""An RP2040's PIO and DMA on the circuit's clock. rp2040py executes the instructions."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

from rp2040py.rp2040 import RP2040

from ..circuit import SECOND
from .board import Pad, board

FIFO_DEPTH = 4
MEMORY = 32  # instructions in a block
AHEAD = 64  # more words than DMA can be ahead of the pins, through two FIFOs
JMP_X_DECREMENT = 0x0040
JMP, WAIT_OR_IRQ = 0, (1, 6)  # an instruction's top three bits
SIDE_EN = 1 << 30  # in EXECCTRL: an instruction need not have a side-set
PIO0_BASE, BLOCK_SPACING = 0x50200000, 0x100000
SM0_CLKDIV, MACHINE_SPACING = 0xC8, 24
IO_BANK0_BASE, FUNCTION_SIO, FUNCTION_PIO0 = 0x40014000, 5, 6


@cache
def _blocks() -> Any:
    return RP2040().pio


class Block:
    """Four state machines, with their memory, their IRQ flags and their pins' levels.

    As on a board, nothing ties a word of memory to the machines that are running it.
    """

    FUNCTION = "PIO"

    def __init__(self, number: int) -> None:
        self.number = number
        self.pio = _blocks()[number]
        self.pio.reset()
        self.memory = self.pio.instructions = [0] * MEMORY
        self.used: set[int] = set()  # the addresses that the firmware has given out
        self.engines: dict[int, Engine] = {}
        self._loaded: list[tuple[Sequence[int], int]] = []  # each program's offset, the last first

    def offset_of(self, program: Sequence[int]) -> int | None:
        """Where it was put. A program goes on believing that after `used` has been cleared."""
        return next((offset for known, offset in self._loaded if known == program), None)

    def room_for(self, program: Sequence[int]) -> int | None:
        """The highest free place."""
        places = range(MEMORY - len(program), -1, -1)
        free = (at for at in places if self.used.isdisjoint(range(at, at + len(program))))
        return next(free, None)

    def load(self, program: Sequence[int]) -> bool:
        offset = self.room_for(program)
        if offset is None:
            return False
        for engine in self.engines.values():
            if offset <= engine.addresses[-1] and engine.addresses[0] < offset + len(program):
                engine.disturb()
        for address, word in enumerate(program, offset):
            self.memory[address] = word + offset if word >> 13 == JMP else word
            self.used.add(address)
        self._loaded.insert(0, (program, offset))
        return True

    def unload(self, program: Sequence[int]) -> None:
        offset = self.offset_of(program)
        if offset is None:
            raise ValueError("prog not in instruction memory")
        self._loaded.remove((program, offset))
        self.used.difference_update(range(offset, offset + len(program)))

    def on_clock_change(self) -> None:
        for engine in self.engines.values():
            engine.follow_clock()


def block(number: int) -> Block:
    objects = board().objects
    if (Block, number) not in objects:
        objects[Block, number] = Block(number)
    found: Block = objects[Block, number]
    return found


def read_register(address: int) -> int | None:
    """A state machine's settings or its instruction, or a pin's function. None for any other."""
    gpio, place = divmod(address - IO_BANK0_BASE, 8)
    if gpio in board().pads and place == 4:
        owner = board().pads[gpio].owner
        return FUNCTION_PIO0 + owner.number if isinstance(owner, Block) else FUNCTION_SIO
    number, offset = divmod(address - PIO0_BASE, BLOCK_SPACING)
    index, place = divmod(offset - SM0_CLKDIV, MACHINE_SPACING)
    if number not in range(2) or index not in range(4):
        return None
    board().circuit.spend(1000)
    machine = block(number).pio.machines[index]
    instruction = block(number).memory[machine.pc]
    return {4: machine.exec_ctrl, 16: instruction, 20: machine.pin_ctrl}.get(place)


def abandoned() -> dict[int, dict[Pad, int]]:
    """The side-set levels of the machines that a soft reset has freed but left running."""
    machines: dict[int, dict[Pad, int]] = board().statics.setdefault(abandoned, {})
    return machines


class Transfer:
    """A DMA into a state machine. It reads the live buffer, as DMA does.

    With `again`, which gives the buffer to start over with, it is a loop.
    """

    def __init__(
        self, buffer: Any, count: int, size: int, swap: bool, again: Callable[[], Any] | None = None
    ) -> None:
        self.buffer, self.count, self.size, self.again = buffer, count, size, again
        self.length = count
        self.moved = self.turns = 0
        self._bytes = memoryview(buffer).cast("B")
        self._order: Any = "big" if swap else "little"

    def next_word(self) -> int:
        at = (self.length - self.count) * self.size
        word = int.from_bytes(self._bytes[at : at + self.size], self._order)
        self.count -= 1
        self.moved += 1
        if self.again and not self.count:
            self.buffer, self.count = self.again(), self.length
            self.turns += 1
            self._bytes = memoryview(self.buffer).cast("B")
        return word * (0xFFFFFFFF // (256**self.size - 1))  # the bus repeats a narrow write

    def future(self) -> object:
        """What a loop will send from its next turn on."""
        buffer = self.again() if self.again else b""
        return id(buffer), bytes(buffer)


class Pins(NamedTuple):
    """Consecutive pins for OUT, SET or side-set, and their first levels."""

    pads: Sequence[Pad] = ()
    levels: int = 0


class Engine:
    """A state machine that shifts left, with autopull and one side-set pin.

    Its program must have been loaded. It runs whatever is then at those addresses.
    """

    def __init__(
        self,
        number: int,
        program: Sequence[int],
        rate: int,
        pull_bits: int,
        pins: tuple[Pins, Pins, Pins],
        optional_side_set: bool = False,
    ) -> None:
        self._board = board()
        self._circuit = self._board.circuit
        self.set_rate(rate)
        self.transfer: Transfer | None = None
        self.running = False
        self.rest: Rest | None = None
        self.flags = {word & 7 for word in program if word >> 13 in WAIT_OR_IRQ}
        self._pads = [(1 << pad.gpio % 32, pad) for group in pins for pad in group.pads]
        self._pull_bits = pull_bits
        self._side = pins[2].pads
        self._busy = False
        self._alarm = 0  # the number of the only one that counts
        self._number = number
        self._block = block(number >> 2)
        offset = self._block.offset_of(program)
        assert offset is not None
        self.addresses = range(offset, offset + len(program))
        self._block.engines[number] = self
        abandoned().pop(number, None)
        machine = self._machine = self._block.pio.machines[number & 3]
        machine.reset()
        machine.restart()
        out, set_, side = (group.pads[0].gpio % 32 if group.pads else 0 for group in pins)
        counts = 1 + optional_side_set << 29 | len(pins[1].pads) << 26 | len(pins[0].pads) << 20
        machine.pin_ctrl = counts | side << 10 | set_ << 5 | out
        machine.shift_ctrl = pull_bits % 32 << 25 | 1 << 17
        machine.exec_ctrl = optional_side_set * SIDE_EN | self.addresses[-1] << 12 | offset << 7
        machine.pc = offset
        # What the first instruction sets, which is also how these programs wait for data.
        self._resting_side = program[0] >> 12 - optional_side_set & 1
        self._circuit.step()
        for group in pins:
            for place, pad in enumerate(group.pads):
                self._block.pio.pin_values_changed(group.levels >> place, pad.gpio % 32, 1)
                pad.owner = self._block
                pad.wire.drive(group.levels >> place & 1)

    def set_rate(self, rate: int) -> None:
        divider = self._board.frequency * 256 // rate  # in 256ths
        if not 256 <= divider <= 65536 * 256:
            raise ValueError("freq out of range")
        self._divider = divider

    def follow_clock(self) -> None:
        self.disturb()
        if self._busy:
            self._count_from(self._due(), 0)
        self._team_up()

    @property
    def queued(self) -> int:
        return int(self._machine.tx_fifo.item_count)

    @property
    def stalled(self) -> bool:
        return not self._busy

    def execute(self, instruction: int) -> None:
        self._machine.execute_instruction(instruction)

    def jump_to_start(self) -> None:
        """As the SDK does, with a side-set of 0 unless that is optional."""
        if not self._machine.exec_ctrl & SIDE_EN:
            for pad in self._side:
                self._block.pio.pin_values_changed(0, pad.gpio % 32, 1)
                pad.wire.drive(0)
            self._circuit.advance(4000)

    def abandon(self) -> None:
        """Go on running with no data, and so on holding the side-set pin, after a soft reset."""
        abandoned()[self._number] = dict.fromkeys(self._side, self._resting_side)

    def run(self, running: bool) -> None:
        self.disturb()
        self.running = running
        if not running:
            self._machine.waiting = self._machine.waiting and not self.flags  # it takes no flag
        self._team_up()
        self._wake()

    def feed(self, transfer: Transfer) -> None:
        """Start a DMA. An exception cannot stop it, so a failure strikes before or after."""
        failure = self._circuit.begin("spi")
        if not failure or failure.done:
            self.transfer = transfer
            self._team_up()
            self._wake()
        if failure and failure.error:
            raise failure.error

    def abort(self) -> None:
        self.disturb()
        self.transfer = None

    def disturb(self) -> None:
        """What it does next is no longer what it did before."""
        if self.rest:
            self.rest.end()

    def go_round_again(self) -> None:
        """Play a resting loop once more, for a program that is waiting for it to end."""
        self.disturb()
        self._team_up()

    def freeze(self) -> None:
        self._alarm += 1
        self._circuit.transfers -= self._busy
        for _, pad in self._pads:
            pad.wire.rest(self._circuit.now, True)

    def thaw(self, nanoseconds: float) -> None:
        for _, pad in self._pads:
            pad.wire.rest(self._circuit.now, False)
        if self._busy:
            self._circuit.transfers += 1
            self._started += nanoseconds
            self._schedule()

    def _partners(self) -> "list[Engine]":
        others = (engine for engine in self._block.engines.values() if engine is not self)
        return [engine for engine in others if engine.running and engine.flags & self.flags]

    def _team_up(self) -> None:
        team = [self, *self._partners()]
        if self.running and all(engine.transfer and engine.transfer.again for engine in team):
            Rest(team)

    def _wake(self) -> None:
        if self.running and not self._busy:
            self._busy = True
            self._circuit.transfers += 1
            self._count_from(self._circuit.now, 1)
            self._schedule()

    def _count_from(self, time: float, cycles: int) -> None:
        self._started, self._cycles, self._period = time, cycles, SECOND / self._board.frequency

    def _due(self) -> float:
        clocks = self._cycles * self._divider >> 8  # a fractional divider jitters by a clock
        return self._started + clocks * self._period

    def _schedule(self) -> None:
        self._circuit.at(self._due(), partial(self._run, self._alarm))

    def _run(self, alarm: int) -> None:
        if alarm != self._alarm:
            return
        # Another machine that waits for data goes on asserting its side-set.
        others = (engine for engine in self._block.engines.values() if engine is not self)
        held = {pad: 0 for one in others if one.running and one.stalled for pad in one._side}
        for number, levels in abandoned().items():
            if number >> 2 == self._block.number:
                held |= levels
        while self.running and self._step(held):
            if not self._circuit.skip_to(self._due()):
                self._schedule()
                return
        self._busy = False
        self._circuit.transfers -= 1

    def _step(self, held: dict[Pad, int]) -> bool:
        """Execute an instruction, and say whether another can follow. A scan takes thousands."""
        machine, pio = self._machine, self._block.pio
        before, levels, pc, stalled = machine.cycles, pio.pin_values, machine.pc, machine.waiting
        word = self._block.memory[pc]
        if stalled or machine.output_shift_count >= self._pull_bits:
            transfer, fifo = self.transfer, machine.tx_fifo
            while transfer and transfer.count and fifo.item_count < FIFO_DEPTH:
                machine.write_fifo(transfer.next_word())  # which may end the stall
        if not stalled:
            machine.step()
        cycles = machine.cycles - before or 1
        if word & 0xE0FF == JMP_X_DECREMENT | pc and machine.pc == pc:  # it only passes time
            cycles *= machine.x + 1
            machine.x = 0
        self._cycles += cycles
        if changed := levels ^ pio.pin_values:
            for bit, pad in self._pads:
                if changed & bit and pad.owner is self._block:
                    pad.wire.drive(held.get(pad, 0 if levels & bit else 1))
        if word >> 13 in WAIT_OR_IRQ:
            for engine in self._partners():
                if not engine._machine.waiting:
                    engine._wake()
        return not machine.waiting


class Rest:
    """Stops time for machines whose loops only repeat what the wires have already carried.

    A second of scanning is millions of edges. Their wires' clocks stop too, so that a chip sees
    one unbroken scan when a change to the loops' memory sets them going again.
    """

    def __init__(self, engines: list[Engine]) -> None:
        self._circuit = board().circuit
        self._engines = engines
        self._loops = [engine.transfer for engine in engines if engine.transfer]
        self._future: object = None
        self._since: float | None = None
        for engine in engines:
            engine.disturb()
            engine.rest = self
        self._circuit.watchers.append(self._look)
        self._poll()

    def end(self) -> None:
        self._resume()
        self._circuit.watchers.remove(self._look)
        for engine in self._engines:
            engine.rest = None

    def _poll(self) -> None:
        if self._engines[0].rest is self:
            self._look()
            wait = SECOND / (10_000 if self._since is None else 1000)
            self._circuit.at(self._circuit.now + wait, self._poll)

    def _look(self) -> None:
        """After a change, let each loop end, go round once, and then reach the pins."""
        loops = self._loops
        if (future := [loop.future() for loop in loops]) != self._future:
            self._resume()
            self._future, self._flushing = future, False
            self._goals = [loop.moved + loop.count + loop.length for loop in loops]
        elif self._since is not None:
            pass
        elif all(loop.moved >= goal for loop, goal in zip(loops, self._goals, strict=True)):
            if self._flushing:
                self._since = self._circuit.now
                for engine in self._engines:
                    engine.freeze()
            self._goals, self._flushing = [loop.moved + AHEAD for loop in loops], True

    def _resume(self) -> None:
        if self._since is not None:
            for engine in self._engines:
                engine.thaw(self._circuit.now - self._since)
            self._since = None
