"""The checks that arguments go through. Each returns its argument as a plain Python value.

Only the usual case is here. unusual.py loads if a value is of another type, such as NumPy's.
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
    if value.__class__ not in _INTEGERS:
        value = unusual(TypeError).check_integer(name, value, low, high)
    if low <= value <= high:
        return value | 0
    raise error("%s must be an integer from %d to %d, not %r" % (name, low, high, value))


def check_index(index: object, count: int, name: str = "index") -> int:
    """Return `index` counted from the start, as a list of `count` items would take it."""
    return check(name, index, -count, count - 1, IndexError) % count


def check_real(name: str, value: "Any", low: float = 0, high: float = 1.0) -> float:
    """Return `value` as a number from `low` to `high`. One that rounding has moved is that end."""
    if value.__class__ not in _REALS:
        value = unusual(TypeError).check_number(name, value, low, high)
    if not low - _ROUNDING < value < high + _ROUNDING:
        raise ValueError("%s must be a number from %s to %s, not %r" % (name, low, high, value))
    if value < low + _ROUNDING:
        return low
    return high if value > high - _ROUNDING else value


def check_buffer(buffer: object, wide: bool) -> "Levels":
    """Return a buffer's unsigned bytes, or its unsigned 16-bit items if `wide`, with no heap."""
    if RUNTIME != "cpython" and buffer.__class__ in _BUFFERS:
        # A board's buffers do not tell their type. But an array can be compared with one only if
        # its items are unsigned and of the array's own size. An empty array is never the greater.
        try:
            if _EMPTY_SIGNED[wide] <= buffer:
                return buffer
        except NotImplementedError:
            pass
    return unusual(TypeError).check_buffer(buffer, wide)
