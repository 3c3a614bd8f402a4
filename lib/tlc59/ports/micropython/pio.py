"""`PIOLink`'s wires on MicroPython: a state machine fed by a DMA channel."""

from struct import pack_into
from time import sleep_us  # type: ignore[attr-defined]

import machine
import rp2
from micropython import const

from ...links.pio import PROGRAM, MessageWires
from ..waiting import wait_while
from .pio_blocks import (
    assemble,
    dma_control,
    idle_dma_channel,
    idle_machines,
    restore_gpio_bases,
    tx_dreq,
)

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

_EBUSY = const(16)
_LOW = rp2.PIO.OUT_LOW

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
        for other in engines.values():
            if other._block == self._block:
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
