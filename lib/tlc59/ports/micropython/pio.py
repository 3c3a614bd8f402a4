"""`PIOLink`'s wires on MicroPython: a state machine fed by DMA. A matrix finds its own so too."""

import sys
from struct import pack_into
from time import sleep_us  # type: ignore[attr-defined]

import machine
import rp2
from micropython import const

from ...links.pio_wires import PROGRAM, MessageWires, wait_while
from .pio_words import emitter_of

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Iterator, Sequence
    from typing import Any

_EBUSY = const(16)
_LOW = rp2.PIO.OUT_LOW

_bases: "Any" = None  # pio_bases.py, if this chip's blocks have a GPIO base
if hasattr(rp2.PIO, "gpio_base"):
    from . import pio_bases as _bases


def idle_machines(pins: "Any") -> "Iterator[int]":
    """Yield the numbers of the state machines that are stopped and can reach `pins`.

    The highest comes first, because programs tend to take the lowest. On an RP2350B this may move
    a block's GPIO base, so call `restore_gpio_bases()` when you have finished with the machine.
    """
    base = _bases and _bases.base_for(pins)
    # Before MicroPython 1.26, an RP2350's third block never loads a program.
    for number in range(7 if sys.implementation.version < (1, 26) else 11, -1, -1):
        try:
            if not rp2.StateMachine(number).active():
                if _bases:
                    _bases.move_base(number // 4, base)
                yield number
        except (ValueError, OSError):  # It is absent, or a driver in the firmware has claimed it.
            pass


def restore_gpio_bases() -> None:
    """Undo what `idle_machines` did to an RP2350B, where that can be done."""
    if _bases:
        _bases.restore_bases()


def assemble(words: "Sequence[int]", bits: int, out: "Any", set_: "Any", side: int) -> "Any":
    """Return a program that `rp2` can load.

    Args:
        words: Its instructions, each with one bit of side-set.
        bits: How many bits autopull takes at a time.
        out: The first modes of the OUT pins, as `asm_pio` takes them.
        set_: The same for the SET pins.
        side: The same for the side-set pin.
    """
    assembler = rp2.asm_pio(
        out_init=out, set_init=set_, sideset_init=side, autopull=True, pull_thresh=bits
    )
    return assembler(emitter_of(words))


def idle_dma_channel() -> "Any":
    """Claim a DMA channel. Before MicroPython 1.27, a soft reset can have left it busy."""
    dma = rp2.DMA()
    dma.active(0)
    return dma


def dma_control(dma: "Any", chain_to: int, **fields: int) -> int:
    """Return the control word of a DMA channel that writes to one address."""
    # Before MicroPython 1.26, an RP2350's default chain_to lands in the ring's bits.
    return dma.pack_ctrl(chain_to=chain_to, ring_size=0, ring_sel=False, inc_write=False, **fields)


def tx_dreq(number: int) -> int:
    """Return the signal by which a state machine asks DMA for another word."""
    return 8 * (number // 4) + number % 4


engines: "dict[object, Engine]" = {}  # by SCLK
_program = assemble(PROGRAM, 16, _LOW, _LOW, _LOW)  # Links on one block load it only once.


class Engine:
    """A state machine and its DMA channel.

    Links on one SCLK share them, because a second state machine would hold SCLK low while idle.
    """

    def __init__(self, pins: "list[Any]", rate: int) -> None:
        self.users: dict[object, PIOWires] = {}  # by LAT, so that a forgotten link is replaced
        self.dma = idle_dma_channel()
        try:
            for number in idle_machines(pins):
                self.machine = rp2.StateMachine(number)
                try:
                    self.route(pins, rate)
                    break
                except OSError:  # Its block has no room for the program.
                    pass
            else:
                raise OSError(_EBUSY, "no PIO state machine is free: use SPILink")
        except BaseException:
            self.dma.close()
            restore_gpio_bases()
            raise
        self._block = number // 4
        # The words are in wire order, so DMA swaps each one's bytes.
        ctrl = dma_control(self.dma, self.dma.channel, size=1, bswap=True, treq_sel=tx_dreq(number))
        self.dma.config(write=self.machine, ctrl=ctrl)
        # Binding a method takes heap, so it is done once.
        self.dma_is_busy, self.words_in_fifo = self.dma.active, self.machine.tx_fifo

    def route(self, pins: "list[Any]", rate: int) -> None:
        """Start the state machine from its beginning, on these pins."""
        lat, sclk, sin = pins
        self.machine.init(_program, rate, set_base=lat.io, sideset_base=sclk.io, out_base=sin.io)
        self.machine.active(1)

    def close(self, sclk: object) -> None:
        """Free the hardware."""
        del engines[sclk]
        self.dma.active(0)
        self.dma.close()
        self.machine.active(0)
        for other in engines:  # values() would take heap.
            if engines[other]._block == self._block:
                return
        rp2.PIO(self._block).remove_program(_program)
        restore_gpio_bases()


class PIOWires(MessageWires):
    """See `Wires` and `MessageWires` for the methods."""

    _routed = False  # Whether the state machine is running on our pins, at our rate.

    def open(self) -> None:
        self.start_afresh()
        self._route()

    def close(self) -> None:
        self._routed = False
        engine = engines.get(self.sclk)
        if engine and engine.users.get(self.lat) is self:
            if len(engine.users) == 1:
                engine.close(self.sclk)
            del engine.users[self.lat]

    def start_afresh(self) -> None:
        # A message finishes first, as a command cut short is another. It is dropped if it cannot.
        try:
            self.wait_until_sent()
        except OSError:
            self._dma.active(0)
        self._routed = False
        self._follow(machine.freq())

    def switch_to_gpio(self) -> None:
        self.start_afresh()
        for pin in self.outputs:
            pin.drive(0)

    def send_frame(self) -> None:
        if not self._routed:
            self._route()
        dma = self._dma
        if dma.active():
            self._wait_for_dma()
        pack_into(self._outbox_format, self._outbox, 0, self._frame)
        dma.config(read=self._outbox, count=self._word_count, trigger=True)

    send_only_row = send_frame

    def wait_until_sent(self) -> None:
        if self._routed:
            engine, word_time = self._engine, self._word_time
            wait_while(engine.dma_is_busy, word_time * self._word_count, "PIOLink's DMA")
            wait_while(engine.words_in_fifo, word_time * 4, "PIOLink's state machine")
            # Nothing tells when the last word is out. A sleep of over 1 ms would need interrupts.
            while word_time > 0:
                sleep_us(word_time if word_time < 1000 else 1000)
                word_time -= 1000

    def _write(self, words: memoryview) -> None:
        if not self._routed:
            self._route()
        self._dma.config(read=words, count=len(words), trigger=True)

    def _wait_for_dma(self) -> None:
        if self._routed:
            longest = self._word_time * self._word_count
            wait_while(self._engine.dma_is_busy, longest, "PIOLink's DMA")

    def _route(self) -> None:
        self.take_pins()
        if self.sclk in engines:
            engines[self.sclk].route(self.outputs, self._rate)
        else:
            engines[self.sclk] = Engine(self.outputs, self._rate)
        self._engine = engines[self.sclk]
        self._engine.users[self.lat] = self
        self._dma = self._engine.dma
        self._routed = True
