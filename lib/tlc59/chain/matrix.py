"""Grey scale and scanned rows for the TLC59281, by binary code modulation on BLANK.

A row is shown as one plane for each bit of its levels, each lit twice as long as the one before.
One state machine shifts a plane in while the other, the timer, shows the last.
"""

import sys
from array import array
from struct import pack_into

from micropython import const

from ..checks import check, check_index, check_real
from ..driver import INT
from ..links.pio import PIOLink
from ..loops import copy
from ..ports import load, pin
from . import TLC59281_GAIN, TLC59281_REXT_RANGE
from .base import Chain

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any, SupportsIndex, overload

    from ..ports.buffers import Levels
    from ..ports.contract import Scan

_STEP = const(8)  # the timer's cycles in a step, beyond those dark and lit
_LATCH = const(11)  # and its extra ones if it latches
_HANDOVER = const(14)  # the shifter's cycles between planes, at the most


def programs(flag: int, width: int) -> "Sequence[Sequence[int]]":
    """The timer, the shifter, and what the shifter runs first. They meet at IRQ 4 + `flag`."""
    # A step is three words: whether to latch, over the rows' levels; the cycles to stay dark; and
    # those to light, less one. OUT drives the rows, SET LAT and side-set BLANK. Only the last
    # instruction lights anything, and it waits for nothing, so a starved timer is dark.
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
    # OUT drives SIN and side-set SCLK, at the link's rate.
    shifter = (
        0xA826,  #              mov x, isr    side 0 [8]  ; 100 ns from LAT to the next edge
        0x6001,  #        bit:  out pins, 1   side 0
        0x1041,  #              jmp x-- bit   side 1
        0xC024 + flag,  #       irq wait 4    side 0
    )
    first = [0xC044 + flag, 0xA0C3]  # irq clear 4; mov isr, null
    for shift in (10, 5, 0):  # and ISR becomes width - 1
        first += 0xE020 | width - 1 >> shift & 31, 0x4025  # set x, five bits of it; in x, 5
    return timer, shifter, first


