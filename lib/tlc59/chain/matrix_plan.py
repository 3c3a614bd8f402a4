"""The plan of a matrix's scan: how a row is selected, what PIO runs, and how long each part lasts.

There are two PIO programs. The timer selects a row, latches a plane and lights it. Meanwhile, the
shifter shifts in the next plane. Then the shifter raises an IRQ flag, and waits until the timer
clears it to latch that plane. Nothing here touches hardware.
"""

from array import array

from micropython import const

from ..checks import check
from ..ports import check_distinct, port_module

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any, SupportsIndex

    from ..ports.contract import Pin

_MOST_SWITCHES = const(16)  # A step has 16 bits for its pins.
_MOST_LINES = const(4)  # of a decoder's address

_STEP_CYCLES = const(8)  # what the timer spends on a step, beyond its dark and lit cycles
_LATCH_CYCLES = const(11)  # what it spends on top of that if the step latches
_HANDOVER_CYCLES = const(14)  # what the shifter spends between planes, at the most

# The fields of a step, which are a word each
_PINS = const(0)  # the pattern for the rows' pins, with `_LATCH` if a plane is to be latched first
_DARK = const(1)  # the cycles to wait
_LIT = const(2)  # the cycles to light, less one; or 0 for no light
_STEP_SIZE = const(3)
_LATCH = const(1 << 16)

_SHORTEST_PULSE_NS = const(20)  # the datasheet's TWL2
_GUARD_NS = const(500)  # An output takes up to 60 ns to stop after BLANK rises (tD2 and tF1).
_NS_A_SECOND = const(1_000_000_000)


class Rows:
    """Checks `TLC59281Matrix`'s arguments of the same names, and touches no pin.

    A "pattern" is a level for each of `pins`, with the first one's in bit 0, as PIO sets them.

    Attributes:
        pins: The switches' pins or the decoder's, in the order of their GPIO numbers.
        height: The number of rows, which is 1 if there are no pins.
        selecting: For each row, the pattern that switches it on.
        leaving: For each row, the pattern under which it turns off.
        idle: The pattern while nothing is scanning.
    """

    def __init__(
        self,
        rows: object,
        row_on: "SupportsIndex",
        row_address: object,
        height: "SupportsIndex | None",
        gpio_number: "Callable[[Pin], int]",
    ) -> None:
        switches = _check_pins("rows", rows, gpio_number)
        lines = _check_pins("row_address", row_address, gpio_number)
        row_on = check("row_on", row_on, 0, 1)
        if switches and lines:
            raise ValueError(
                "give rows for a pin to each row, or row_address for a decoder, not both"
            )
        self.pins = sorted(switches + lines, key=gpio_number)
        masks = [1 << self.pins.index(each) for each in switches + lines]
        if lines:
            self._use_decoder(masks, height)
        else:
            self._use_switches(masks, row_on, height)

    def _use_switches(self, masks: list[int], row_on: int, height: "SupportsIndex | None") -> None:
        self.height = check("the number of rows", len(masks), 0, _MOST_SWITCHES) or 1
        if height is not None and check("height", height, 1, _MOST_SWITCHES) != self.height:
            raise ValueError(
                "height must be %d with %d pins in rows, not %r: "
                % (self.height, len(masks), height)
                + "it is for a decoder on row_address"
            )
        self.idle = 0 if row_on else sum(masks)
        self.selecting = [self.idle ^ mask for mask in masks] or [0]
        self.leaving = [self.idle] * self.height

    def _use_decoder(self, masks: list[int], height: "SupportsIndex | None") -> None:
        outputs = 1 << check("the number of pins in row_address", len(masks), 1, _MOST_LINES)
        self.height = outputs if height is None else check("height", height, 1, outputs)
        self.idle = 0
        self.selecting = [
            sum(mask for line, mask in enumerate(masks) if row >> line & 1)
            for row in range(self.height)
        ]
        # A decoder cannot select no row, so the way to turn one off is to select the next.
        self.leaving = self.selecting[1:] + self.selecting[:1]


