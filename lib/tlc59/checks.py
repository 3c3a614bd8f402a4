"""The checks that arguments go through. Each returns its argument as a plain Python value."""

import sys
from array import array

if False:  # for type checkers: a board has no typing module
    from typing import Any, TypeAlias

    Levels: TypeAlias = Any  # a buffer of unsigned integers; or a list, where there is no viper

_ROUNDING = 1e-4  # what a board's floats can lose over the steps of a fade
_CPYTHON = sys.implementation.name == "cpython"
_BUFFERS = bytes, bytearray, array, memoryview
_NO_INTEGERS = float, tuple, list
_SIGNED: "Any" = array("b"), array("h")


def integer(value: "Any") -> "int | None":
    """The value of anything that acts like an integer, or else None."""
    if value.__class__ in _NO_INTEGERS:  # an exception is slow on a board
        return None
    try:
        return int(value | 0)
    except TypeError:
        pass
    try:
        return int(value.__index__())
    except (AttributeError, TypeError):
        return None


def check(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    number = value if value.__class__ is int else integer(value)
    if number is None or not low <= number <= high:
        error = TypeError if number is None else error
        name += " must be an integer from %d to %d, not " % (low, high)
        raise error(name + repr(value))
    return number


def check_index(index: object, count: int, name: str = "index") -> int:
    """Return `index` counted from the start, as a list would take it."""
    return check(name, index, -count, count - 1, IndexError) % count


def check_real(name: str, value: "Any", low: float = 0, high: float = 1.0) -> float:
    """A number that misses an end of the range by rounding counts as that end."""
    real = value if value.__class__ is float else _real(value)
    if real is not None and low - _ROUNDING < real < high + _ROUNDING:
        return low if real < low + _ROUNDING else high if real > high - _ROUNDING else real
    name += " must be a number from %s to %s, not " % (low, high)
    raise (TypeError if real is None else ValueError)(name + repr(value))


def _real(value: "Any") -> "float | None":
    number = integer(value)
    try:
        return float(value + 0) if number is None else number
    except TypeError:
        return None


def as_levels(buffer: "Any", wide: bool) -> "Levels | None":
    """The items of a buffer of unsigned bytes, or of 16 bits if `wide`. None for anything else."""
    if _CPYTHON or buffer.__class__ not in _BUFFERS:  # on a board: a ulab array, or a FrameBuffer
        buffer = _view(buffer)
    if buffer is None or not _holds(buffer, wide):
        return None
    if _CPYTHON:  # whose buffers can have gaps and rows
        return array("H", buffer.tobytes()).tolist() if wide else buffer.tobytes()
    return buffer


def _view(buffer: "Any") -> "memoryview | None":
    try:
        return None if buffer.__class__ is str else memoryview(buffer)
    except TypeError:
        return None


def _holds(buffer: "Any", wide: bool) -> bool:
    if _CPYTHON:
        return buffer.format.lstrip("@=<") in (("H",) if wide else ("B", "?"))
    try:  # A board cannot name a buffer's type, but it orders only unsigned items of one size.
        return _SIGNED[wide] <= buffer
    except NotImplementedError:
        return False


def check_buffer(buffer: object, wide: bool) -> "Levels":
    levels = as_levels(buffer, wide)
    if levels is None:
        kind = '16-bit items, such as an array("H")' if wide else "bytes"
        raise TypeError(f"load() takes a buffer of unsigned {kind}, not this {type(buffer)}")
    return levels


def check_length(needed: int, given: int) -> None:
    if given != needed:
        raise ValueError(f"the slice takes {needed} values, not {given}")
