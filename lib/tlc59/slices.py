"""Storing to a slice of a driver."""

from .checks import check
from .unusual import check_length, integer, unsigned_items

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

    from .checks import Levels


class Slices:
    """A driver makes one of these when it is first given a slice."""

    def __init__(self, leds: "Any") -> None:
        self._leds = leds
        self._pack: Callable[[list[Any]], Levels] = bytes  # from a list to a buffer of levels
        if leds._wide:
            from .loops import load_loops

            self._pack = load_loops("slices").to_words

    def store(self, channels: range, values: object) -> None:
        """Check one level, or one for each of `channels`, and then store them all."""
        count = len(channels)
        levels = self._as_levels(values, count, self._leds.max_level)
        self._leds._check_levels(levels)
        check_length(count, len(levels))
        if channels.step == 1:
            self._leds._put(channels.start, levels, 0, count)
        else:
            self._store_each(channels, levels)

    def _store_each(self, channels: range, levels: "Levels") -> None:
        for channel, level in zip(channels, levels):
            self._leds._store(channel, level)

    def _as_levels(self, values: "Any", count: int, max_level: int) -> "Levels":
        if values.__class__ is not list:
            if integer(values) is not None:
                return self._pack([check("level", values, 0, max_level)] * count)
            levels = unsigned_items(values, self._leds._wide)
            if levels is not None:
                return levels
            try:
                values = iter(values)
            except TypeError:
                text = "a slice takes an integer from 0 to %d, or one for each channel, not %r"
                raise TypeError(text % (max_level, values)) from None
            values = list(values)
        try:
            return self._pack(values)
        except (TypeError, ValueError, OverflowError):
            # The slow way names the bad level, and takes any type of integer.
            return self._pack([check("level", value, 0, max_level) for value in values])
