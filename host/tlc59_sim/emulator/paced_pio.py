"""Runs one of rp2040py's PIO blocks by the clock, so that each edge has its true time.

Left alone, rp2040py takes at most one step for each of the processor's instructions, and
hardly any while the processor sleeps.
"""

from math import ceil
from typing import Any

from rp2040py.utils.fifo import FIFO

from ..circuit import SECOND

NEVER = 1 << 60  # rp2040py counts in 256ths of a cycle, and an idle block is due later than this
JOINS = {0: (4, 4), 1: (8, 0), 2: (0, 8), 3: (0, 0)}  # TX and RX depths, by SHIFTCTRL's top bits
COUNTERS = {0x40: "x", 0x80: "y"}  # jmp x-- and jmp y--, less their target, side-set and delay


class PacedPIO:
    """Stands on the bus in the block's place."""

    def __init__(self, mcu: Any, pio: Any) -> None:
        self._mcu, self._pio, self._clock = mcu, pio, mcu.clock
        self._alarm = mcu.clock.create_alarm(self._step)
        self._origin, self._period = 0.0, SECOND / mcu.clk_sys
        self._joins = [0] * 4

    def retune(self) -> None:
        """The system clock has changed."""
        now, period = self._clock.nanos, SECOND / self._mcu.clk_sys
        self._origin = now - (now - self._origin) / self._period * period
        self._period = period
        self._schedule()

    def read_uint32(self, offset: int) -> int:
        self._catch_up()
        value = self._pio.read_uint32(offset)
        self._schedule()
        return value

    def write_uint32_atomic(self, offset: int, value: int, kind: int) -> None:
        self._catch_up()
        self._pio.write_uint32_atomic(offset, value, kind)
        self._pio.stopped = True  # keeps rp2040py's own loop away
        self._join_fifos()
        self._pio.check_changed_pins()
        self._schedule()

    def _catch_up(self) -> None:
        self._pio.cycle_fp = ceil((self._clock.nanos - self._origin) / self._period - 1e-3) << 8

    def _schedule(self) -> None:
        if (due := self._pio.next_due_fp) < NEVER:
            self._alarm.schedule(
                max(0, self._origin + (due + 255 >> 8) * self._period - self._clock.nanos)
            )

    def _step(self) -> None:
        pio = self._pio
        self._catch_up()
        looping = [
            (machine, machine.pc, machine.cycles)
            for machine in pio.machines
            if machine.enabled and (pio.instructions[machine.pc] & 0xE0FF) ^ machine.pc in COUNTERS
        ]
        pio.advance(0)
        for machine, pc, before in looping:
            if machine.pc == pc and machine.cycles > before:
                self._skip_loop(machine, machine.cycles - before)
        self._schedule()

    def _skip_loop(self, machine: Any, cycles: int) -> None:
        """A jump to itself only passes time, so take all but its last turn at once."""
        counter = COUNTERS[self._pio.instructions[machine.pc] & 0xE0]
        machine.next_due_fp += getattr(machine, counter) * cycles * machine.div_fp
        setattr(machine, counter, 0)
        self._pio.recompute_due()

    def _join_fifos(self) -> None:
        """rp2040py joins none, and the firmware also empties them by joining and parting them."""
        for index, machine in enumerate(self._pio.machines):
            if (join := machine.shift_ctrl >> 30) != self._joins[index]:
                self._joins[index] = join
                machine.tx_fifo, machine.rx_fifo = map(FIFO, JOINS[join])
                dma = self._mcu.dma
                dma.clear_dreq(machine.dreq_rx)
                (dma.clear_dreq if machine.tx_fifo.full else dma.set_dreq)(machine.dreq_tx)
