"""Grey scale and scanned rows for the TLC59281, by binary code modulation on BLANK.

A row is shown as one plane for each bit of its levels, each lit twice as long as the one before.
The port's `Scanner` does that over and over, by PIO and DMA. This file is the driver. Beside it,
matrix_plan.py says how a row is selected, what the state machines run, and for how long.
"""

from array import array
from struct import pack_into

from ..checks import RUNTIME, check, check_index, check_real
from ..driver import INT
from ..links import Wires
from ..links.pio import PIOLink
from ..loops import quickest_loops
from ..ports import port_module
from . import Chain
from .matrix_plan import Rows, Steps, Timing, programs

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any, SupportsIndex

    from ..adapters.canvas import Frame
    from ..checks import Levels
    from ..links.pio_wires import MessageWires
    from ..ports.contract import Matrix, Pin, Scanner

copy = quickest_loops("planes").copy


class TLC59281Matrix(Chain):
    """TLC59281s with grey scale and scanned rows, which an RP2's PIO and DMA keep refreshed.

    It starts dark. Levels run row after row, and `m[x, y]` is `m[y * m.width + x]`. As in a list, a
    negative `x` or `y` counts from the end. To draw text and shapes, put a `Display` over it.

    Give `rows` if each row has a GPIO, or `row_address` if a decoder selects the row. With neither,
    it is a plain chain with grey scale.

    `restore()` also checks the scan. If other code has taken its state machines, its program or its
    pins, the scan is started again. If that cannot be done, it goes dark and raises `OSError`.
    It raises `ValueError` if the system clock has become too slow for `refresh_rate`.

    Args:
        link: A `PIOLink`. The driver owns it from now on.
        blank: The pin wired to BLANK.
        rows: Up to 16 pins, the top row's first, each of which switches one row's supply. They must
            fill a run of consecutive GPIOs, in any order.
        row_address: The 1 to 4 pins that go to a decoder such as a 74HC138, least significant
            first. They must fill a run of consecutive GPIOs.
        height: The number of rows, if a decoder has more outputs than the board has rows. They are
            on its first outputs. By default, every output has a row.
        chips: The number of chips, from 1 to 1,024. Each has 16 columns.
        bits: The depth of grey, from 1 to 14. `max_level` is `2 ** bits - 1`.
        row_on: The level, 0 or 1, at which a pin of `rows` switches its row on. A decoder does not
            use it.
        row_delay_us: The time that a row's switch gets to turn off, and again to turn on, from 0 to
            1,000 microseconds. It gets at least 0.5.
        refresh_rate: The least number of scans a second, from 1. The highest depends on the board's
            size, on `bits` and on the link's `baudrate`.
        auto_write: Whether each store is shown at once. If not, call `show()`.
        brightness: From 0 to 1. It shortens every pulse of light.
        rext: The resistor on IREF, from 157 to 100,000 ohms. Only `current_ma` needs it.

    Raises:
        TypeError: `link` is not a `PIOLink`, or another argument is of the wrong type.
        ValueError: An argument is out of range, a pin cannot be used, `rows` is given with
            `row_address`, or `height` does not fit the pins. If `refresh_rate` is too high, the
            message gives the highest possible.
        OSError: No PIO block has two free state machines and room for their programs, or too few
            DMA channels are free.
    """

    _wires: "MessageWires"

    def __init__(
        self,
        link: PIOLink,
        *,
        blank: object,
        rows: "Iterable[object]" = (),
        row_address: "Iterable[object]" = (),
        height: "SupportsIndex | None" = None,
        chips: "SupportsIndex" = 1,
        bits: "SupportsIndex" = 8,
        row_on: "SupportsIndex" = 0,
        row_delay_us: float = 2,
        refresh_rate: float = 300,
        auto_write: bool = True,
        brightness: float = 1.0,
        rext: "float | None" = None,
    ) -> None:
        if not isinstance(link, PIOLink):
            raise TypeError("a matrix needs a PIOLink, on an RP2040 or RP2350, not %r" % (link,))
        self._port: Matrix = port_module("matrix")
        self._blank = port_module("gpio").pin(blank)
        self._blank.check_native()
        self._rows = Rows(rows, row_on, row_address, height, self._port.gpio_number)
        self._bits = check("bits", bits, 1, 14)
        self._row_delay_us = check_real("row_delay_us", row_delay_us, 0, 1000)
        self._wanted_rate = check_real("refresh_rate", refresh_rate, 1, 10_000_000)
        self.max_level = (1 << self._bits) - 1
        self._has_scanner = False
        self._pins: ScanPins | None = None
        super().__init__(link, chips, auto_write, brightness, rext, self._rows.height)

    def __repr__(self) -> str:
        return "TLC59281Matrix(%dx%d)" % (self.width, self.height)

    @property
    def width(self) -> int:
        """The number of columns, which is 16 for each chip."""
        return 16 * self._chips

    @property
    def height(self) -> int:
        """The number of rows. It is 1 for a plain chain."""
        return self._rows.height

    @property
    def refresh_rate(self) -> float:
        """The real number of scans a second, which is at least the number that was asked for."""
        return self._timing.refresh_rate

    # Where a level goes. The levels are kept in the order of their channels.

    def __getitem__(self, index: "Any") -> "Any":
        if index.__class__ is not INT or not 0 <= index < self._open_count:
            return self._get_item(self._channel_at(index))
        return self._levels[index]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if index.__class__ is not INT:
            index = self._channel_at(index)
        if (
            index.__class__ is not INT
            or level.__class__ is not INT
            or not 0 <= index < self._open_count
            or not 0 <= level <= self.max_level
        ):
            return self._set_item(index, level)
        self._levels[index] = level
        if self.auto_write:
            self.show()

    _chip_getitem, _chip_setitem = __getitem__, __setitem__

    def _channel_at(self, index: "Any") -> "Any":
        """Return the channel for an index of `(x, y)`, and any other index as it is."""
        if index.__class__ is not tuple or len(index) != 2:
            return index
        x, y = index
        width = self.width
        return check_index(x, width, "x") + width * check_index(y, self._rows.height, "y")

    def _store(self, channel: int, level: int) -> None:
        self._levels[channel] = level

    def _fill(self, level: int) -> None:
        levels = self._levels
        for channel in range(self._count):
            levels[channel] = level

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        if RUNTIME != "cpython" and count == self._count and first == 0:
            pack_into(self._all_levels_format, self._levels, 0, levels)  # a copy in C
        else:
            self._put_part(start, levels, first, count)

    def _put_part(self, start: int, levels: "Levels", first: int, count: int) -> None:
        """This is apart from `_put` to keep that one's call frame small, and so quick."""
        copy(self._levels, start, levels, first, count, self._bits > 8)

    def _frame_layout(self) -> "Frame":
        return self._levels, None, False

    def _row_starts(self) -> "Sequence[int]":
        return range(0, self._count + 1, self.width) if self.height > 1 else ()

    # What to send

    def _take_hardware(self) -> "Callable[[], None]":
        self._plan_timing()
        typecode, size = ("H", 2 * self._count) if self._bits > 8 else ("B", self._count)
        self._levels = array(typecode, bytearray(size))
        self._all_levels_format = "%ds" % size
        self._steps = Steps(self._rows, self._bits)
        self._scanner: Scanner = self._port.Scanner(
            self._levels, self.width, self._bits, self._steps.words, programs
        )
        self._has_scanner = True
        driver_pins = [self._blank] + self._rows.pins
        self._link._serve(self, driver_pins, self._wires.baudrate, False)
        self._pins = ScanPins(self._wires, driver_pins, self._abandon)
        self._pins.take_pins()
        self._scanned_pins = self._pins.outputs
        return self._scanner.show

    def _plan_timing(self) -> None:
        """Divide a scan up, for the system clock as it is now."""
        system_clock = self._port.system_clock()
        self._timing = Timing(
            system_clock=system_clock,
            shifter_rate=self._wires.cycle_rate(system_clock),
            width=self.width,
            height=self.height,
            bits=self._bits,
            row_delay_us=self._row_delay_us if self._rows.pins else None,
            refresh_rate=self._wanted_rate,
        )
        self._set_brightness(self._brightness)

    def _set_brightness(self, brightness: float) -> None:
        self._plane_times = self._timing.plane_times(brightness)
        self._brightness = brightness

    def _send_settings(self) -> None:
        dark_cycles, lit_cycles = self._plane_times
        for bit in range(self._bits):
            self._steps.set_plane(bit, dark_cycles[bit], lit_cycles[bit])
        self._steps.set_pauses(self._timing.guard, self._timing.row_delay)

    def _send_everything(self) -> None:
        if self._closed:
            return
        # Starting again is dark for a moment, so a scan that is running properly is left to run.
        if self._timing.system_clock == self._port.system_clock() and self._scanner.is_running():
            self._send_settings()
            self._scanner.show()
        else:
            self._start_scan()

    def _start_scan(self) -> None:
        """Start from nothing, whatever was running. If that fails, the matrix is left dark."""
        self._scanner.stop()
        self._plan_timing()
        self._send_settings()
        timing = self._timing
        try:
            self._scanner.start(
                self._scanned_pins, self._rows.idle, timing.shifter_rate, timing.scan_us
            )
        except BaseException:
            self._scanner.stop()
            raise

    _send_for_restore = _send_everything

    def _darken(self) -> None:
        self._scanner.stop()

    def _release(self) -> None:
        if self._has_scanner:
            self._scanner.stop()
        if self._pins:
            self._pins.close()
        super()._release()


