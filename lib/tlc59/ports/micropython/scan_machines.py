"""A scan's two state machines: taking them, telling whether they are still ours, and freeing them.

On MicroPython, nothing owns a state machine or a word of PIO's memory. Any code can set up one of
our machines anew. It can also call `remove_program()` with no argument, after which its next
program is loaded over ours. The firmware keeps no record of either, so we ask the hardware: the
registers here are in the RP2040's and the RP2350's datasheets.
"""

import rp2
from machine import mem32
from micropython import const

from ..boards import mcu
from .pio_blocks import assemble, idle_machines, restore_gpio_bases

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .gpio import Pin

_EBUSY = const(16)
_MEMORY_WORDS = const(32)
_DARK_NOP = const(0xB042)  # nop side 1
_SAMPLES = const(32)  # of the instruction that a machine is running

_PIO0_BASE = 0x50200000
_BLOCK_SPACING = const(0x100000)
_MACHINE_SPACING = const(24)
_SM0_EXECCTRL = const(0xCC)  # It holds the addresses of the program's two ends.
_SM0_INSTR = const(0xD8)
_SM0_PINCTRL = const(0xDC)
_GPIO0_CTRL = 0x40014004 if mcu() == "RP2040" else 0x40028004  # It holds the pin's function.
_GPIO_SPACING = const(8)


class Snapshot:
    """What some registers hold now."""

    def __init__(self, addresses: "Sequence[int]") -> None:
        self._values = [(address, mem32[address]) for address in addresses]

    def is_unchanged(self) -> bool:
        """Whether they all hold the same still. This takes no heap if they do."""
        for address, value in self._values:  # noqa: SIM110 (a generator would take heap)
            if mem32[address] != value:
                return False
        return True


class Machine:
    """A state machine that we have just set up to run `words`.

    Attributes:
        number: Its number, from 0 to 11.
        io: Its `rp2.StateMachine`.
    """

    def __init__(self, number: int, words: "Sequence[int]") -> None:
        self.number = number
        self.io = rp2.StateMachine(number)
        base = _PIO0_BASE + number // 4 * _BLOCK_SPACING + number % 4 * _MACHINE_SPACING
        self._settings = Snapshot((base + _SM0_EXECCTRL, base + _SM0_PINCTRL))
        self._instruction_register = base + _SM0_INSTR
        # Loading adds the program's address to each jump, which is a word whose top 3 bits are 0.
        address = mem32[base + _SM0_EXECCTRL] >> 7 & 31
        self._words = [word if word >> 13 else word + address for word in words]

    def is_ours(self) -> bool:
        """Whether no other code has set it up since."""
        return self._settings.is_unchanged()

    def runs_foreign_code(self) -> bool:
        """Whether it is caught running an instruction that is not in its program.

        PIO's memory cannot be read, except for the one word that a machine is at.
        """
        for _ in range(_SAMPLES):  # noqa: SIM110 (a generator would take heap)
            if mem32[self._instruction_register] not in self._words:
                return True
        return False


class MachinePair:
    """The timer and the shifter. They signal each other by an IRQ flag, so they share a block."""

    def __init__(
        self, programs: "Callable[[int, int], Sequence[Sequence[int]]]", width: int
    ) -> None:
        self._programs_for = programs
        self._width = width
        self._machines: list[Machine] = []
        self._loaded: list[Any] = []  # our programs, as `rp2` has them
        self._taken_from_us: list[int] = []

    def take(self, pins: "Sequence[Pin]", idle_rows: int, rate: int) -> "Sequence[Machine]":
        """Set up a timer and a shifter, and return them, stopped. See `Scanner.start`."""
        # A machine that was just taken from us is the program's, even if it has yet to be started.
        free = (number for number in idle_machines(pins) if number not in self._taken_from_us)
        try:
            timer = -1
            for shifter in free:
                if timer // 4 == shifter // 4 and self._try(timer, shifter, pins, idle_rows, rate):
                    return self._machines
                timer = shifter
        finally:
            restore_gpio_bases()  # of the blocks that would not do
        raise OSError(_EBUSY, "a matrix needs two free state machines in one PIO block")

    def are_running(self) -> bool:
        """Whether both machines are running our programs, and still reach their pins."""
        for machine in self._machines:
            if not (machine.is_ours() and machine.io.active()):
                return False
        self._forget_programs_if_lost()
        return bool(self._loaded) and self._pin_functions.is_unchanged()

    def free(self) -> None:
        """Stop the machines and unload the programs, but leave alone whatever is no longer ours."""
        if self._machines:
            self._forget_programs_if_lost()
        self._taken_from_us = [each.number for each in self._machines if not each.is_ours()]
        for machine in self._machines:
            if machine.is_ours():
                machine.io.active(0)
        self._machines = []
        self._unload()
        restore_gpio_bases()

    def _try(
        self, timer: int, shifter: int, pins: "Sequence[Pin]", idle_rows: int, rate: int
    ) -> bool:
        """Set up these two machines, or return False if their block has no room for them."""
        lat, sclk, sin, blank, *rows = [pin.io for pin in pins]
        timer_words, shifter_words, set_up = self._programs_for(shifter % 4, self._width)
        low, high = rp2.PIO.OUT_LOW, rp2.PIO.OUT_HIGH
        row_modes = [high if idle_rows >> place & 1 else low for place in range(len(rows))]
        # With no rows, OUT still needs a pin. It only ever sets it low, so LAT will do.
        timer_program = assemble(timer_words, 32, row_modes or low, low, high)
        shifter_program = assemble(shifter_words, 8, low, None, low)
        self._block = rp2.PIO(timer // 4)
        try:
            for program in (timer_program, shifter_program):
                self._block.add_program(program)
                self._loaded.append(program)
        except OSError:
            self._unload()
            return False
        too_many_words = _MEMORY_WORDS - len(timer_words) - len(shifter_words) + 1
        self._oversized = assemble([_DARK_NOP] * too_many_words, 32, None, None, high)

        first_out = rows[0] if rows else lat
        rp2.StateMachine(timer, timer_program, out_base=first_out, set_base=lat, sideset_base=blank)
        rp2.StateMachine(shifter, shifter_program, rate, out_base=sin, sideset_base=sclk)
        for word in set_up:
            rp2.StateMachine(shifter).exec(word)
        self._pin_functions = Snapshot([_GPIO0_CTRL + pin.gpio * _GPIO_SPACING for pin in pins])
        self._machines = [Machine(timer, timer_words), Machine(shifter, shifter_words)]
        return True

    def _forget_programs_if_lost(self) -> None:
        """Find out whether the words that we loaded are still ours to run, and to free.

        After `remove_program()`, either the block has more room than ours would leave, or so much
        has been loaded that our machines run some of it. If neither machine is ours, nothing can
        tell. It is then better to waste the words than to free another program's.
        """
        has_witness = False
        for machine in self._machines:
            if machine.is_ours():
                has_witness = True
                if machine.runs_foreign_code():
                    self._loaded.clear()
        if self._loaded and (not has_witness or self._has_too_much_room()):
            self._loaded.clear()

    def _has_too_much_room(self) -> bool:
        """Try to load a program too long to fit beside ours. It is dark, in case ours run it."""
        try:
            self._block.add_program(self._oversized)
        except OSError:
            return False
        self._block.remove_program(self._oversized)
        return True

    def _unload(self) -> None:
        while self._loaded:
            self._block.remove_program(self._loaded.pop())
