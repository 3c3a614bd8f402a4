"""A matrix's scanner on MicroPython: two state machines, fed by DMA that restarts itself."""

from array import array

import rp2
from machine import freq, mem32
from micropython import const
from vfs import VfsLfs2

from ...loops import quickest_loops
from ..boards import mcu
from .pio import (
    assemble,
    dma_control,
    engines,
    idle_dma_channel,
    idle_machines,
    restore_gpio_bases,
    tx_dreq,
)

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .gpio import Pin

_loops = quickest_loops("planes")
bit_planes, copy = _loops.bit_planes, _loops.copy

# The registers here are in the RP2040's and the RP2350's datasheets.
_CHAN_ABORT = 0x50000444 if mcu() == "RP2040" else 0x50000464
# Two of a DMA channel's registers, by their places in its `registers`
_AL1_CTRL = const(4)
_AL3_READ_ADDR_TRIG = const(15)
# The sizes of what a DMA channel moves at a time
_BYTES = const(0)
_WORDS = const(2)

_EBUSY = const(16)
_MEMORY_WORDS = const(32)
_DARK_NOP = const(0xB042)  # nop side 1
_SAMPLES = const(32)  # of the instruction that a machine is running

_PIO0_BASE = 0x50200000
_BLOCK_SPACING = const(0x100000)
_MACHINE_SPACING = const(24)
_SM0_EXECCTRL = const(0xCC)  # It holds the addresses of the program's two ends.
_SM0_INSTR = const(0xD8)
_SM0_PINCTRL = const(0xDC)
_GPIO0_CTRL = 0x40014004 if mcu() == "RP2040" else 0x40028004  # It holds the pin's function.
_GPIO_SPACING = const(8)

# The pretend disk of `SoftResetHook`
_BLOCK_COUNT = const(2)  # the fewest that littlefs takes
_BLOCK_SIZE = const(128)
_ASKS_BLOCK_COUNT = const(4)  # These two are the operations of ioctl() that need an answer.
_ASKS_BLOCK_SIZE = const(5)

_scanners: "list[Scanner]" = []  # those that hold hardware, and whose buffers must not be collected
_soft_reset_hook: "SoftResetHook | None" = None


def system_clock() -> int:
    """The processor's rate in Hz."""
    return freq()


def gpio_number(pin: "Pin") -> int:
    """Return a pin's GPIO number, or -1 if it has none."""
    return pin.gpio


class Loop:
    """Two DMA channels that feed a buffer to a state machine for ever.

    One feeds the machine. When it ends, the other gives it `next_address[0]`, which restarts it.

    Attributes:
        feed: The channel that feeds. Its `read` is the address that it has reached.
        next_address: Holds the address of the buffer for the next time round.
    """

    def __init__(self, feed: "Any", rewind: "Any") -> None:
        self.feed = feed
        self._rewind = rewind
        self.next_address = array("I", [0])

    def address_of(self, buffer: "Any") -> int:
        """Return where a buffer is in memory. The loop must not have started."""
        self.feed.read = buffer
        return self.feed.read

    def start(self, target: "Machine", buffer: "Any", count: int, size: int) -> None:
        """Run `target`, and feed it `count` items of `size`, which is `_BYTES` or `_WORDS`."""
        feed, rewind = self.feed, self._rewind
        self.next_address[0] = self.address_of(buffer)
        dreq = tx_dreq(target.number)
        ctrl = dma_control(feed, rewind.channel, size=size, treq_sel=dreq, high_pri=True)
        feed.config(write=target.io, count=count, ctrl=ctrl)
        rewind.config(
            read=self.next_address,
            write=feed.registers[_AL3_READ_ADDR_TRIG:],
            count=1,
            ctrl=dma_control(rewind, rewind.channel, inc_read=False, high_pri=True),
            trigger=True,
        )
        target.io.active(1)


