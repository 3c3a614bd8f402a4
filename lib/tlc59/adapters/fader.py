"""Fades that follow the clock, on any driver or bank.

`update()` may take no heap, so it uses no floats, and no integer of more than 30 bits. A position,
and a fade's progress, are whole numbers from 0 to `_WHOLE`. Each product or quotient that would be
too long is worked out in two halves.
"""

import time

from micropython import const

from ..checks import RUNTIME, check_index, check_real
from .canvas import canvas_of, new_levels

if RUNTIME == "circuitpython":
    from supervisor import ticks_ms as _ticks_ms
else:

    def _ticks_ms() -> int:
        return time.monotonic_ns() // 1_000_000


if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable, Iterator
    from typing import Any, SupportsIndex

_HALF_BITS = const(9)
_HALF_MASK = const((1 << _HALF_BITS) - 1)
_WHOLE = const(1 << 2 * _HALF_BITS)  # That is enough positions to reach each 16-bit level.

# The curve has the level at every 1,024th position, in 16ths, and is straight in between.
_SEGMENT_BITS = const(10)
_SEGMENT_MASK = const((1 << _SEGMENT_BITS) - 1)
_SEGMENTS = const(_WHOLE >> _SEGMENT_BITS)
_FRACTION_BITS = const(4)
_ROUNDING = const(1 << _FRACTION_BITS - 1)  # Each point has this added, so that a shift rounds.

# CircuitPython's ticks wrap here, after 6.2 days, and MicroPython's at twice this.
_TICKS_MASK = const((1 << 29) - 1)
_MOST_SECONDS = const(3 * 24 * 60 * 60)
_LONGEST_UPDATE = const(60_000)  # in ms. A handler may begin a fade after update() read the clock.