class Timing:
    """How a scan divides up, in cycles of the system clock. `rate` is the shifter's."""

    def __init__(
        self, system: int, rate: int, width: int, rows: int, bits: int, refresh_rate: float
    ) -> None:
        self.system, self.rate = system, rate
        self._bits, self._height = bits, rows or 1
        # Rows are off for 2 us between turns, and on for 2 us before their light and 0.5 us after.
        self.switch = system // 500_000 if rows else 0
        self.guard = self.switch // 4
        self._shortest = max(2, -(-system // 50_000_000))  # TWL2 is 20 ns
        self._shift = (2 * width + _HANDOVER) * (system * 256 // rate + 1) // 256 + 1
        # Level 1 is lit for `unit` cycles: as many as the refresh rate leaves room for.
        self._unit, most = 0, system * 256 // int(refresh_rate * 256)
        for bit in range(29, -1, -1):
            if self._scan(self._unit | 1 << bit) <= most:
                self._unit |= 1 << bit
        if self._unit < self._shortest:
            raise ValueError(
                "refresh_rate can be %d at most, not %g: or use fewer bits, or a higher baudrate"
                % (system // self._scan(self._shortest), refresh_rate)
            )
        self.refresh_rate = system / self._scan(self._unit)

    def plane(self, bit: int, share: int) -> "tuple[int, int]":
        """A plane's cycles of dark and of light, at a brightness of `share` in 65536."""
        lit = (self._unit << bit) * share >> 16
        if lit < self._shortest:
            lit = 0
        return self._slot(self._unit, bit) - _STEP - _LATCH - lit, lit

    def _slot(self, unit: int, bit: int) -> int:
        """From one latch to the next, which must be time enough to shift a plane."""
        return max(_STEP + _LATCH + (0 if bit else self.switch) + (unit << bit), self._shift)

    def _scan(self, unit: int) -> int:
        planes = sum(self._slot(unit, bit) for bit in range(self._bits))
        return self._height * (planes + 2 * _STEP + self.guard + self.switch)


class TLC59281Matrix(Chain):
    """TLC59281s with `bits` of grey, refreshed by an RP2's PIO and DMA. `link` is a `PIOLink`.

    `rows` are up to 16 consecutive GPIOs, of which each switches one row's supply on when it is at
    `row_on`. Levels run row after row, and `m[x, y]` is `m[y * m.width + x]`.
    """

    _REXT_RANGE = TLC59281_REXT_RANGE
    _GAIN = TLC59281_GAIN
    _link: PIOLink
    _scanning: "bool | None" = None  # None until there is a scanner

    def __init__(
        self,
        link: PIOLink,
        *,
        blank: object,
        rows: "Iterable[object]" = (),
        chips: "SupportsIndex" = 1,
        bits: "SupportsIndex" = 8,
        row_on: "SupportsIndex" = 0,
        refresh_rate: float = 300,
        auto_write: bool = True,
        brightness: float = 1.0,
        rext: "float | None" = None,
    ) -> None:
        if not isinstance(link, PIOLink):
            raise TypeError("a matrix needs a PIOLink, on an RP2040 or RP2350, not %r" % (link,))
        if isinstance(rows, int):
            raise TypeError("rows must be their pins, such as range(15, 23), not %r" % rows)
        self._pins = [pin(name) for name in [blank] + list(rows)]
        self._height = check("the number of rows", len(self._pins) - 1, 0, 16) or 1
        self._bits = check("bits", bits, 1, 14)
        self._off = 1 - check("row_on", row_on, 0, 1)
        self._wanted = check_real("refresh_rate", refresh_rate, 1, 10_000_000)
        self.max_level = (1 << self._bits) - 1
        super().__init__(link, chips, auto_write, brightness, rext, self._height)

    def __repr__(self) -> str:
        return "TLC59281Matrix(%dx%d)" % (self.width, self._height)

    @property
    def width(self) -> int:
        return 16 * self._chips

    @property
    def height(self) -> int:
        return self._height

    @property
    def refresh_rate(self) -> float:
        """The real number of scans a second, which is at least the one asked for."""
        return self._timing.refresh_rate

    if TYPE_CHECKING:
        Index = SupportsIndex | tuple[SupportsIndex, SupportsIndex]

        @overload
        def __getitem__(self, index: Index) -> int: ...
        @overload
        def __getitem__(self, index: slice) -> list[int]: ...
        def __getitem__(self, index: Any) -> Any: ...
        @overload
        def __setitem__(self, index: Index, level: SupportsIndex) -> None: ...
        @overload
        def __setitem__(self, index: slice, level: Iterable[SupportsIndex]) -> None: ...
        def __setitem__(self, index: Any, level: Any) -> None: ...

    else:

        def __getitem__(self, index):
            if self._closed or index.__class__ is not INT or index // self._count:
                return self._get_item(self._channel_at(index))
            return self._levels[index]

        def __setitem__(self, index, level):
            if self._closed or index.__class__ is not INT:
                index = self._channel_at(index)
            if (
                self._closed
                or index.__class__ is not INT
                or level.__class__ is not INT
                or index // self._count
                or level >> self._bits
            ):
                return self._set_item(index, level)
            self._levels[index] = level
            if self.auto_write:
                self.show()

        _chip_setitem = __setitem__

    def _channel_at(self, index: "Any") -> "Any":
        if index.__class__ is not tuple or len(index) != 2:
            return index
        x, y = index
        return check_index(x, self.width, "x") + self.width * check_index(y, self._height, "y")

    def _store(self, channel: int, level: int) -> None:
        self._levels[channel] = level

    def _fill(self, level: int) -> None:
        levels = self._levels
        for channel in range(self._count):
            levels[channel] = level

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        if self._whole and count == self._count and not first:
            pack_into(self._whole, self._levels, 0, levels)
        else:
            copy(self._levels, start, levels, first, count, self._bits > 8)

    def _frame(self) -> "tuple[Levels, Callable[[int], int], bool]":
        return self._levels, int, False

    def _take_hardware(self) -> "Callable[[], None]":
        port: Scan = load("scan")
        self._port = port
        rows = self._pins[1:]
        numbers = [port.number(row) for row in rows]
        if rows and (min(numbers) < 0 or max(numbers) - min(numbers) != len(rows) - 1):
            raise ValueError("rows must be consecutive GPIOs, not %s" % [row.name for row in rows])
        self._pins[1:] = sorted(rows, key=port.number)
        self._timing = self._plan()
        size = self._count << (self._bits > 8)
        self._levels = array("BH"[self._bits > 8], bytearray(size))
        self._whole = sys.implementation.name != "cpython" and "%ds" % size  # a copy in C
        # After each row's planes come a step in which it is on but dark, and one with all off.
        off = (self._off << len(rows)) - self._off
        self._steps = steps = array("I", bytearray(12 * (self._bits + 2) * self._height))
        at = 0
        for on in [off ^ 1 << number - min(numbers) for number in numbers] or [0]:
            for word in [1 << 16 | on] * self._bits + [on, off]:
                steps[at] = word
                at += 3
        self._scanner = port.Scanner(self._levels, self.width, self._bits)
        self._scanning = False
        self._set_brightness(self._brightness)
        self._link_pins = self._link.hand_over_pins(self, self._pins, self._abandon)
        return self._scanner.show

    def _plan(self) -> Timing:
        system, rows = self._port.system_clock(), len(self._pins) - 1
        rate = self._link.cycle_rate(system)
        return Timing(system, rate, self.width, rows, self._bits, self._wanted)

    def _set_brightness(self, brightness: float) -> None:
        self._brightness = brightness
        self._share = round(65536 * brightness)

    def _send_settings(self) -> None:
        # DMA is reading these. Any mix of old and new is safe, and between the two in its light.
        steps, timing = self._steps, self._timing
        stride = 3 * (self._bits + 2)
        for bit in range(self._bits):
            dark, lit = timing.plane(bit, self._share)
            for at in range(3 * bit, len(steps), stride):
                steps[at + 1] = dark
                steps[at + 2] = lit and lit - 1
        for at in range(stride, len(steps) + 1, stride):
            steps[at - 5] = timing.guard
            steps[at - 2] = timing.switch

    def _send_everything(self) -> None:
        if not self._scanning or self._timing.system != self._port.system_clock():
            self._scanning = False
            self._scanner.stop()
            self._timing = self._plan()
            self._send_settings()
            pins = self._link_pins + self._pins
            self._scanner.start(pins, self._off, programs, self._timing.rate, self._steps)
            self._scanning = True
        self._send_settings()
        self._scanner.show()

    def _go_dark(self) -> None:
        self._set_brightness(0)
        self._send_settings()

    def _release(self) -> None:
        if self._scanning is not None:
            self._scanner.stop()
        self._link.deinit()
