"""TLC59281s that sink the columns of a board whose rows are switched, or of a single row."""

from collections import defaultdict, deque
from collections.abc import Iterable
from functools import partial
from math import inf
from typing import NamedTuple

from ..circuit import SECOND, Circuit
from .tlc59281 import TLC59281

# An output stops within 30 ns of BLANK rising, and takes up to 30 more to fall (tD2 and tF1).
ROW_GUARD = 100  # nanoseconds
STUCK = SECOND / 10


class Scan(NamedTuple):
    """One pass over the board."""

    light: list[float]
    nanoseconds: float


class TLC59281Matrix(TLC59281):
    """An LED shines while its row is on, its bit is latched and BLANK is low.

    Its light is added up over each scan, and is 1 if it shone for its row's whole share. A scan
    begins when the rows start over. With no rows, it begins when BLANK's pulses stop doubling.
    Resistors hold BLANK high and the rows off, as on a board they must.

    In place of `rows`, `row_address` goes to a decoder such as a 74HC138, least significant line
    first. Its first `height` outputs have a row. It always selects one output, so its lines select
    others on their way from one address to the next, and only BLANK can hide that.
    """

    def __init__(
        self,
        circuit: Circuit,
        *,
        sin: int,
        sclk: int,
        lat: int,
        blank: int,
        rows: Iterable[int] = (),
        row_on: int = 0,
        row_address: Iterable[int] = (),
        height: int | None = None,
        sout: int | None = None,
        chips: int = 1,
    ) -> None:
        if blank is None or row_on not in (0, 1):
            raise ValueError("a TLC59281Matrix needs a blank pin, and a row_on of 0 or 1")
        gpios, address = list(rows), list(row_address)
        self.height = _height(len(gpios), len(address), height)
        self.scans: deque[Scan] = deque(maxlen=64)
        self._rows = [circuit.wires[gpio] for gpio in gpios]
        self._address = [circuit.wires[gpio] for gpio in address]
        self._row_on = row_on
        self._on: tuple[int, ...] = () if gpios else (0,)
        self._last_row = self.height
        self._row_at = -inf
        self._watching = False
        self._first_light = inf  # since a decoder's address last moved
        # Light is timed by BLANK's clock, which stands still while the simulator rests.
        self._clock = circuit.wires[blank].clock
        self._began = self._since = self._row_since = self._clock(circuit.now)
        self._shining: tuple[tuple[int, ...], int, float] = (), 0, 0.0
        self._exposure: defaultdict[tuple[int, int], float] = defaultdict(float)
        self._pulse = inf
        super().__init__(circuit, sin=sin, sclk=sclk, lat=lat, blank=blank, sout=sout, chips=chips)
        self.width = self._channels
        self._label = f"TLC59281 {self.width}x{self.height}"
        self._peak = [0.0] * len(self)
        for row, wire in enumerate(self._rows):
            self.pins[f"row{row}"] = gpios[row]
            wire.bias(1 - row_on)
            wire.listeners.append(partial(self._on_row, row))
            self._on_row(row, wire.level)
        for line, wire in enumerate(self._address):
            self.pins[f"address{line}"] = address[line]
            wire.listeners.append(self._on_address)
            self._on = self._decoded()

    def __len__(self) -> int:
        return self._channels * self.height

    @property
    def rows_on(self) -> list[int]:
        """The rows that have their supply at this instant."""
        return list(self._on) if self._rows or self._address else []

    @property
    def refresh_rate(self) -> float:
        """Scans a second, or 0 if they have stopped."""
        overdue = self._clock(self._circuit.now) - self._began >= self.persistence
        return 0.0 if overdue else SECOND / self.scans[-1].nanoseconds

    @property
    def persistence(self) -> float:
        """For how many nanoseconds `outputs` shows the last scan, if no other follows it."""
        return 1.5 * self.scans[-1].nanoseconds if self.scans else 0

    def peak(self) -> list[float]:
        """The most light that each LED has given in any scan since the last call."""
        self._look()
        if self._exposure:
            self._note(
                self._add_up(self._exposure, max(self._since - self._began, self.persistence))
            )
        self._note(self.outputs)
        return super().peak()

    def _light(self) -> list[float]:
        if self.refresh_rate:
            return self.scans[-1].light
        return self._add_up({(row, self._latch): self._lit_share() for row in self._on}, 1)

    def _add_up(self, exposure: dict[tuple[int, int], float], duration: float) -> list[float]:
        light = [0.0] * len(self)
        for (row, latch), time in exposure.items():
            share = time * self.height / duration
            for column in range(latch.bit_length()):
                if latch >> column & 1:
                    light[row * self.width + column] += share
        return light

    def _look(self) -> None:
        """Credit the LEDs that have shone since the last change."""
        now = self._clock(self._circuit.now)
        rows, latch, share = self._shining
        if share and now > self._since:
            for row in rows:
                self._exposure[row, latch] += share * (now - self._since)
        self._since = now
        self._shining = self._on, self._latch, self._lit_share()

    def _end_scan(self, time: float) -> None:
        if duration := time - self._began:
            self.scans.append(Scan(self._add_up(self._exposure, duration), duration))
            self._note(self.scans[-1].light)
        self._exposure.clear()
        self._began = time

    def _on_blank(self, level: int) -> None:
        if not level:
            self._violate_if_ghost(self._row_at, "BLANK fell {:.0f} ns after a row changed")
            if self._address:
                self._light_decoded_row()
        elif not self._rows and self.height == 1:
            pulse = self._clock(self._circuit.now) - self._since
            if pulse < 1.5 * self._pulse:
                self._end_scan(self._since)
            self._pulse = pulse
        super()._on_blank(level)

    def _on_row(self, row: int, level: int) -> None:
        on = level == self._row_on
        if on == (row in self._on):
            return
        self._trace(f"row {row} {'on' if on else 'off'}")
        self._switch_to(tuple(sorted(set(self._on) ^ {row})))
        if self._rows[row].driven:  # a reset lets go of the pins in any order, which lights nothing
            self._violate_unless_dark()
        if not on:
            return
        if len(self._on) > 1:
            self._violate(f"ghost: rows {self._on[0]} and {self._on[1]} were on together")
        else:
            self._row_since = self._since
        self._reach(row, self._since)
        if self.height > 1 and not self._watching:
            self._watch()

    def _decoded(self) -> tuple[int, ...]:
        address = sum(wire.level << line for line, wire in enumerate(self._address))
        return (address,) if address < self.height else ()

    def _on_address(self, _: int) -> None:
        self._switch_to(self._decoded())
        self._trace(f"the decoder selects {f'row {self._on[0]}' if self._on else 'no row'}")
        self._violate_unless_dark()
        self._row_since, self._first_light = self._since, inf
        # An address that the lines only pass through is no part of a scan, unless it is lit.
        following = self._last_row + 1 if self._last_row + 1 < self.height else 0
        if self._on == (following,):
            self._reach(following, self._since)

    def _light_decoded_row(self) -> None:
        if not all(wire.driven for wire in self._address):
            self._violate("ghost: BLANK fell while a line of the row address was floating")
        if self.height == 1 or not self._on:
            return
        if self._on != (self._last_row,):
            self._reach(self._on[0], max(self._row_since, self._began))
        if self._circuit.now - self._blank_at > STUCK / 4:  # Its LEDs have had a rest.
            self._first_light = inf
        self._first_light = min(self._first_light, self._clock(self._circuit.now))
        if not self._watching:
            self._watch_light()

    def _switch_to(self, rows: tuple[int, ...]) -> None:
        self._on = rows
        self._row_at = self._circuit.now
        self._look()

    def _reach(self, row: int, time: float) -> None:
        """The scan came to `row` at `time`."""
        if row <= self._last_row:
            self._end_scan(time)
        self._last_row = row

    def _violate_unless_dark(self) -> None:
        if self._lit_share():
            self._violate("ghost: a row changed while BLANK was low")
        else:
            self._violate_if_ghost(self._blank_at, "a row changed {:.0f} ns after BLANK rose")

    def _violate_if_ghost(self, since: float, text: str) -> None:
        gap = self._circuit.now - since
        if gap < ROW_GUARD - 0.01 and self._circuit.check_timing:
            self._violate(f"ghost: {text.format(gap)}; it needs {ROW_GUARD} ns")

    def _watch(self) -> None:
        left = STUCK - (self._clock(self._circuit.now) - self._row_since)
        self._watching = bool(self._on) and left > 0
        if self._watching:
            self._circuit.at(self._circuit.now + max(left, SECOND / 1000), self._watch)
        elif self._on:
            self._violate(f"row {self._on[0]} is stuck: it has been on for {STUCK / SECOND:g} s")

    def _watch_light(self) -> None:
        """A decoder has to rest on some row, so that row is stuck only if it goes on being lit."""
        lit_for = self._clock(self._circuit.now) - self._first_light
        self._watching = bool(self._lit_share()) and 0 <= lit_for < STUCK
        if self._watching:
            wait = min(STUCK - lit_for, STUCK / 10)
            self._circuit.at(self._circuit.now + max(wait, SECOND / 1000), self._watch_light)
        elif self._lit_share() and lit_for >= STUCK:
            self._violate(f"row {self._on[0]} is stuck: it has been lit for {STUCK / SECOND:g} s")


def _height(rows: int, address_lines: int, height: int | None) -> int:
    """The number of rows of LEDs on a board with so many row switches or lines to a decoder."""
    if rows and address_lines:
        raise ValueError("a TLC59281Matrix has rows or a row_address, not both")
    if address_lines > 4:
        raise ValueError(f"row_address must be 1 to 4 GPIOs, not {address_lines}")
    fitting = range(1, 2**address_lines + 1) if address_lines else [rows or 1]
    if height is None:
        return fitting[-1]
    if height not in fitting:
        allowed = f"from 1 to {fitting[-1]}" if address_lines else fitting[0]
        raise ValueError(f"height must be {allowed} with these pins, not {height!r}")
    return height
