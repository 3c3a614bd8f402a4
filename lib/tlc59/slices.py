"""Storing to a slice of a driver."""

from .checks import check, check_buffer, integer

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

    from .checks import Levels


def slice_storer(leds: "Any") -> "Callable[[range, object], None]":
    """Return a function that checks one level, or one for each of some channels, and stores all."""
    pack: Any = bytes  # from a list to a buffer of levels
    if leds._wide:
        from .loops import quickest_loops

        pack = quickest_loops("slices").to_words

    def as_levels(values: "Any", count: int) -> "Levels":
        if values.__class__ is not list:
            if integer(values) is not None:
                return pack([check("level", values, 0, leds.max_level)] * count)
            if values.__class__ is not tuple:  # This spares a tuple the time of an exception.
                try:
                    return check_buffer(values, leds._wide)
                except TypeError:
                    pass
            try:
                values = iter(values)
            except TypeError:
                text = "a slice takes an integer from 0 to %d, or one for each channel, not %r"
                raise TypeError(text % (leds.max_level, values)) from None
            values = list(values)
        try:
            return pack(values)
        except (TypeError, ValueError, OverflowError):
            # The slow way names the bad level, and takes any type of integer.
            return pack([check("level", value, 0, leds.max_level) for value in values])

    def store(channels: range, values: object) -> None:
        count = len(channels)
        levels = as_levels(values, count)
        leds._check_levels(levels)
        if len(levels) != count:
            raise ValueError("the slice takes %d values, not %d" % (count, len(levels)))
        if channels.step == 1:
            leds._put(channels.start, levels, 0, count)
        else:
            for i in range(count):
                leds._store(channels[i], levels[i])

    return store
