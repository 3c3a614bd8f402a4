"""`PIOLink`'s bus on CircuitPython: a state machine fed by `background_write`."""

from array import array
from struct import pack_into

from micropython import const
from rp2pio import StateMachine

from ..waiting import wait_while
from .gpio import system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .gpio import Pin

_EBUSY = const(16)
_NOP = const(0xA042)
_MOST_MACHINES = const(12)  # on an RP2350
_CYCLES_A_WORD = const(48)  # at the most: 32 for its bits, and a header's and a LAT pulse's

# The firmware knows a program by its address, and would load another array of it again.
_programs: "dict[Sequence[int], array[int]]" = {}
_abandoned_are_stopped = False


def stop_abandoned_machines() -> None:
    """Stop any state machine that an earlier program left running. Only the first call does work.

    A soft reset frees state machines but does not stop them, and one that is waiting for data goes
    on holding its side-set pin. Taking a free machine and giving it back stops it.
    """
    global _abandoned_are_stopped
    if _abandoned_are_stopped:
        return
    programs = [array("H", [_NOP]) for _ in range(_MOST_MACHINES)]
    taken = []
    try:
        for program in programs:
            taken.append(StateMachine(program, 0))
    except RuntimeError:  # There are no more.
        pass
    finally:
        for machine in taken:
            machine.deinit()
    _abandoned_are_stopped = True


class Bus:
    """See `PIO` in contract.pyi. A state machine keeps its pins, so sharing them ends it."""

    def __init__(
        self,
        pins: "Sequence[Pin]",
        words: "Sequence[int]",
        rate_at: "Callable[[int], int]",
        take_pins: "Callable[[], None]",
    ) -> None:
        for pin in pins:
            pin.check_native()
        self._pins = pins
        self._program = _programs.setdefault(words, array("H", words))
        self._rate_at = rate_at
        self._take_pins = take_pins
        self._machine: Any = None
        self._word_count = 0
        # Binding a method takes heap, so it is done once.
        self._bound_dma_is_busy = self._dma_is_busy
        self._bound_is_shifting = self._is_shifting

    def open(self) -> None:
        """Take a state machine."""
        self._take_pins()
        stop_abandoned_machines()
        lat, sclk, sin = (pin.hand_over() for pin in self._pins)
        self._has_written = False
        try:
            self._machine = StateMachine(
                self._program,
                self._follow_system_clock(),
                first_out_pin=sin,
                first_set_pin=lat,
                first_sideset_pin=sclk,
                auto_pull=True,
                pull_threshold=16,
                out_shift_right=False,
            )
        except RuntimeError:
            raise OSError(_EBUSY, "no PIO state machine is free: use SPILink") from None

    def attach(self, frame: bytearray, outbox: memoryview) -> None:
        """Keep the two buffers of `send_frame()`."""
        self._frame = frame
        self._outbox = outbox
        self._outbox_format = "%ds" % (2 * len(outbox))
        self._word_count = len(outbox)

    def start_afresh(self) -> None:
        """Replace a state machine that has stopped, and suit its rate to the system clock."""
        try:
            self.wait_until_sent()
        except OSError:
            self._end_machine()
        if self._machine and self._system_clock != system_clock():
            self._machine.frequency = self._follow_system_clock()

    def send_frame(self) -> None:
        """Copy the frame to the outbox once that is free, and start sending it."""
        if not self._machine:
            self.open()
        if self._machine.writing:
            self.wait_for_dma()
        pack_into(self._outbox_format, self._outbox, 0, self._frame)
        self._machine.background_write(self._outbox, swap=True)
        self._has_written = True

    def write(self, words: memoryview) -> None:
        """Start sending. The DMA channel must be idle."""
        if not self._machine:
            self.open()
        self._machine.background_write(words, swap=True)
        self._has_written = True

    def wait_for_dma(self) -> None:
        """Wait until the outbox may be changed."""
        if self._machine:
            wait_while(self._bound_dma_is_busy, self._word_time * self._word_count, "PIOLink's DMA")

    def wait_until_sent(self) -> None:
        """Wait until the last word has been shifted and latched."""
        if self._machine:
            self.wait_for_dma()
            self._machine.clear_txstall()
            # Up to eight words are in its FIFO, and one more is being shifted.
            wait_while(self._bound_is_shifting, self._word_time * 9, "PIOLink's state machine")

    def switch_to_gpio(self) -> None:
        """Finish sending, and make the pins low GPIOs."""
        self.deinit()
        for pin in self._pins:
            pin.drive(0)

    def deinit(self) -> None:
        """Free the state machine. A message finishes first, as a command cut short is another."""
        try:
            self.wait_until_sent()
        except OSError:  # It never will.
            pass
        finally:
            self._end_machine()

    def _end_machine(self) -> None:
        if self._machine:
            self._machine.deinit()
            self._machine = None

    def _follow_system_clock(self) -> int:
        """Return the rate for the state machine, at the system clock as it is now."""
        self._system_clock = system_clock()
        rate = self._rate_at(self._system_clock)
        self._word_time = 1 + _CYCLES_A_WORD * 1_000_000 // rate  # in microseconds
        return rate

    def _dma_is_busy(self) -> bool:
        # `writing` is also true before the first write. `pending` is true only during that one.
        return self._machine.writing if self._has_written else self._machine.pending

    def _is_shifting(self) -> bool:
        return not self._machine.txstall
