"""A matrix's scanner on MicroPython: two state machines, fed by DMA that restarts itself."""

from array import array

import machine
from micropython import const

from ...loops import load_loops
from ..boards import mcu
from .pio import engines
from .pio_blocks import dma_control, idle_dma_channel, tx_dreq
from .scan_machines import MachinePair
from .scan_reset import SoftResetHook

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .gpio import Pin
    from .scan_machines import Machine

bit_planes = load_loops("planes").bit_planes

_CHAN_ABORT = 0x50000444 if mcu() == "RP2040" else 0x50000464
# Two of a DMA channel's registers, by their places in its `registers`
_AL1_CTRL = const(4)
_AL3_READ_ADDR_TRIG = const(15)
# The sizes of what a DMA channel moves at a time
_BYTES = const(0)
_WORDS = const(2)

_scanners: "list[Scanner]" = []  # those that hold hardware, and whose buffers must not be collected
_soft_reset_hook: "SoftResetHook | None" = None


def system_clock() -> int:
    """The processor's rate in Hz."""
    return machine.freq()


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
        machine.mem32[_CHAN_ABORT] = self._channel_mask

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
