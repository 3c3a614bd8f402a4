"""`PIOLink`'s wires on CircuitPython: a state machine fed by `background_write`."""

from array import array
from struct import pack_into

from micropython import const
from rp2pio import StateMachine

from ...links.pio_wires import PROGRAM, MessageWires, wait_while
from .gpio import system_clock

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

_EBUSY = const(16)
_NOP = const(0xA042)
_MOST_MACHINES = const(12)  # on an RP2350

# The firmware knows a program by its address, and would load another array of it again.
_program = array("H", PROGRAM)

# A soft reset frees state machines but does not stop them, and one that is waiting for data goes on
# holding its side-set pin. Taking each free machine and giving it back stops it.
programs = [array("H", [_NOP]) for _ in range(_MOST_MACHINES)]
taken = []
try:
    for program in programs:
        taken.append(StateMachine(program, 0))
except RuntimeError:  # There are no more.
    pass
finally:
    while taken:
        taken.pop().deinit()
    programs.clear()


class PIOWires(MessageWires):
    """A state machine keeps its pins, so sharing them ends it. See `Wires` for the methods."""

    outputs: "list[Any]"

    def __init__(self, baudrate: int, outputs: "list[Any]", sout: object) -> None:
        super().__init__(baudrate, outputs, sout)
        self._machine: Any = None
        # Binding a method takes heap, so it is done once.
        self._bound_dma_is_busy = self._dma_is_busy
        self._bound_is_shifting = self._is_shifting

    def open(self) -> None:
        self.take_pins()
        self._follow(system_clock())
        lat, sclk, sin = self.outputs
        self._has_written = False
        try:
            self._machine = StateMachine(
                _program,
                self._rate,
                first_set_pin=lat.hand_over(),
                first_sideset_pin=sclk.hand_over(),
                first_out_pin=sin.hand_over(),
                auto_pull=True,
                pull_threshold=16,
                out_shift_right=False,
            )
        except RuntimeError:
            raise OSError(_EBUSY, "no PIO state machine is free: use SPILink") from None

    def close(self) -> None:
        if self._machine:
            machine, self._machine = self._machine, None
            machine.deinit()

    def start_afresh(self) -> None:
        try:
            self.wait_until_sent()
        except OSError:  # It has stopped, so the next transfer makes another.
            self.close()
        if self._machine and self._follow(system_clock()):
            self._machine.frequency = self._rate

    def switch_to_gpio(self) -> None:
        try:
            self.wait_until_sent()  # A command cut short is another.
        except OSError:  # It never will be.
            pass
        finally:
            self.close()
        for pin in self.outputs:
            pin.drive(0)

    def send_frame(self) -> None:
        if not self._machine:
            self.open()
        if self._machine.writing:
            self._wait_for_dma()
        pack_into(self._outbox_format, self._outbox, 0, self._frame)
        self._machine.background_write(self._outbox, swap=True)
        self._has_written = True

    send_only_row = send_frame

    def wait_until_sent(self) -> None:
        if self._machine:  # This begins as `_wait_for_dma`, but one call less deep.
            wait_while(self._bound_dma_is_busy, self._word_time * self._word_count, "PIOLink's DMA")
            self._machine.clear_txstall()
            # Up to eight words are in its FIFO, and one more is being shifted.
            wait_while(self._bound_is_shifting, self._word_time * 9, "PIOLink's state machine")

    def _write(self, words: memoryview) -> None:
        if not self._machine:
            self.open()
        self._machine.background_write(words, swap=True)
        self._has_written = True

    def _wait_for_dma(self) -> None:
        if self._machine:
            wait_while(self._bound_dma_is_busy, self._word_time * self._word_count, "PIOLink's DMA")

    def _dma_is_busy(self) -> bool:
        # `writing` is also true before the first write. `pending` is true only during that one.
        return self._machine.writing if self._has_written else self._machine.pending

    def _is_shifting(self) -> bool:
        return not self._machine.txstall
