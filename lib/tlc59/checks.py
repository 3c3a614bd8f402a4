"""The checks that arguments go through. Each returns its argument as a plain Python value."""

import sys
from array import array

if False:  # for type checkers: a board has no typing module
    from typing import Any, TypeAlias

    Levels: TypeAlias = Any  # a buffer of unsigned integers; or a list, where there is no viper

RUNTIME = sys.implementation.name  # "micropython", "circuitpython" or "cpython"

_ROUNDING = 1e-4  # what a board's floats can lose over the steps of a fade
_NOT_INTEGERS = float, tuple, list, array, bytes, bytearray
_PLAIN_BUFFERS = bytes, bytearray, array, memoryview
_SIGNED_BYTES: "Any" = array("b")
_SIGNED_WORDS: "Any" = array("h")


def integer(value: "Any") -> "int | None":
    """Return the value of anything that acts like an integer, such as a bool. Otherwise None."""
    if value.__class__ in _NOT_INTEGERS:  # This spares a board the time of two exceptions.
        return None
    try:
        number = value | 0
        if number.__class__ is int:
            return number
        return None if _has_length(number) else int(number)  # An array of ulab's has `|` too.
    except TypeError:
        pass
    try:
        return int(value.__index__())
    except (AttributeError, TypeError):
        return None


def check(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    """Return `value` as an int from `low` to `high`.

    Raises:
        TypeError: It is not an integer.
        ValueError: It is out of range. `error` gives another class to raise.
    """
    number = value if value.__class__ is int else integer(value)
    if number is None or not low <= number <= high:
        error = TypeError if number is None else error
        name += " must be an integer from %d to %d, not " % (low, high)
        raise error(name + repr(value))
    return number


def check_index(index: object, count: int, name: str = "index") -> int:
    """Return `index` counted from the start, as a list of `count` items would take it."""
    return check(name, index, -count, count - 1, IndexError) % count


def check_real(name: str, value: "Any", low: float = 0, high: float = 1.0) -> float:
    """Return `value` as a number from `low` to `high`.

    A number that misses an end of the range only by rounding counts as that end.

    Raises:
        TypeError: It is not a number.
        ValueError: It is out of range.
    """
    real = value if value.__class__ is float else _real(value)
    if real is None or not low - _ROUNDING < real < high + _ROUNDING:
        error = TypeError if real is None else ValueError
        name += " must be a number from %s to %s, not " % (low, high)
        raise error(name + repr(value))
    if real < low + _ROUNDING:
        return low
    if real > high - _ROUNDING:
        return high
    return real


def check_length(needed: int, given: int) -> None:
    """Refuse to store `given` values to a slice of another length."""
    if given != needed:
        raise ValueError(f"the slice takes {needed} values, not {given}")


def check_methods(thing: object, methods: str, rule: str) -> None:
    """Raise TypeError, starting with `rule`, if a stand-in for a pin or a bus lacks a method."""
    for method in methods.split():
        if not hasattr(thing, method):
            raise TypeError("%s, not %r: it has no %s()" % (rule, thing, method))


def check_buffer(buffer: object, wide: bool, bytes_too: bool = False) -> "Levels":
    """Return `unsigned_items()`, or raise the TypeError of `load()`.

    With `bytes_too`, bytes are taken even if `wide`, and are copied to 16-bit items.
    """
    levels = unsigned_items(buffer, wide)
    if levels is not None:
        return levels
    if wide and bytes_too:
        return array("H", list(check_buffer(buffer, False)))
    kind = '16-bit items, such as an array("H")' if wide else "bytes"
    raise TypeError(f"load() takes a buffer of unsigned {kind}, not this {type(buffer)}")


def unsigned_items(buffer: "Any", wide: bool) -> "Levels | None":
    """Return the items of a buffer of unsigned bytes, or of unsigned 16-bit items if `wide`.

    Return None for anything else. A board takes no heap for this, unless the buffer is of a type
    such as a ulab array or a FrameBuffer.
    """
    if RUNTIME == "cpython":
        from .cpython import flat_copy

        return flat_copy(buffer, wide)
    try:
        if buffer.__class__ not in _PLAIN_BUFFERS:
            if buffer.__class__ is str:  # On a board, a string is a buffer.
                return None
            buffer = memoryview(buffer)
        # A board's buffers do not tell their type. But an array can be compared with one only if
        # its items are unsigned and of the array's own size. An empty array is never the greater.
        return buffer if (_SIGNED_WORDS if wide else _SIGNED_BYTES) <= buffer else None
    except (TypeError, NotImplementedError):
        return None


def _has_length(value: "Any") -> bool:
    """On a board, a type that is written in C has no `__len__` to look for."""
    try:
        len(value)
    except TypeError:
        return False
    return True


def _real(value: "Any") -> "float | None":
    """Return the value of anything that acts like a number. Otherwise None."""
    number = integer(value)
    if number is not None:
        return number
    try:
        return float(value + 0)  # The addition refuses a string, which float() would parse.
    except TypeError:
        return None