class Scanner:
    """See `Scanner` in contract.pyi."""

    def __init__(
        self,
        levels: "Any",
        width: int,
        bits: int,
        steps: "array[int]",
        programs: "Callable[[int, int], Sequence[Sequence[int]]]",
    ) -> None:
        self._levels = levels
        self._width = width
        self._bits = bits
        self._steps = steps
        self._frame_size = len(levels) // 8 * bits
        # The extra byte tells the end of one frame from the start of its neighbour in memory.
        self._frames = [bytearray(self._frame_size + 1) for _ in range(3)]
        self._machines = MachinePair(programs, width)
        self._channels: list[Any] = []
        self._has_started = False
        # `halt()` cannot use the heap or a DMA object, so what it writes is worked out in advance.
        self._dark_levels: list[tuple[Pin, int]] = []
        self._disabling_writes: list[tuple[Any, int]] = []
        self._channel_mask = 0

    def start(self, pins: "Sequence[Pin]", idle_rows: int, rate: int, scan_us: int) -> None:
        """Take the hardware, and scan the levels as they are now."""
        _, sclk, _, blank, *rows = pins
        if sclk in engines:
            raise ValueError("a matrix cannot share SCLK with another PIOLink")
        self._dark_levels = [(blank, 1)]
        self._dark_levels += [(row, idle_rows >> place & 1) for place, row in enumerate(rows)]
        _scanners.append(self)
        self.halt()
        _halt_scans_at_soft_reset()
        planes = self._plane_loop = Loop(self._take_channel(), self._take_channel())
        steps = self._step_loop = Loop(self._take_channel(), self._take_channel())
        self._addresses = [planes.address_of(frame) for frame in self._frames]
        bit_planes(self._frames[0], self._levels, len(self._levels), self._width, self._bits)
        timer, shifter = self._machines.take(pins, idle_rows, rate)
        planes.start(shifter, self._frames[0], self._frame_size, _BYTES)
        steps.start(timer, self._steps, len(self._steps), _WORDS)
        self._has_started = True

    def is_running(self) -> bool:
        """Whether the scan has started, and no other code has taken any part of it."""
        return self._has_started and self._machines.are_running()

    def show(self) -> None:
        """Scan the levels as they are now, from the next scan on."""
        # Of three frames, one is always spare, so there is nothing to wait for.
        spare = self._spare_frame()
        bit_planes(self._frames[spare], self._levels, len(self._levels), self._width, self._bits)
        self._plane_loop.next_address[0] = self._addresses[spare]

    def _spare_frame(self) -> int:
        """Return the number of the frame that DMA is neither reading nor about to read."""
        loop, addresses = self._plane_loop, self._addresses
        reading, waiting = loop.feed.read, loop.next_address[0]
        spare = 0
        while addresses[spare] == waiting or 0 <= reading - addresses[spare] <= self._frame_size:
            spare += 1
        return spare

    def halt(self) -> None:
        """Go dark and stop the DMA. This also works in the middle of a soft reset."""
        self._has_started = False
        for pin, level in self._dark_levels:
            pin.drive(level)
        # Before MicroPython 1.27, closing a channel leaves it running.
        for registers, disabled in self._disabling_writes:
            registers[_AL1_CTRL] = disabled
        mem32[_CHAN_ABORT] = self._channel_mask

    def stop(self) -> None:
        """Go dark, and free whatever `start()` took. BLANK and the rows stay driven."""
        if self in _scanners:
            self.halt()
            self._machines.free()
            self._disabling_writes, self._channel_mask = [], 0
            while self._channels:
                self._channels.pop().close()
            _scanners.remove(self)

    def _take_channel(self) -> "Any":
        dma = idle_dma_channel()
        self._channels.append(dma)
        self._disabling_writes.append((dma.registers, dma_control(dma, dma.channel, enable=False)))
        self._channel_mask |= 1 << dma.channel
        return dma


def _halt_scans_at_soft_reset() -> None:
    global _soft_reset_hook
    if not _soft_reset_hook:
        _soft_reset_hook = SoftResetHook(_halt_scans)


def _halt_scans() -> None:
    for scanner in _scanners:
        scanner.halt()


