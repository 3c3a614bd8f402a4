"""The checks that arguments go through. Each returns its argument as a plain Python value."""

import sys
from array import array

if False:  # for type checkers: a board has no typing module
    from typing import Any

    Levels = Any  # a buffer of unsigned integers; or a list, on CPython

RUNTIME = sys.implementation.name  # "micropython", "circuitpython" or "cpython"

# Only Ctrl-C can interrupt a program there, so a feature may load at its first use. Anywhere else,
# a constructor loads all that a handler or a thread may call, as an import is not safe in those.
NO_HANDLERS_OR_THREADS = RUNTIME == "circuitpython"

if RUNTIME == "cpython":
    from .cpython import unsigned_items

_ROUNDING = 1e-4  # what a board's floats can lose over the steps of a fade
_INTEGERS = int, bool
_REALS = float, int
_NOT_INTEGERS = float, tuple, list, array, bytes, bytearray
_BUFFERS = bytes, bytearray, array, memoryview
_EMPTY_SIGNED: "Any" = array("b"), array("h")


def is_micropython() -> bool:
    """Whether this is MicroPython, or the simulator as it plays a MicroPython board."""
    return RUNTIME == "micropython" or hasattr(sys.modules.get("machine"), "_tlc59_sim")


def integer(value: "Any") -> int | None:
    """Return the value of anything that acts like an integer, such as NumPy's. Otherwise None."""
    if value.__class__ in _NOT_INTEGERS:  # This spares a board the time of two exceptions.
        return None
    try:
        number = value | 0
        # An array of ulab's or NumPy's has `|` too. On a board it has no `__len__` to look for.
        if number.__class__ is int or not _has_length(number):
            return int(number)
        return None
    except TypeError:
        pass
    try:
        return int(value.__index__())
    except (AttributeError, TypeError):
        return None


def _has_length(value: "Any") -> bool:
    try:
        len(value)
    except TypeError:
        return False
    return True


def check(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    """Return `value` as an int from `low` to `high`. If it is out of range, raise `error`."""
    if value.__class__ not in _INTEGERS:
        if integer(value) is None:
            error = TypeError
        else:
            value = integer(value)
    if error is not TypeError and low <= value <= high:
        return value | 0
    raise error("%s must be an integer from %d to %d, not %r" % (name, low, high, value))


def check_index(index: object, count: int, name: str = "index") -> int:
    """Return `index` counted from the start, as a list of `count` items would take it."""
    return check(name, index, -count, count - 1, IndexError) % count


def check_real(name: str, value: "Any", low: float = 0, high: float = 1.0) -> float:
    """Return `value` as a number from `low` to `high`. One that rounding has moved is that end."""
    error: Any = ValueError
    try:
        if value.__class__ not in _REALS:
            number = integer(value)
            # The addition refuses a string, which float() would parse.
            value = float(value + 0) if number is None else number
        if low - _ROUNDING < value < high + _ROUNDING:
            if value < low + _ROUNDING:
                return low
            return high if value > high - _ROUNDING else value
    except TypeError:
        error = TypeError
    raise error("%s must be a number from %s to %s, not %r" % (name, low, high, value))


def check_buffer(buffer: "Any", wide: bool, max_level: int = 0xFFFF) -> "Levels":
    """Return a buffer's unsigned bytes, or its unsigned 16-bit items if `wide`, with no heap.

    Bytes will do for wide levels if `max_level` fits one, as a subclass's may. That takes heap.
    """
    try:
        if RUNTIME == "cpython":
            return unsigned_items(buffer, wide)
        # A board's buffers do not tell their type. But an array can be compared with one only if
        # its items are unsigned and of the array's own size. An empty array is never the greater.
        if buffer.__class__ in _BUFFERS:
            if _EMPTY_SIGNED[wide] <= buffer:
                return buffer
        elif buffer.__class__ is not str and _EMPTY_SIGNED[wide] <= memoryview(buffer):
            return memoryview(buffer)
    except (TypeError, NotImplementedError):
        pass
    if wide and max_level < 256:
        return array("H", list(check_buffer(buffer, False)))
    kind = '16-bit items, such as an array("H")' if wide else "bytes"
    raise TypeError("load() takes a buffer of unsigned %s, not this %s" % (kind, type(buffer)))
