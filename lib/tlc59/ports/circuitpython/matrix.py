"""A matrix's scanner on CircuitPython: two state machines, fed by writes that loop.

The firmware restarts each loop from an interrupt. Without one, the scan ends and waits in the dark.
"""

from array import array
from struct import pack_into

import microcontroller
from micropython import const
from rp2pio import StateMachine

from ...links.pio_wires import wait_while
from ...loops.planes import bit_planes
from .gpio import system_clock as system_clock

try:
    from bitops import bit_transpose
except ImportError:  # The simulator has none.
    bit_transpose = None

if False:  # for type checkers: CircuitPython has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .gpio import Pin

_EBUSY = const(16)
_MOST_GPIOS = const(48)  # on an RP2350B
_SYSTEM_CLOCK = const(0)  # as a state machine's frequency
_NOP_PROGRAM = array("H", [0xA042])

# Each scanner that holds hardware, with its IRQ flag. Its buffers must not be collected.
_scanners: "dict[Scanner, int]" = {}


def gpio_number(pin: "Pin") -> int:
    """Return a pin's GPIO number, or -1 if it has none."""
    for gpio in range(_MOST_GPIOS):
        if getattr(microcontroller.pin, "GPIO%d" % gpio, None) is pin.id:
            return gpio
    return -1