class Snapshot:
    """What some registers hold now."""

    def __init__(self, addresses: "Sequence[int]") -> None:
        self._values = [(address, mem32[address]) for address in addresses]

    def is_unchanged(self) -> bool:
        """Whether they all hold the same still. This takes no heap if they do."""
        for address, value in self._values:  # noqa: SIM110 (a generator would take heap)
            if mem32[address] != value:
                return False
        return True


class Machine:
    """A state machine that we have just set up to run `words`.

    Attributes:
        number: Its number, from 0 to 11.
        io: Its `rp2.StateMachine`.
    """

    def __init__(self, number: int, words: "Sequence[int]") -> None:
        self.number = number
        self.io = rp2.StateMachine(number)
        base = _PIO0_BASE + number // 4 * _BLOCK_SPACING + number % 4 * _MACHINE_SPACING
        self._settings = Snapshot((base + _SM0_EXECCTRL, base + _SM0_PINCTRL))
        self._instruction_register = base + _SM0_INSTR
        # Loading adds the program's address to each jump, which is a word whose top 3 bits are 0.
        address = mem32[base + _SM0_EXECCTRL] >> 7 & 31
        self._words = [word if word >> 13 else word + address for word in words]

    def is_ours(self) -> bool:
        """Whether no other code has set it up since."""
        return self._settings.is_unchanged()

    def runs_foreign_code(self) -> bool:
        """Whether it is caught running an instruction that is not in its program.

        PIO's memory cannot be read, except for the one word that a machine is at.
        """
        for _ in range(_SAMPLES):  # noqa: SIM110 (a generator would take heap)
            if mem32[self._instruction_register] not in self._words:
                return True
        return False


