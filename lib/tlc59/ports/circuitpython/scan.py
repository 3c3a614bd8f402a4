"""CircuitPython's `rp2pio`: two state machines that scan a matrix, fed by looping writes.

The firmware restarts each loop from an interrupt. Without one, the scan ends and waits in the dark.
"""

from array import array
from struct import pack_into

import microcontroller
from rp2pio import StateMachine

from ...loops import bit_planes
from .gpio import system_clock as system_clock

try:
    from bitops import bit_transpose
except ImportError:
    bit_transpose = None

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .gpio import Pin

_IDLE = array("H", [0xA042])  # nop
_running: "dict[Scanner, int]" = {}  # and their IRQ flags


def number(pin: "Pin") -> int:
    for gpio in range(48):
        if getattr(microcontroller.pin, "GPIO%d" % gpio, None) is pin.id:
            return gpio
    return -1


class Planes:
    """Does what `bit_planes` does, in C.

    `bit_transpose` moves the top three bits of each bit's index to the bottom. So n turns take a
    row of 8**n levels to its planes, each in wire order, those of each byte from the highest down.
    """

    def __init__(self, levels: "Any", width: int, bits: int) -> None:
        turns = 2
        while 8**turns < width:
            turns += 1
        item, plane = (bits + 7) // 8, 8 ** (turns - 1)
        pair = bytearray(8 * plane * item), bytearray(8 * plane * item)
        self._first = pair[0]
        self._turns = [(pair[turn & 1], pair[~turn & 1]) for turn in range(turns)]
        self._size = width // 8
        self._formats = "%ds" % (width * item), "%ds" % self._size
        self._rows = [memoryview(levels)[at : at + width] for at in range(0, len(levels), width)]
        ends = [((bit ^ 7) + 1) * plane for bit in range(bits)]
        self._planes = [memoryview(pair[turns & 1])[end - self._size : end] for end in ends]

    def into(self, frame: bytearray) -> None:
        row_format, plane_format = self._formats
        at, size = 0, self._size
        for row in self._rows:
            pack_into(row_format, self._first, 0, row)
            for source, target in self._turns:
                bit_transpose(source, target)
            for plane in self._planes:
                pack_into(plane_format, frame, at, plane)
                at += size


class Scanner:
    def __init__(self, levels: "Any", width: int, bits: int) -> None:
        self._levels, self._width, self._bits = levels, width, bits
        self._planes = bit_transpose and Planes(levels, width, bits)
        self._frames = [bytearray(len(levels) // 8 * bits) for _ in range(3)]
        self._machines: list[Any] = []

    def start(
        self,
        pins: "Sequence[Pin]",
        off: int,
        programs: "Callable[[int, int], Sequence[Sequence[int]]]",
        rate: int,
        steps: "array[int]",
    ) -> None:
        flag = 3
        while flag and flag in _running.values():
            flag -= 1
        _running[self] = flag
        # The firmware knows a loaded program by its address, so these must stay.
        self._programs = [array("H", words) for words in programs(flag, self._width)]
        timer, shifter, setup = self._programs
        for pin in pins[3:]:
            pin.listen()  # which refuses one that is in use, even by another state machine
        lat, sclk, sin, blank, *rows = [pin.hand_over() for pin in pins]
        machines, fillers = self._machines, []

        def add(program: "array[int]", rate: int, **options: "Any") -> None:
            # The two signal each other by an IRQ flag. Sharing LAT keeps them in one block.
            options.update(first_set_pin=lat, exclusive_pin_use=False)
            machines.append(
                StateMachine(program, rate, auto_pull=True, out_shift_right=False, **options)
            )

        try:
            while not machines:
                add(
                    timer,
                    0,  # the system clock
                    first_out_pin=rows[0] if rows else lat,
                    out_pin_count=len(rows) or 1,
                    initial_out_pin_state=(off << len(rows)) - off,
                    first_sideset_pin=blank,
                    initial_sideset_pin_state=1,
                )
                try:
                    add(
                        shifter,
                        rate,
                        init=setup,
                        first_out_pin=sin,
                        first_sideset_pin=sclk,
                        pull_threshold=8,
                        in_shift_right=False,
                    )
                except RuntimeError:  # that block had room for one: fill it, to be given the next
                    machines.pop().deinit()
                    fillers.append(StateMachine(_IDLE, 0))
        except RuntimeError:
            raise OSError(16, "a matrix needs two free state machines in one PIO block") from None
        finally:
            for filler in fillers:
                filler.deinit()
        self._offered = self._taken = 0
        machines[1].background_write(loop=self._frames[0])
        machines[0].background_write(loop=steps)

    def show(self) -> None:
        # A write is made once the one before it has begun, so the third frame is always free.
        if self._taken != self._offered:  # Ctrl-C left it unknown whether that write was made
            self._offer()
        spare = (self._taken + 1) % 3
        if self._planes:
            self._planes.into(self._frames[spare])
        else:
            bit_planes(
                self._frames[spare], self._levels, len(self._levels), self._width, self._bits
            )
        self._offered = spare
        self._offer()

    def _offer(self) -> None:
        shifter = self._machines[1]
        while shifter.pending:  # the write would wait too, but at Ctrl-C it returns as if made
            pass
        shifter.background_write(loop=self._frames[self._offered])
        self._taken = self._offered

    def stop(self) -> None:
        while self._machines:
            self._machines[0].deinit()  # in one call, so nothing can leave it stopped and lit
            self._machines.pop(0)
        _running.pop(self, None)
