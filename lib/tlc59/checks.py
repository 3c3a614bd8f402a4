"""The checks that arguments go through. Each returns its argument as a plain Python value.

Only the usual case is here. convert.py has values of other types, such as NumPy's.
"""

import sys
from array import array

if False:  # for type checkers: a board has no typing module
    from typing import Any

    Levels = Any  # a buffer of unsigned integers; or a list, on CPython

RUNTIME = sys.implementation.name  # "micropython", "circuitpython" or "cpython"

# Only Ctrl-C can interrupt a program there, so a feature may load at its first use. Anywhere else,
# a constructor loads all that a handler or a thread may call, as an import is not safe in those.
NO_HANDLERS_OR_THREADS = RUNTIME == "circuitpython"

if not NO_HANDLERS_OR_THREADS:
    from .convert import integer  # noqa: F401

_ROUNDING = 1e-4  # what a board's floats can lose over the steps of a fade
_INTEGER_RULE = "%s must be an integer from %d to %d, not %r"
_INTEGERS = int, bool
_REALS = float, int
_BUFFERS = bytes, bytearray, array, memoryview
_EMPTY_SIGNED: "Any" = array("b"), array("h")


def is_micropython() -> bool:
    """Whether this is MicroPython, or the simulator as it plays a MicroPython board."""
    return RUNTIME == "micropython" or hasattr(sys.modules.get("machine"), "_tlc59_sim")


def conversions() -> "Any":
    """Return convert.py. If there is no room to load it, raise the TypeError that it might have."""
    try:
        return sys.modules.get("tlc59.convert") or __import__("tlc59.convert", None, None, ("",))
    except (ImportError, MemoryError):
        raise TypeError from None


def check(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    """Return `value` as an int from `low` to `high`. If it is out of range, raise `error`."""
    # One more local variable would make MicroPython search the heap for this call's frame.
    if value.__class__ not in _INTEGERS:
        value = conversions().integer(value, value)
        if value.__class__ is not int:
            raise TypeError(_INTEGER_RULE % (name, low, high, value))
    if low <= value <= high:
        return value | 0
    raise error(_INTEGER_RULE % (name, low, high, value))


def check_index(index: object, count: int, name: str = "index") -> int:
    """Return `index` counted from the start, as a list of `count` items would take it."""
    return check(name, index, -count, count - 1, IndexError) % count


def check_real(name: str, value: "Any", low: float = 0, high: float = 1.0) -> float:
    """Return `value` as a number from `low` to `high`. One that rounding has moved is that end."""
    plain = value if value.__class__ in _REALS else conversions().real(value)
    # On a board, `_ROUNDING` is too small to change a large number, so each end counts as within.
    if plain is None or not low - _ROUNDING <= plain <= high + _ROUNDING:
        error = TypeError if plain is None else ValueError
        raise error("%s must be a number from %s to %s, not %r" % (name, low, high, value))
    if plain < low + _ROUNDING:
        return low
    return high if plain > high - _ROUNDING else plain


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
    return conversions().check_buffer(buffer, wide)
