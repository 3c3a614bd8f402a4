"""The checks that arguments go through. Each returns its argument as a plain Python value."""

from array import array

if False:  # for type checkers: a board has no typing module
    from typing import Any

_ROUNDING = 1e-4  # what a board's floats can lose over the steps of a fade
_NOT_INTEGERS = float, tuple, list, array, bytes, bytearray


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
