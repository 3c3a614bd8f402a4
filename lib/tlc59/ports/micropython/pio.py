"""MicroPython's `rp2`: a state machine fed by a DMA channel."""

import sys
from struct import pack_into

import machine
import rp2

from .gpio import sleep_us

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any

    from ..contract import Claim
    from .gpio import Pin

engines: "dict[Pin, _Engine]" = {}  # by SCLK
_assembled: "dict[Any, Any]" = {}  # shared, so that links on one PIO block load it once


def idle_machines(pins: "Sequence[Pin]") -> "Iterator[int]":
    """The state machines that are stopped and reach `pins`, from the end that users avoid."""
    gpios = [pin.gpio for pin in pins]
    if min(gpios) < 16 and max(gpios) > 31:
        raise ValueError("PIOLink's pins must all be from 0 to 31, or from 16 to 47")
    base = machine.Pin(16 if max(gpios) > 31 else 0)
    # Before 1.26, an RP2350's third block never loads a program.
    for number in range(7 if sys.implementation.version < (1, 26) else 11, -1, -1):
        try:
            if not rp2.StateMachine(number).active():
                block = rp2.PIO(number >> 2)
                if hasattr(block, "gpio_base") and block.gpio_base() != base:
                    block.gpio_base(base)  # refused if the block holds a program
                yield number
        except (ValueError, OSError):  # absent, or claimed by a driver
            pass


def assemble(words: "Sequence[int]", bits: int, out: "Any", set_: "Any", side: int) -> "Any":
    """`bits` are pulled at a time. The rest are the first modes of each kind of pin."""

    def program() -> None:
        for instruction in words:
            # side(0) leaves the word as it is, and tells the assembler that side-set is not `opt`.
            word(instruction).side(0)  # type: ignore[name-defined]  # noqa: F821

    return rp2.asm_pio(
        out_init=out, set_init=set_, sideset_init=side, autopull=True, pull_thresh=bits
    )(program)


def dma_control(dma: "Any", chain_to: int, **fields: int) -> int:
    # Before 1.26, an RP2350's default chain_to lands in the ring's bits.
    return dma.pack_ctrl(chain_to=chain_to, ring_size=0, ring_sel=False, inc_write=False, **fields)


class _Engine:
    """Links on one SCLK share a state machine, as an idle second one would hold SCLK low."""

    def __init__(self, pins: "Sequence[Pin]", program: "Any", rate: int) -> None:
        self.program = program
        self.users: dict[Pin, Bus] = {}  # by LAT, so that a forgotten link is replaced
        self.dma = dma = rp2.DMA()
        try:
            for number in idle_machines(pins):
                self.block = number >> 2
                self.machine = rp2.StateMachine(number)
                try:
                    self.route(pins, rate)
                    break
                except OSError:  # no room for the program
                    pass
            else:
                raise OSError(16, "no PIO state machine is free: use SPILink")  # EBUSY
        except BaseException:
            dma.close()
            raise
        dreq = 8 * self.block + (number & 3)
        ctrl = dma_control(dma, dma.channel, size=1, bswap=True, treq_sel=dreq)
        dma.config(write=self.machine, ctrl=ctrl)

    def route(self, pins: "Sequence[Pin]", rate: int) -> None:
        self.machine.init(
            self.program, rate, set_base=pins[0].io, sideset_base=pins[1].io, out_base=pins[2].io
        )
        self.machine.active(1)

    def close(self) -> None:
        self.dma.active(0)
        self.dma.close()
        self.machine.active(0)
        if all(engine.block != self.block for engine in engines.values()):
            rp2.PIO(self.block).remove_program(self.program)


class Bus:
    """`pins` are LAT, SCLK and SIN. `rate` gives the machine's rate for a system clock."""

    def __init__(
        self,
        pins: "Sequence[Pin]",
        words: "Sequence[int]",
        rate: "Callable[[int], int]",
        claim: "Claim",
    ) -> None:
        for pin in pins:
            pin.hand_over()
        if words not in _assembled:
            low = rp2.PIO.OUT_LOW
            _assembled[words] = assemble(words, 16, low, low, low)
        self._program = _assembled[words]
        self._pins = pins
        self._rate_at = rate
        self._claim = claim
        self._ready = False
        self._system = 0

    def open(self) -> None:
        self.retune()
        self._start()

    def _start(self) -> None:
        self._claim()
        sclk = self._pins[1]
        if sclk in engines:
            engines[sclk].route(self._pins, self._rate)
        else:
            engines[sclk] = _Engine(self._pins, self._program, self._rate)
        engine = engines[sclk]
        engine.users[self._pins[0]] = self
        self._dma, self._machine = engine.dma, engine.machine
        self._ready = True

    def retune(self) -> None:
        system = machine.freq()
        if system != self._system:
            self.wait()
            self._ready = False
            self._rate = self._rate_at(system)
            self._system = system

    def attach(self, frame: bytearray, words: memoryview) -> None:
        self._frame = frame
        self._format = "%ds" % (2 * len(words))
        self._words = words
        self._count = len(words)

    def send(self) -> None:
        if not self._ready:
            self._start()
        dma = self._dma
        while dma.active():
            pass
        pack_into(self._format, self._words, 0, self._frame)
        dma.config(read=self._words, count=self._count, trigger=True)

    def write(self, words: memoryview) -> None:
        """Start sending. The DMA channel must be idle."""
        if not self._ready:
            self._start()
        self._dma.config(read=words, count=len(words), trigger=True)

    def wait_for_dma(self) -> None:
        while self._ready and self._dma.active():
            pass

    def wait(self) -> None:
        if self._ready and self._machine.active():
            while self._dma.active() or self._machine.tx_fifo():
                pass
            left = 1 + 48_000_000 // self._rate  # the last word's 32 cycles, a header and the LAT
            while left > 0:
                sleep_us(left if left < 1000 else 1000)  # a longer sleep needs interrupts
                left -= 1000

    def lend(self) -> None:
        self.wait()  # a command cut short is another command
        self._ready = False
        for pin in self._pins:
            pin.drive(0)

    def deinit(self) -> None:
        self._ready = False
        engine = engines.get(self._pins[1])
        if engine and engine.users.get(self._pins[0]) is self:
            del engine.users[self._pins[0]]
            if not engine.users:
                engines.pop(self._pins[1]).close()
