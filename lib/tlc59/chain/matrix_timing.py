"""How long each part of a matrix's scan lasts.

The arithmetic here needs long integers. On some boards, what comes of one is long too, however
small its value, and to use it takes heap. So the times that `show()` and the settings work
with leave by way of an array or a float.
"""

from array import array

from micropython import const

from .matrix_programs import HANDOVER_CYCLES, LATCH_CYCLES, STEP_CYCLES

_SHORTEST_PULSE_NS = const(20)  # the datasheet's TWL2
_GUARD_NS = const(500)  # An output takes up to 60 ns to stop after BLANK rises (tD2 and tF1).
_NS_A_SECOND = const(1_000_000_000)


class Timing:
    """Divides a scan up, to give as much light as the refresh rate leaves room for.

    Each row has a slot for each plane, then a guard, and then a delay in which it turns off. A slot
    is dark and then lit, and the first begins with a delay in which the row turns on. Times are in
    cycles of the system clock.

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
        self._shift_time = (2 * width + HANDOVER_CYCLES) * divider // 256 + 1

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
            dark_cycles.append(self._slot(self._unit, bit) - STEP_CYCLES - LATCH_CYCLES - lit)
            lit_cycles.append(lit)
        return dark_cycles, lit_cycles

    def _cycles_for(self, nanoseconds: int) -> int:
        """Return the fewest cycles that last so long."""
        return (self.system_clock * nanoseconds + _NS_A_SECOND - 1) // _NS_A_SECOND

    def _longest_unit(self, scan_cycles: int) -> int:
        """Return the longest light for a level of 1 that fits a scan, by binary search."""
        unit = 0
        for bit in range(29, -1, -1):
            if self._scan(unit | 1 << bit) <= scan_cycles:
                unit |= 1 << bit
        return unit

    def _slot(self, unit: int, bit: int) -> int:
        """Return the time from a plane's latch to the next, in which that one must be shifted."""
        delay = self.row_delay if bit == 0 else 0
        return max(STEP_CYCLES + LATCH_CYCLES + delay + (unit << bit), self._shift_time)

    def _scan(self, unit: int) -> int:
        """Return the length of a scan in which a level of 1 is lit for `unit` cycles."""
        planes = sum(self._slot(unit, bit) for bit in range(self._bits))
        return self._height * (planes + STEP_CYCLES + self.guard + STEP_CYCLES + self.row_delay)
