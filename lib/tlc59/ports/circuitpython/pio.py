"""CircuitPython's `rp2pio`: a state machine fed by `background_write`."""

from array import array
from struct import pack_into

from rp2pio import StateMachine

from .gpio import system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..contract import Claim
    from .gpio import Pin

# The firmware knows a program by its address, and loads another array of it again.
_programs: "dict[Sequence[int], array[int]]" = {}


class Bus:
    """`pins` are LAT, SCLK and SIN. `rate` gives the machine's rate for a system clock."""

    def __init__(
        self,
        pins: "Sequence[Pin]",
        words: "Sequence[int]",
        rate: "Callable[[int], int]",
        claim: "Claim",
    ) -> None:
        self._pins = pins
        self._program = _programs.setdefault(words, array("H", words))
        self._rate_at = rate
        self._claim = claim
        self._machine: Any = None

    def open(self) -> None:
        self._claim()
        lat, sclk, sin = (pin.hand_over() for pin in self._pins)
        self._written = False
        self._system = system_clock()
        try:
            self._machine = StateMachine(
                self._program,
                self._rate_at(self._system),
                first_out_pin=sin,
                first_set_pin=lat,
                first_sideset_pin=sclk,
                auto_pull=True,
                pull_threshold=16,
                out_shift_right=False,
            )
        except RuntimeError:
            raise OSError(16, "no PIO state machine is free: use SPILink") from None  # EBUSY

    def retune(self) -> None:
        if self._machine and self._system != system_clock():
            self.wait()
            self._machine.frequency = self._rate_at(system_clock())
            self._system = system_clock()

    def attach(self, frame: bytearray, words: memoryview) -> None:
        self._frame = frame
        self._format = "%ds" % (2 * len(words))
        self._words = words

    def send(self) -> None:
        if not self._machine:
            self.open()
        machine = self._machine
        while machine.writing if self._written else machine.pending:
            pass
        pack_into(self._format, self._words, 0, self._frame)
        machine.background_write(self._words, swap=True)
        self._written = True

    def write(self, words: memoryview) -> None:
        """Start sending. The DMA channel must be idle."""
        if not self._machine:
            self.open()
        self._machine.background_write(words, swap=True)
        self._written = True

    def wait_for_dma(self) -> None:
        machine = self._machine
        # `writing` is true before the first write, and `pending` only during it.
        while machine and (machine.writing if self._written else machine.pending):
            pass

    def wait(self) -> None:
        self.wait_for_dma()
        if self._machine:
            self._machine.clear_txstall()
            while not self._machine.txstall:
                pass

    def lend(self) -> None:
        self.deinit()
        for pin in self._pins:
            pin.drive(0)

    def deinit(self) -> None:
        if self._machine:
            try:
                self.wait()  # a command cut short is another command
            finally:
                self._machine.deinit()
                self._machine = None