class Fader:
    """Fades outputs over time, in the finest steps that the chip has.

    A fade runs between positions, from 0 to 1, whose steps look even to the eye. Position 0 is
    dark. Any other, x, is `minimum + (1 - minimum) * x ** gamma` of full light.

    Args:
        leds: A driver of the package's, a one-file driver or a `Bank`. Or any other object that has
            `len()`, `max_level`, item reads and stores, `auto_write` and `show()`.
        gamma: From 0.1 to 5, where 1 is linear.
        minimum: The dimmest light of an output that is not dark, from 0 to 1.

    Raises:
        TypeError: An argument is of the wrong type.
        ValueError: An argument is out of range, or `leds` has been deinitialised.
    """

    def __init__(self, leds: "Any", *, gamma: float = 2.2, minimum: float = 0.0) -> None:
        self._canvas = canvas_of(leds)
        self._gamma = check_real("gamma", gamma, 0.1, 5.0)
        # The check takes anything under 0.0001 for 0, but that is six levels of a TLC59482.
        self._minimum = check_real("minimum", minimum) or max(float(minimum), 0)
        self._ticks_ms = getattr(time, "ticks_ms", _ticks_ms)
        points = [
            round(self._level_at(point / _SEGMENTS, self._minimum > 0) * (1 << _FRACTION_BITS))
            for point in range(_SEGMENTS + 1)
        ]
        # The last point is there twice, as the end of the segment that `_WHOLE` begins.
        self._curve = tuple(point + _ROUNDING for point in points + points[-1:])

        # A channel's fade is [timing, first position, distance, final level]. Its timing becomes
        # None as it ends. So update() never writes to this list, where a handler's fade() may.
        self._fades: list[Any] = [None] * len(leds)
        self._positions = [0] * len(leds)  # where update() last found each channel
        self._levels = new_levels(len(leds), True)  # what it last stored
        self._latest: object = None  # the timing of the last fade to begin
        self._ended: object = None  # what `_latest` was, when all fades had ended and been shown
        self._must_show = False
        self._busy = False

    def __repr__(self) -> str:
        return "Fader(%r)" % self._canvas.leds

    def fade(
        self,
        channels: "SupportsIndex | Iterable[SupportsIndex]",
        to: "float | Iterable[float]",
        seconds: float,
    ) -> None:
        """Start a fade from the present levels, in place of any that those channels have.

        This returns at once, and `update()` or `wait()` then moves the light.

        Args:
            channels: One channel, or several. A negative one counts from the end.
            to: The position to end at, from 0 to 1, or one for each channel.
            seconds: From 0 to 259,200, which is three days.

        Raises:
            TypeError: An argument is of the wrong type.
            IndexError: `channels` has one that the driver does not.
            ValueError: An argument is out of range, `to` has too many or too few positions, or the
                driver has been deinitialised.
        """
        leds, count = self._canvas.leds, len(self._fades)
        indices = [check_index(each, count, "channel") for each in _items(channels) or [channels]]
        targets = _items(to)
        ends = list(map(self._end_at, targets)) if targets else [self._end_at(to)] * len(indices)
        if len(ends) != len(indices):
            raise ValueError("to must have %d positions, not %d" % (len(indices), len(ends)))
        duration = round(1000 * check_real("seconds", seconds, 0, _MOST_SECONDS))
        self._canvas.check_open()

        timing = [0, duration]  # when it began and how long it takes, in ms
        was_busy, self._busy = self._busy, True  # A Timer must not move the levels meanwhile.
        try:
            plans: list[tuple[int, list[Any]]] = []
            for channel, (end, final) in zip(indices, ends):
                # If the level is still ours, our position is finer than the level could tell.
                level, start = leds[channel], self._positions[channel]
                if level != self._levels[channel]:
                    start = self._position_of(level)
                plans.append((level, [timing, start, end - start, final]))
            timing[0] = self._ticks_ms() & _TICKS_MASK
            for channel, (level, fade) in zip(indices, plans):
                self._levels[channel], self._positions[channel] = level, fade[1]
                self._fades[channel] = fade
        finally:
            self._latest = timing
            self._busy &= was_busy

    def update(self) -> bool:
        """Store the levels that are due by the clock, and show them in one frame.

        It takes no heap, and sends nothing unless a level has changed or a fade has ended. In a
        handler that has interrupted another call on this fader, it returns True at once.

        Returns:
            Whether any fade has further to go.

        Raises:
            OSError: The transfer failed. The next `update()` puts the light right.
            ValueError: The driver was deinitialised during a fade.
        """
        was_busy, self._busy = self._busy, True
        try:
            latest = self._latest
            if not was_busy and latest is not self._ended:
                self._canvas.check_open()
                is_moving = self._store_levels(self._ticks_ms() & _TICKS_MASK)
                if self._must_show:
                    self._canvas.leds.show()
                    self._must_show = False
                if not is_moving:
                    self._ended = latest
        finally:
            self._busy &= was_busy
        return was_busy or self._latest is not self._ended

    def wait(self) -> None:
        """Call `update()` every 5 ms, until all fades have ended. A handler must not call this.

        Raises:
            OSError: The transfer failed. Call `wait()` again to go on.
            ValueError: The driver was deinitialised during a fade.
        """
        while self.update():
            time.sleep(0.005)

    def _store_levels(self, now: int) -> bool:
        """Store each fade's level for that time, and return whether any has further to go."""
        leds, store = self._canvas.leds, self._canvas.store
        positions, levels = self._positions, self._levels
        curve = self._curve
        is_moving, last_timing = False, None
        channel = -1  # `enumerate` would take heap.
        for fade in self._fades:
            channel += 1
            if not (fade and fade[0]):
                continue
            timing, start, distance, final = fade
            if timing is not last_timing:
                last_timing, progress = timing, _progress(timing, now)
                upper, lower = progress >> _HALF_BITS, progress & _HALF_MASK
            position = start + (distance * upper + (distance * lower >> _HALF_BITS) >> _HALF_BITS)
            positions[channel] = position
            if progress == _WHOLE:
                self._must_show = True
                store(channel, final)
                levels[channel], fade[0] = final, None
                continue
            is_moving = True
            low = curve[position >> _SEGMENT_BITS]
            rise = curve[(position >> _SEGMENT_BITS) + 1] - low
            level = low + (rise * (position & _SEGMENT_MASK) >> _SEGMENT_BITS) >> _FRACTION_BITS
            # Neither rounding nor the minimum may take a level backwards, or beyond its end.
            last = levels[channel]
            if not (last <= level <= final or last >= level >= final):
                level = last if (level < last) == (last < final) else final
            if level != last or level != leds[channel]:  # The program may have stored another.
                self._must_show = True
                store(channel, level)
                levels[channel] = level
        return is_moving

    def _end_at(self, to: object) -> "tuple[int, int]":
        """Check a position of the user's. Return it as a whole number, and its exact level."""
        position = check_real("to", to)
        return round(position * _WHOLE), round(self._level_at(position, True)) if position else 0

    def _level_at(self, position: float, must_be_lit: bool) -> float:
        """Return the level, not yet rounded, of a position from 0 to 1, taking 0 as just lit."""
        top = self._canvas.leds.max_level
        level = top * (self._minimum + (1 - self._minimum) * position**self._gamma)
        # On an on/off chip, level 1 would make the dimmest position as bright as any.
        return max(level, 1) if must_be_lit and top > 1 else level

    def _position_of(self, level: int) -> int:
        """Return where the curve reaches a level, by a binary search."""
        curve, height = self._curve, (level << _FRACTION_BITS) + _ROUNDING
        if height <= curve[0]:
            return 0
        point, step = 0, _SEGMENTS
        while step > 1:
            step >>= 1
            if curve[point + step] < height:
                point += step
        rise = curve[point + 1] - curve[point]
        return (point << _SEGMENT_BITS) + (height - curve[point] << _SEGMENT_BITS) // rise


def _progress(timing: "list[int]", now: int) -> int:
    """Return how much of a fade's time has passed, from 0 to `_WHOLE`."""
    began, duration = timing
    elapsed = (now - began + _LONGEST_UPDATE & _TICKS_MASK) - _LONGEST_UPDATE
    if elapsed >= duration:
        return _WHOLE
    if elapsed <= 0:
        return 0
    while duration >> 30 - _HALF_BITS:  # Above 35 minutes, it is counted in longer units.
        elapsed, duration = elapsed >> 1, duration + 1 >> 1
    elapsed <<= _HALF_BITS
    return (elapsed // duration << _HALF_BITS) + (elapsed % duration << _HALF_BITS) // duration


def _items(values: "Any") -> "Iterator[Any] | None":
    """Return an iterator over the values, or None if this is just one value."""
    try:
        return iter(values)
    except TypeError:
        return None