def _check_pins(name: str, given: "Any", gpio_number: "Callable[[Pin], int]") -> "list[Pin]":
    """Return an argument's pins. PIO sets them all at once, so they must be consecutive GPIOs."""
    try:
        names = list(given)
    except TypeError:
        text = "%s must be their pins, such as range(15, 18), not %r"
        raise TypeError(text % (name, given)) from None
    pins = [port_module("gpio").pin(each) for each in names]
    check_distinct(pins)
    numbers = [gpio_number(each) for each in pins]
    if pins and (min(numbers) < 0 or max(numbers) - min(numbers) != len(pins) - 1):
        raise ValueError("%s must be consecutive GPIOs, not %s" % (name, names))
    return pins


def programs(flag: int, width: int) -> "Sequence[Sequence[int]]":
    """Return the timer's program, the shifter's, and instructions for the shifter to run first.

    Args:
        flag: From 0 to 3. The two programs meet at IRQ flag 4 + `flag`.
        width: The number of bits in a plane.
    """
    # OUT drives the rows, SET drives LAT, and side-set drives BLANK. Only the last instruction
    # lights anything, and it waits for nothing. So a timer that has run out of steps is dark.
    timer = (
        0x7030,  #        step: out x, 16     side 1
        0x7050,  #              out y, 16     side 1
        0x1027,  #              jmp !x rows   side 1
        0x30C4 + flag,  #       wait 1 irq 4  side 1
        0xD044 + flag,  #       irq clear 4   side 1  ; again, for emulators that miss that
        0xF701,  #              set pins, 1   side 1 [7]
        0xF000,  #              set pins, 0   side 1
        0xB002,  #        rows: mov pins, y   side 1
        0x7020,  #              out x, 32     side 1
        0x1049,  #        dark: jmp x-- dark  side 1
        0x7020,  #              out x, 32     side 1
        0x1020,  #              jmp !x step   side 1
        0x004C,  #        lit:  jmp x-- lit   side 0
    )
    # OUT drives SIN, and side-set drives SCLK. ISR holds the width, less one.
    shifter = (
        0xA826,  #              mov x, isr    side 0 [8]  ; 100 ns from LAT to the next edge
        0x6001,  #        bit:  out pins, 1   side 0
        0x1041,  #              jmp x-- bit   side 1
        0xC024 + flag,  #       irq wait 4    side 0
    )
    set_up = [0xC044 + flag, 0xA0C3]  # irq clear 4; mov isr, null
    for shift in (10, 5, 0):  # An instruction can carry only five bits of a number.
        five_bits = (width - 1) >> shift & 31
        set_up += 0xE020 | five_bits, 0x4025  # set x, five_bits; in x, 5
    return timer, shifter, set_up


class Steps:
    """One whole scan, as the timer reads it.

    Each row has a step for each plane. Then comes a guard step, in which the row is still on but is
    dark, and a step in which it turns off.

    Attributes:
        words: What DMA feeds to the timer, over and over.
    """

    def __init__(self, rows: Rows, bits: int) -> None:
        self._height = rows.height
        self._bits = bits
        self._row_size = _STEP_SIZE * (bits + 2)
        self.words = array("I", bytearray(4 * self._row_size * rows.height))
        step = 0
        for selecting, leaving in zip(rows.selecting, rows.leaving):
            for pins in [_LATCH | selecting] * bits + [selecting, leaving]:
                self.words[step + _PINS] = pins
                step += _STEP_SIZE

    def set_plane(self, bit: int, dark_cycles: int, lit_cycles: int) -> None:
        """Set one plane's times in every row.

        DMA may be reading the steps. Any mix of old and new times is safe, and gives a light that
        is between the old and the new.
        """
        self._set_in_every_row(bit, _DARK, dark_cycles)
        self._set_in_every_row(bit, _LIT, lit_cycles - 1 if lit_cycles else 0)

    def set_pauses(self, guard_cycles: int, turn_off_cycles: int) -> None:
        """Set the times of the two steps that end each row."""
        self._set_in_every_row(self._bits, _DARK, guard_cycles)
        self._set_in_every_row(self._bits + 1, _DARK, turn_off_cycles)

    def _set_in_every_row(self, step: int, field: int, value: int) -> None:
        words, row_size = self.words, self._row_size
        at = step * _STEP_SIZE + field
        for row in range(self._height):
            words[at + row * row_size] = value