class Scanner:
    """See `Scanner` in contract.pyi. Here no other code can take a state machine or its pins."""

    def __init__(
        self,
        levels: "Any",
        width: int,
        bits: int,
        steps: "array[int]",
        programs: "Callable[[int, int], Sequence[Sequence[int]]]",
    ) -> None:
        self._width = width
        self._steps = steps
        self._programs_for = programs
        self._planes = Planes(levels, width, bits)
        self._frames = [bytearray(len(levels) // 8 * bits) for _ in range(3)]
        self._machines: list[Any] = []  # the timer, and then the shifter
        self._has_started = False
        self._bound_write_is_pending = self._write_is_pending  # Binding a method takes heap.

    def start(self, pins: "Sequence[Pin]", idle_rows: int, rate: int, scan_us: int) -> None:
        """Take the hardware, and scan the levels as they are now."""
        flag = 3  # A block has room for only one scan, but the firmware does not say which it gave.
        while flag and flag in _scanners.values():
            flag -= 1
        _scanners[self] = flag
        self._take_machines(pins, idle_rows, rate, flag)
        timer, self._shifter = self._machines
        self._scan_us = scan_us
        self._planes.into(self._frames[0])
        # These are the frames that the shifter was last meant to be given, and was last given.
        self._offered = self._written = 0
        self._shifter.background_write(loop=self._frames[0])
        timer.background_write(loop=self._steps)
        self._has_started = True

    def is_running(self) -> bool:
        """Whether the scan has started, and goes on to its next frame. It may wait two scans."""
        if not self._has_started:
            return False
        try:
            self._write_offered_frame()
            self._wait_for_last_write()
        except OSError:
            return False
        return True

    def show(self) -> None:
        """Scan the levels as they are now, from the next scan on."""
        if self._written != self._offered:  # Ctrl-C left it unknown whether that write was made.
            self._write_offered_frame()
        # A write is made only once the one before it has begun, so the third frame is always free.
        spare = (self._written + 1) % 3
        self._planes.into(self._frames[spare])
        self._offered = spare
        self._write_offered_frame()

    def stop(self) -> None:
        """Free whatever `start()` took. The pins are let go, so resistors must hold them dark."""
        self._has_started = False
        while self._machines:
            self._machines[0].deinit()  # One call stops it and frees BLANK, so it never stays lit.
            self._machines.pop(0)
        _scanners.pop(self, None)

    def _take_machines(self, pins: "Sequence[Pin]", idle_rows: int, rate: int, flag: int) -> None:
        timer, shifter, set_up = self._programs_for(flag, self._width)
        # The firmware knows a loaded program by its address, so these must not be collected.
        self._timer_program = array("H", [_with_optional_side_set(word) for word in timer])
        self._shifter_program = array("H", shifter)
        self._set_up = array("H", set_up)
        for pin in pins[3:]:
            pin.listen()  # This refuses a pin that is in use, even by another state machine.
        lat, sclk, sin, blank, *rows = [pin.hand_over() for pin in pins]
        fillers = []
        try:
            while not self._machines:
                self._add_timer(lat, blank, rows, idle_rows)
                try:
                    self._add_shifter(lat, sclk, sin, rate)
                except RuntimeError:  # That block had room for one. Fill it, to be given the next.
                    self._machines.pop().deinit()
                    fillers.append(StateMachine(_NOP_PROGRAM, _SYSTEM_CLOCK))
        except RuntimeError:
            text = "a matrix needs two free state machines in one PIO block"
            raise OSError(_EBUSY, text) from None
        finally:
            for filler in fillers:
                filler.deinit()

    def _add_timer(self, lat: "Any", blank: "Any", rows: "list[Any]", idle_rows: int) -> None:
        timer = StateMachine(
            self._timer_program,
            _SYSTEM_CLOCK,
            # With no rows, OUT still needs a pin. It only ever sets it low, so LAT will do.
            first_out_pin=rows[0] if rows else lat,
            out_pin_count=len(rows) or 1,
            initial_out_pin_state=idle_rows,
            first_set_pin=lat,
            first_sideset_pin=blank,
            initial_sideset_pin_state=1,
            sideset_enable=True,
            exclusive_pin_use=False,
            auto_pull=True,
            out_shift_right=False,
        )
        self._machines.append(timer)

    def _add_shifter(self, lat: "Any", sclk: "Any", sin: "Any", rate: int) -> None:
        shifter = StateMachine(
            self._shifter_program,
            rate,
            init=self._set_up,
            first_out_pin=sin,
            # It never sets LAT. Sharing a pin keeps it in the timer's block, with the IRQ flag.
            first_set_pin=lat,
            first_sideset_pin=sclk,
            exclusive_pin_use=False,
            auto_pull=True,
            pull_threshold=8,
            out_shift_right=False,
            in_shift_right=False,
        )
        self._machines.append(shifter)

    def _write_offered_frame(self) -> None:
        # The write would wait too, but for ever, and at Ctrl-C it would return as if it were made.
        self._wait_for_last_write()
        self._shifter.background_write(loop=self._frames[self._offered])
        self._written = self._offered

    def _wait_for_last_write(self) -> None:
        """Wait until it has begun. If it never does, go dark and raise OSError."""
        try:
            wait_while(self._bound_write_is_pending, self._scan_us, "the matrix's scan")
        except OSError:
            self.stop()
            raise

    def _write_is_pending(self) -> int:
        return self._shifter.pending


def _with_optional_side_set(word: int) -> int:
    """Return an instruction as `.side_set 1 opt` would assemble it. Its delay must be under 8.

    The firmware sends a new machine to its first instruction with a jump, whose side-set bits are
    0. Unless side-set is optional, that lowers BLANK for some microseconds, and shows whatever the
    chips have latched. A decoder has a row selected even then.
    """
    side = word >> 12 & 1
    return word | 1 << 12 | side << 11


class Planes:
    """Does what `bit_planes` does, but in the firmware's C, by `bitops.bit_transpose`.

    Number all the bits of a buffer. A transposition moves the top three bits of each one's number
    to the bottom. So n of them take a row of 8 ** n levels to its planes, each in wire order. The
    planes of each byte of a level come out from the highest down.
    """

    def __init__(self, levels: "Any", width: int, bits: int) -> None:
        self._levels = levels
        self._width = width
        self._bits = bits
        count = 2  # of transpositions
        while 8**count < width:
            count += 1
        item_size = (bits + 7) // 8
        padded_plane_size = 8 ** (count - 1)
        source, target = (bytearray(8**count * item_size) for _ in range(2))
        self._padded_row = source
        self._transpositions = []
        for _ in range(count):
            self._transpositions.append((source, target))
            source, target = target, source
        result = memoryview(source)
        # Slicing takes heap, so every row and every plane gets its view now.
        self._plane_size = width // 8
        self._row_format = "%ds" % (width * item_size)
        self._plane_format = "%ds" % self._plane_size
        self._rows = [memoryview(levels)[at : at + width] for at in range(0, len(levels), width)]
        ends = [((bit ^ 7) + 1) * padded_plane_size for bit in range(bits)]
        self._planes = [result[end - self._plane_size : end] for end in ends]

    def into(self, frame: bytearray) -> None:
        """Cut the levels as they are now. This takes no heap."""
        if not bit_transpose:
            bit_planes(frame, self._levels, len(self._levels), self._width, self._bits)
            return
        plane_format, plane_size = self._plane_format, self._plane_size
        at = 0
        for row in self._rows:
            pack_into(self._row_format, self._padded_row, 0, row)
            for source, target in self._transpositions:
                bit_transpose(source, target)
            for plane in self._planes:
                pack_into(plane_format, frame, at, plane)
                at += plane_size