class ScanPins(Wires):
    """A matrix's hold on LAT, SCLK, SIN and its own pins. It sends nothing.

    Args:
        link_wires: The link's, whose state machine is stopped for as long as the matrix runs.
        driver_pins: BLANK and the rows' pins.
        evict: Called if another link wants one of the pins. It must end the matrix, which cannot
            take turns at them.
    """

    def __init__(
        self, link_wires: Wires, driver_pins: "list[Pin]", evict: "Callable[[], None]"
    ) -> None:
        super().__init__(link_wires.baudrate, link_wires.outputs + driver_pins, None)
        self._link_wires = link_wires
        self._evict = evict

    def take_pins(self) -> None:
        """Take the pins, with the link's three as low GPIOs."""
        self._link_wires.take_pins()
        self._link_wires.switch_to_gpio()
        self._link_wires.no_gpio = "a matrix is using this link: deinit() it first"
        self.clear_the_way()
        self._link_wires.close()
        self.held = True

    def switch_to_gpio(self) -> None:
        """End the matrix, as another link wants a pin."""
        self._evict()

    def close(self) -> None:
        """Give the pins back, once the scan has stopped."""
        self._link_wires.no_gpio = ""
        try:
            if self.held:
                self._link_wires.switch_to_gpio()
        finally:
            self.release_pins()