class MachinePair:
    """The timer and the shifter. They signal each other by an IRQ flag, so they share a block.

    On MicroPython, nothing owns a state machine or a word of PIO's memory. Any code can set up one
    of our machines anew. It can also call `remove_program()` with no argument, after which its next
    program is loaded over ours. The firmware keeps no record of either, so we ask the hardware.
    """

    def __init__(
        self, programs: "Callable[[int, int], Sequence[Sequence[int]]]", width: int
    ) -> None:
        self._programs_for = programs
        self._width = width
        self._machines: list[Machine] = []
        self._loaded: list[Any] = []  # our programs, as `rp2` has them
        self._taken_from_us: list[int] = []

    def take(self, pins: "Sequence[Pin]", idle_rows: int, rate: int) -> "Sequence[Machine]":
        """Set up a timer and a shifter, and return them, stopped. See `Scanner.start`."""
        # A machine that was just taken from us is the program's, even if it has yet to be started.
        free = (number for number in idle_machines(pins) if number not in self._taken_from_us)
        try:
            timer = -1
            for shifter in free:
                if timer // 4 == shifter // 4 and self._try(timer, shifter, pins, idle_rows, rate):
                    return self._machines
                timer = shifter
        finally:
            restore_gpio_bases()  # of the blocks that would not do
        raise OSError(_EBUSY, "a matrix needs two free state machines in one PIO block")

    def are_running(self) -> bool:
        """Whether both machines are running our programs, and still reach their pins."""
        for machine in self._machines:
            if not (machine.is_ours() and machine.io.active()):
                return False
        self._forget_programs_if_lost()
        return bool(self._loaded) and self._pin_functions.is_unchanged()

    def free(self) -> None:
        """Stop the machines and unload the programs, but leave alone whatever is no longer ours."""
        if self._machines:
            self._forget_programs_if_lost()
        self._taken_from_us = [each.number for each in self._machines if not each.is_ours()]
        for machine in self._machines:
            if machine.is_ours():
                machine.io.active(0)
        self._machines = []
        self._unload()
        restore_gpio_bases()

    def _try(
        self, timer: int, shifter: int, pins: "Sequence[Pin]", idle_rows: int, rate: int
    ) -> bool:
        """Set up these two machines, or return False if their block has no room for them."""
        lat, sclk, sin, blank, *rows = [pin.io for pin in pins]
        timer_words, shifter_words, set_up = self._programs_for(shifter % 4, self._width)
        low, high = rp2.PIO.OUT_LOW, rp2.PIO.OUT_HIGH
        row_modes = [high if idle_rows >> place & 1 else low for place in range(len(rows))]
        # With no rows, OUT still needs a pin. It only ever sets it low, so LAT will do.
        timer_program = assemble(timer_words, 32, row_modes or low, low, high)
        shifter_program = assemble(shifter_words, 8, low, None, low)
        self._block = rp2.PIO(timer // 4)
        try:
            for program in (timer_program, shifter_program):
                self._block.add_program(program)
                self._loaded.append(program)
        except OSError:
            self._unload()
            return False
        too_many_words = _MEMORY_WORDS - len(timer_words) - len(shifter_words) + 1
        self._oversized = assemble([_DARK_NOP] * too_many_words, 32, None, None, high)

        first_out = rows[0] if rows else lat
        rp2.StateMachine(timer, timer_program, out_base=first_out, set_base=lat, sideset_base=blank)
        rp2.StateMachine(shifter, shifter_program, rate, out_base=sin, sideset_base=sclk)
        for word in set_up:
            rp2.StateMachine(shifter).exec(word)
        self._pin_functions = Snapshot([_GPIO0_CTRL + pin.gpio * _GPIO_SPACING for pin in pins])
        self._machines = [Machine(timer, timer_words), Machine(shifter, shifter_words)]
        return True

    def _forget_programs_if_lost(self) -> None:
        """Find out whether the words that we loaded are still ours to run, and to free.

        After `remove_program()`, either the block has more room than ours would leave, or so much
        has been loaded that our machines run some of it. If neither machine is ours, nothing can
        tell. It is then better to waste the words than to free another program's.
        """
        has_witness = False
        for machine in self._machines:
            if machine.is_ours():
                has_witness = True
                if machine.runs_foreign_code():
                    self._loaded.clear()
        if self._loaded and (not has_witness or self._has_too_much_room()):
            self._loaded.clear()

    def _has_too_much_room(self) -> bool:
        """Try to load a program too long to fit beside ours. It is dark, in case ours run it."""
        try:
            self._block.add_program(self._oversized)
        except OSError:
            return False
        self._block.remove_program(self._oversized)
        return True

    def _unload(self) -> None:
        while self._loaded:
            self._block.remove_program(self._loaded.pop())


class SoftResetHook:
    """Calls `action`, perhaps several times, during a soft reset. Keep a reference to the hook.

    A soft reset freezes the state machines wherever they are, which could leave a row lit. It runs
    no `finally`, no `__del__` and no exit handler. But it does close files. So this is a pretend
    disk of two tiny blocks, with an open file that still has a byte to write. When that is closed,
    the heap is locked, and other objects may have been finalised.
    """

    def __init__(self, action: "Callable[[], None]") -> None:
        self._action = action
        self._is_set_up = False
        self._bytes = bytearray(_BLOCK_COUNT * _BLOCK_SIZE)
        VfsLfs2.mkfs(self)
        self._file = VfsLfs2(self, mtime=False).open("f", "wb")
        self._file.write(b"1")
        self._is_set_up = True

    def ioctl(self, operation: int, _: int) -> int:
        """Tell littlefs the disk's size."""
        if operation == _ASKS_BLOCK_COUNT:
            return _BLOCK_COUNT
        return _BLOCK_SIZE if operation == _ASKS_BLOCK_SIZE else 0

    def readblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        """Read from the disk, for littlefs."""
        self._notice_use()
        copy(buffer, 0, self._bytes, block * _BLOCK_SIZE + offset, len(buffer), False)

    def writeblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        """Write to the disk, for littlefs."""
        self._notice_use()
        copy(self._bytes, block * _BLOCK_SIZE + offset, buffer, 0, len(buffer), False)

    def _notice_use(self) -> None:
        """Once the file is open, only closing it makes littlefs use the disk."""
        if self._is_set_up:
            self._action()
