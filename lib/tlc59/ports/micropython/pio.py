"""`PIOLink`'s bus on MicroPython: a state machine fed by a DMA channel."""

from struct import pack_into

import machine
import rp2
from micropython import const

from ..waiting import wait_while
from .gpio import sleep_us
from .pio_blocks import (
    assemble,
    dma_control,
    idle_dma_channel,
    idle_machines,
    restore_gpio_bases,
    tx_dreq,
)

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .gpio import Pin

_EBUSY = const(16)
_CYCLES_A_WORD = const(48)  # at the most: 32 for its bits, and a header's and a LAT pulse's

engines: "dict[Pin, Engine]" = {}  # by SCLK
_assembled: "dict[Any, Any]" = {}  # Links on one PIO block then load their program only once.


class Engine:
    """A state machine and its DMA channel.

    Links on one SCLK share them, because a second state machine would hold SCLK low while idle.
    """

    def __init__(self, pins: "Sequence[Pin]", program: "Any", rate: int) -> None:
        self._program = program
        self._sclk = pins[1]
        self._users: dict[Pin, Bus] = {}  # by LAT, so that a forgotten link is replaced
        self.dma = idle_dma_channel()
        try:
            number = self._take_a_machine(pins, rate)
        except BaseException:
            self.dma.close()
            restore_gpio_bases()
            raise
        self._block = number // 4
        # The words are in wire order, so DMA swaps each one's bytes.
        ctrl = dma_control(self.dma, self.dma.channel, size=1, bswap=True, treq_sel=tx_dreq(number))
        self.dma.config(write=self.machine, ctrl=ctrl)
        self._bound_dma_active = self.dma.active
        self._bound_tx_fifo = self.machine.tx_fifo

    def route(self, pins: "Sequence[Pin]", rate: int) -> None:
        """Start the state machine from its beginning, on these pins."""
        lat, sclk, sin = pins
        self.machine.init(
            self._program, rate, set_base=lat.io, sideset_base=sclk.io, out_base=sin.io
        )
        self.machine.active(1)

    def wait_for_dma(self, microseconds: int) -> None:
        """Wait until DMA has read all of its buffer."""
        wait_while(self._bound_dma_active, microseconds, "PIOLink's DMA")

    def wait_for_fifo(self, microseconds: int) -> None:
        """Wait until the state machine has taken its last word."""
        wait_while(self._bound_tx_fifo, microseconds, "PIOLink's state machine")

    def add_user(self, lat: "Pin", bus: "Bus") -> None:
        """Keep the hardware for `bus`, in place of any other with that LAT."""
        self._users[lat] = bus

    def remove_user(self, lat: "Pin", bus: "Bus") -> None:
        """Free the hardware if `bus` was the last to need it."""
        if self._users.get(lat) is bus:
            del self._users[lat]
            if not self._users:
                self._close()

    def _take_a_machine(self, pins: "Sequence[Pin]", rate: int) -> int:
        for number in idle_machines(pins):
            self.machine = rp2.StateMachine(number)
            try:
                self.route(pins, rate)
                return number
            except OSError:  # Its block has no room for the program.
                pass
        raise OSError(_EBUSY, "no PIO state machine is free: use SPILink")

    def _close(self) -> None:
        del engines[self._sclk]
        self.dma.active(0)
        self.dma.close()
        self.machine.active(0)
        if all(engine._block != self._block for engine in engines.values()):
            rp2.PIO(self._block).remove_program(self._program)
            restore_gpio_bases()


class Bus:
    """See `PIO` in contract.pyi."""

    def __init__(
        self,
        pins: "Sequence[Pin]",
        words: "Sequence[int]",
        rate_at: "Callable[[int], int]",
        take_pins: "Callable[[], None]",
    ) -> None:
        for pin in pins:
            pin.check_native()
        if words not in _assembled:
            low = rp2.PIO.OUT_LOW
            _assembled[words] = assemble(words, 16, low, low, low)
        self._program = _assembled[words]
        self._pins = pins
        self._lat, self._sclk, _ = pins
        self._rate_at = rate_at
        self._take_pins = take_pins
        self._routed = False  # Whether the state machine is running on our pins, at our rate.
        self._system_clock = 0
        self._word_count = 0

    def open(self) -> None:
        """Take a state machine and a DMA channel, or share those that are on this SCLK."""
        self.start_afresh()
        self._route()

    def attach(self, frame: bytearray, outbox: memoryview) -> None:
        """Keep the two buffers of `send_frame()`."""
        self._frame = frame
        self._outbox = outbox
        self._outbox_format = "%ds" % (2 * len(outbox))
        self._word_count = len(outbox)

    def start_afresh(self) -> None:
        """Have the state machine started again, at a rate that suits the system clock."""
        self._finish_or_give_up()
        if machine.freq() != self._system_clock:
            self._rate = self._rate_at(machine.freq())
            self._word_time = 1 + _CYCLES_A_WORD * 1_000_000 // self._rate  # in microseconds
            self._system_clock = machine.freq()

    def send_frame(self) -> None:
        """Copy the frame to the outbox once that is free, and start sending it."""
        if not self._routed:
            self._route()
        dma = self._dma
        if dma.active():
            self.wait_for_dma()
        pack_into(self._outbox_format, self._outbox, 0, self._frame)
        dma.config(read=self._outbox, count=self._word_count, trigger=True)

    def write(self, words: memoryview) -> None:
        """Start sending. The DMA channel must be idle."""
        if not self._routed:
            self._route()
        self._dma.config(read=words, count=len(words), trigger=True)

    def wait_for_dma(self) -> None:
        """Wait until the outbox may be changed."""
        if self._routed:
            self._engine.wait_for_dma(self._word_time * self._word_count)

    def wait_until_sent(self) -> None:
        """Wait until the last word has been shifted and latched."""
        if self._routed:
            self.wait_for_dma()
            self._engine.wait_for_fifo(self._word_time * 4)
            # Nothing tells when the last word is out. A sleep of over 1 ms would need interrupts.
            remaining = self._word_time
            while remaining > 0:
                sleep_us(remaining if remaining < 1000 else 1000)
                remaining -= 1000

    def switch_to_gpio(self) -> None:
        """Finish sending, and make the pins low GPIOs."""
        self._finish_or_give_up()
        for pin in self._pins:
            pin.drive(0)

    def deinit(self) -> None:
        """Free the state machine and the DMA channel, unless another link is using them."""
        self._routed = False
        if self._sclk in engines:
            engines[self._sclk].remove_user(self._lat, self)

    def _route(self) -> None:
        self._take_pins()
        if self._sclk in engines:
            engines[self._sclk].route(self._pins, self._rate)
        else:
            engines[self._sclk] = Engine(self._pins, self._program, self._rate)
        self._engine = engines[self._sclk]
        self._engine.add_user(self._lat, self)
        self._dma = self._engine.dma
        self._routed = True

    def _finish_or_give_up(self) -> None:
        """Let a message finish, as a command cut short is another. Drop it if it never does."""
        try:
            self.wait_until_sent()
        except OSError:
            self._dma.active(0)
        self._routed = False