class Timing:
    """Divides a scan up, to give as much light as the refresh rate leaves room for.

    Each row has a slot for each plane, then a guard, and then a delay in which it turns off. A slot
    is dark and then lit, and the first begins with a delay in which the row turns on. Times are in
    cycles of the system clock.

    The arithmetic here needs long integers. On some boards, what comes of one is long too, however
    small its value, and to use it takes heap. So the times that `show()` and the settings work
    with leave by way of an array or a float.

    Args:
        system_clock: In Hz.
        shifter_rate: The rate in Hz of the state machine that shifts a bit in two cycles.
        width: The number of bits in a plane.
        height: The number of rows.
        bits: The number of planes in a row.
        row_delay_us: The delay, or None if no rows are switched.
        refresh_rate: The least number of scans a second.

    Attributes:
        guard: The cycles for which a row stays on after its last light.
        row_delay: The cycles of each delay.
        refresh_rate: The real number of scans a second.
        scan_us: The length of a scan in microseconds, rounded up.

    Raises:
        ValueError: `refresh_rate` is too high.
    """

    def __init__(
        self,
        *,
        system_clock: int,
        shifter_rate: int,
        width: int,
        height: int,
        bits: int,
        row_delay_us: "float | None",
        refresh_rate: float,
    ) -> None:
        self.system_clock = system_clock
        self.shifter_rate = shifter_rate
        self._height = height
        self._bits = bits
        self.guard = self.row_delay = 0
        if row_delay_us is not None:
            guard = system_clock * _GUARD_NS // _NS_A_SECOND
            row_delay = max(self._cycles_for(round(1000 * row_delay_us)), guard)
            self.guard, self.row_delay = array("I", [guard, row_delay])
        # A step cannot light for one cycle.
        self._shortest_pulse = max(2, self._cycles_for(_SHORTEST_PULSE_NS))
        # The shifter's clock divider counts in 256ths, and may have been rounded up.
        divider = system_clock * 256 // shifter_rate + 1
        self._shift_time = (2 * width + _HANDOVER_CYCLES) * divider // 256 + 1

        self._unit = self._longest_unit(system_clock * 256 // int(refresh_rate * 256))
        if self._unit < self._shortest_pulse:
            raise ValueError(
                "refresh_rate can be %d at most, not %g: "
                % (system_clock // self._scan(self._shortest_pulse), refresh_rate)
                + "or use fewer bits, a higher baudrate or a shorter row_delay_us"
            )
        scan = self._scan(self._unit)
        self.refresh_rate = system_clock / scan
        self.scan_us = int(1e6 / self.refresh_rate) + 1

    def plane_times(self, brightness: float) -> "tuple[array[int], array[int]]":
        """Return the cycles for which each plane's step is dark, and those for which it is lit."""
        share = round(65536 * brightness)
        dark_cycles, lit_cycles = array("I"), array("I")
        for bit in range(self._bits):
            lit = (self._unit << bit) * share >> 16
            if lit < self._shortest_pulse:
                lit = 0
            dark_cycles.append(self._slot(self._unit, bit) - _STEP_CYCLES - _LATCH_CYCLES - lit)
            lit_cycles.append(lit)
        return dark_cycles, lit_cycles

    def _cycles_for(self, nanoseconds: int) -> int:
        """Return the fewest cycles that last so long."""
        return (self.system_clock * nanoseconds + _NS_A_SECOND - 1) // _NS_A_SECOND

    def _longest_unit(self, scan_cycles: int) -> int:
        """Return the longest light for a level of 1 that fits a scan, by binary search."""
        unit = 0
        most = scan_cycles >> self._bits - 1  # Above this, the last plane alone would not fit.
        for bit in range(29, -1, -1):
            if 1 << bit <= most and self._scan(unit | 1 << bit) <= scan_cycles:
                unit |= 1 << bit
        return unit

    def _slot(self, unit: int, bit: int) -> int:
        """Return the time from a plane's latch to the next, in which that one must be shifted."""
        delay = self.row_delay if bit == 0 else 0
        return max(_STEP_CYCLES + _LATCH_CYCLES + delay + (unit << bit), self._shift_time)

    def _scan(self, unit: int) -> int:
        """Return the length of a scan in which a level of 1 is lit for `unit` cycles."""
        planes = sum(self._slot(unit, bit) for bit in range(self._bits))
        return self._height * (planes + _STEP_CYCLES + self.guard + _STEP_CYCLES + self.row_delay)
