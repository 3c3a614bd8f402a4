"""MicroPython's `rp2`: two state machines that scan a matrix, fed by DMA that restarts itself."""

from array import array

import machine
import rp2
from vfs import VfsLfs2

from ...loops import bit_planes, copy
from ..boards import mcu
from .pio import engines
from .pio_blocks import assemble, dma_control, idle_machines

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .gpio import Pin

system_clock = machine.freq

_CHAN_ABORT = 0x50000444 if mcu() == "RP2040" else 0x50000464
_running: "list[Scanner]" = []  # which also keeps what their DMA reads from being collected


def number(pin: "Pin") -> int:
    return pin.gpio


class _ResetHook:
    """Halts every scan at a soft reset, which freezes the state machines with a row lit.

    MicroPython then runs no `finally` or `__del__`, but it does close files. So this is a disk of
    two tiny blocks, holding a file that still has a byte to write. By then the heap is locked.
    """

    def __init__(self) -> None:
        self._bytes = bytearray(256)
        VfsLfs2.mkfs(self)
        self._file = VfsLfs2(self, mtime=False).open("f", "wb")
        self._file.write(b"1")

    def ioctl(self, operation: int, _: int) -> int:
        return 2 if operation == 4 else 128 if operation == 5 else 0  # blocks, and their size

    def readblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        self._copy(buffer, 0, self._bytes, 128 * block + offset, len(buffer))

    def writeblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        self._copy(self._bytes, 128 * block + offset, buffer, 0, len(buffer))

    def _copy(self, into: bytearray, at: int, source: bytearray, first: int, count: int) -> None:
        for scanner in _running:
            scanner.halt()
        copy(into, at, source, first, count, False)


_hook = _ResetHook()


class Scanner:
    def __init__(self, levels: "Any", width: int, bits: int) -> None:
        self._levels, self._width, self._bits = levels, width, bits
        self._size = len(levels) // 8 * bits
        # The extra byte tells the end of one frame from the start of its neighbour.
        self._frames = [bytearray(self._size + 1) for _ in range(3)]
        self._rest: list[tuple[Pin, int]] = []
        self._machines: list[tuple[int, Any]] = []
        self._channels: list[Any] = []
        self._off: list[tuple[Any, int]] = []
        self._mask = 0

    def start(
        self,
        pins: "Sequence[Pin]",
        off: int,
        programs: "Callable[[int, int], Sequence[Sequence[int]]]",
        rate: int,
        steps: "array[int]",
    ) -> None:
        lat, sclk, sin, blank, *rows = pins
        if sclk in engines:
            raise ValueError("a matrix cannot share SCLK with another PIOLink")
        self._rest = [(blank, 1)] + [(row, off) for row in rows]
        self._steps = steps
        _running.append(self)
        self.halt()
        for _ in range(4):
            dma = rp2.DMA()
            self._channels.append(dma)
            self._off.append((dma.registers, dma_control(dma, dma.channel, enable=False)))
            self._mask |= 1 << dma.channel
        # The two signal each other by an IRQ flag, so they must be in one block.
        other = -1
        for one in idle_machines(pins):
            if one >> 2 == other >> 2:
                timer, shifter, setup = programs(one & 3, self._width)
                low = rp2.PIO.OUT_LOW
                outs = (low + off,) * len(rows) or low
                loads = (
                    (other, assemble(timer, 32, outs, low, low + 1)),
                    (one, assemble(shifter, 8, low, None, low)),
                )
                try:
                    for load in loads:
                        rp2.PIO(one >> 2).add_program(load[1])
                        self._machines.append(load)
                    break
                except OSError:  # no room
                    self._unload()
            other = one
        else:
            raise OSError(16, "a matrix needs two free state machines in one PIO block")  # EBUSY
        first, second = rp2.StateMachine(other), rp2.StateMachine(one)
        io = [pin.hand_over() for pin in pins]
        first.init(loads[0][1], out_base=io[4 if rows else 0], set_base=io[0], sideset_base=io[3])
        second.init(loads[1][1], rate, out_base=io[2], sideset_base=io[1])
        for word in setup:
            second.exec(word)
        self._dma = self._channels[0]
        self._addresses = [self._address(buffer) for buffer in self._frames + [steps]]
        self._next = array("I", self._addresses[2:])  # where each of the two loops starts again
        self._loop(0, one, self._size, 0)
        self._loop(1, other, len(steps), 2)

    def _address(self, buffer: "Any") -> int:
        self._dma.read = buffer
        return self._dma.read

    def _loop(self, which: int, number: int, count: int, size: int) -> None:
        """One channel feeds the machine. The other then gives it `_next`, which restarts it."""
        feed, rewind = self._channels[which], self._channels[which + 2]
        target = rp2.StateMachine(number)
        dreq = 8 * (number >> 2) + (number & 3)
        ctrl = dma_control(feed, rewind.channel, size=size, treq_sel=dreq, high_pri=True)
        feed.config(write=target, count=count, ctrl=ctrl)
        rewind.config(
            read=memoryview(self._next)[which:],
            write=feed.registers[15:],  # AL3_READ_ADDR_TRIG
            count=1,
            ctrl=dma_control(rewind, rewind.channel, inc_read=False, high_pri=True),
            trigger=True,
        )
        target.active(1)

    def show(self) -> None:
        # Of three frames, one is neither being read nor next, so there is nothing to wait for.
        reading, waiting, addresses = self._dma.read, self._next[0], self._addresses
        spare = 0
        while addresses[spare] == waiting or 0 <= reading - addresses[spare] <= self._size:
            spare += 1
        bit_planes(self._frames[spare], self._levels, len(self._levels), self._width, self._bits)
        self._next[0] = addresses[spare]

    def halt(self) -> None:
        """Go dark and stop the DMA, with no heap, even if its objects have been finalised."""
        for pin, level in self._rest:
            pin.drive(level)
        for registers, off in self._off:
            registers[4] = off  # AL1_CTRL. Before 1.27, close() leaves a channel running.
        machine.mem32[_CHAN_ABORT] = self._mask

    def stop(self) -> None:
        if self in _running:
            self.halt()
            self._unload()
            self._off, self._mask = [], 0
            while self._channels:
                self._channels.pop().close()
            _running.remove(self)

    def _unload(self) -> None:
        while self._machines:
            number, program = self._machines.pop()
            rp2.StateMachine(number).active(0)
            rp2.PIO(number >> 2).remove_program(program)
