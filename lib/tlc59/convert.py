"""Turning what is not a plain number or buffer into one: NumPy's, say, or what a slice is given."""

import sys
from array import array

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

if sys.implementation.name == "cpython":
    from .cpython import copy_of_items

_NOT_INTEGERS = float, tuple, list, array, bytes, bytearray


def integer(value: "Any", otherwise: "Any" = None) -> "Any":
    """Return the value of anything that acts like an integer, such as NumPy's, or `otherwise`."""
    if value.__class__ in _NOT_INTEGERS:  # This spares a board the time of two exceptions.
        return otherwise
    try:
        plain = value | 0
        if plain.__class__ is not int:
            try:
                len(plain)  # An array of ulab's has `|` too, and no `__len__` to look for.
                return otherwise
            except TypeError:
                pass
        return int(plain)
    except TypeError:
        pass
    try:
        return int(value.__index__())
    except (AttributeError, TypeError):
        return otherwise


def real(value: "Any") -> float | None:
    """Return the value of anything that acts like a number. Otherwise None."""
    plain = integer(value)
    try:
        # The addition refuses a string, which float() would parse.
        return float(value + 0) if plain is None else plain
    except TypeError:
        return None


def unsigned_items(buffer: "Any", wide: bool) -> "Any":
    """Return a buffer's unsigned bytes, or its unsigned 16-bit items if `wide`. Otherwise None."""
    try:
        if sys.implementation.name == "cpython":
            return copy_of_items(buffer, wide)
        levels: Any = memoryview(buffer)  # On a board, a string is a buffer too.
        # `checks.check_buffer` says what this comparison tells.
        if buffer.__class__ is not str and array("h" if wide else "b") <= levels:
            return levels
    except (TypeError, NotImplementedError):
        pass
    return None


def check_buffer(buffer: object, wide: bool) -> "Any":
    """Finish `checks.check_buffer`."""
    levels = unsigned_items(buffer, wide)
    if levels is None:
        kind = '16-bit items, such as an array("H")' if wide else "bytes"
        raise TypeError("load() takes a buffer of unsigned %s, not this %s" % (kind, type(buffer)))
    return levels


def widened(buffer: object) -> object:
    """Return unsigned bytes as 16-bit items, and anything else as it is."""
    levels = unsigned_items(buffer, False)
    return buffer if levels is None else array("H", list(levels))


def slice_storer(leds: "Any", check: "Callable[..., int]") -> "Callable[[range, object], None]":
    """Return a function that checks one level, or one for each of some channels, and stores all."""
    pack: Any = bytes  # from a list to a buffer of levels
    if leds._wide:
        from .loops import quickest_loops

        pack = quickest_loops("slices").to_words

    def list_or_buffer(values: "Any", count: int) -> "Any":
        if integer(values) is not None:
            return [check("level", values, 0, leds.max_level)] * count
        levels = unsigned_items(values, leds._wide)
        if levels is not None:
            return levels
        try:
            values = iter(values)
        except TypeError:
            text = "a slice takes an integer from 0 to %d, or one for each channel, not %r"
            raise TypeError(text % (leds.max_level, values)) from None
        return list(values)

    def store(channels: range, values: "Any") -> None:
        count = len(channels)
        levels = values if values.__class__ is list else list_or_buffer(values, count)
        if levels.__class__ is list:
            try:
                levels = pack(levels)
            except (TypeError, ValueError, OverflowError):
                # The slow way names the bad level, and takes any type of integer.
                values, levels = levels, []
                for value in values:
                    levels.append(check("level", value, 0, leds.max_level))
                levels = pack(levels)
        leds._check_levels(levels)
        if len(levels) != count:
            raise ValueError("the slice takes %d values, not %d" % (count, len(levels)))
        if channels.step == 1:
            leds._put(channels.start, levels, 0, count)
        else:
            for i in range(count):
                leds._store(channels[i], levels[i])

    return store
