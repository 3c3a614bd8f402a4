"""The checks that arguments go through. Each returns its argument as a plain Python value.

Only the usual case is here. unusual.py loads if a value is wrong, or is of a type such as NumPy's.
"""

import sys
from array import array

if False:  # for type checkers: a board has no typing module
    from typing import Any

    Levels = Any  # a buffer of unsigned integers; or a list, on CPython

RUNTIME = sys.implementation.name  # "micropython", "circuitpython" or "cpython"

_ROUNDING = 1e-4  # what a board's floats can lose over the steps of a fade
_INTEGERS = int, bool
_REALS = float, int
_BUFFERS = bytes, bytearray, array, memoryview
_EMPTY_SIGNED: "Any" = array("b"), array("h")


def unusual(error: "type[Exception]") -> "Any":
    """Return unusual.py. If that cannot be loaded, raise `error` with no text."""
    try:
        return __import__("tlc59.unusual", None, None, ("integer",))
    except (ImportError, MemoryError):
        raise error from None


def check(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    """Return `value` as an int from `low` to `high`. If it is out of range, raise `error`."""
    is_plain = value.__class__ in _INTEGERS
    if is_plain and low <= value <= high:
        return value | 0
    return unusual(error if is_plain else TypeError).check(name, value, low, high, error)


def check_index(index: object, count: int, name: str = "index") -> int:
    """Return `index` counted from the start, as a list of `count` items would take it."""
    return check(name, index, -count, count - 1, IndexError) % count


def check_real(name: str, value: "Any", low: float = 0, high: float = 1.0) -> float:
    """Return `value` as a number from `low` to `high`. One that rounding has moved is that end."""
    is_plain = value.__class__ in _REALS
    if not (is_plain and low - _ROUNDING < value < high + _ROUNDING):
        slow_way = unusual(ValueError if is_plain else TypeError)
        value = slow_way.check_real(name, value, low, high, _ROUNDING)
    if value < low + _ROUNDING:
        return low
    return high if value > high - _ROUNDING else value


def check_buffer(buffer: object, wide: bool, bytes_too: bool = False) -> "Levels":
    """Return a buffer's unsigned bytes, or its unsigned 16-bit items if `wide`, with no heap."""
    if RUNTIME != "cpython" and buffer.__class__ in _BUFFERS:
        # A board's buffers do not tell their type. But an array can be compared with one only if
        # its items are unsigned and of the array's own size. An empty array is never the greater.
        try:
            if _EMPTY_SIGNED[wide] <= buffer:
                return buffer
        except NotImplementedError:
            pass
    return unusual(TypeError).check_buffer(buffer, wide, bytes_too)
