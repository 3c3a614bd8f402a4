"""The rest of checks.py: values of the wrong type, or that only act like numbers and buffers."""

import sys
from array import array

if False:  # for type checkers: a board has no typing module
    from typing import Any

_NOT_INTEGERS = float, tuple, list, array, bytes, bytearray
_EMPTY_SIGNED: "Any" = array("b"), array("h")
_IS_BOARD = sys.implementation.name != "cpython"


def integer(value: "Any") -> int | None:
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


def check_integer(name: str, value: object, low: int, high: int) -> int:
    """Return `integer(value)`, or raise the TypeError of `checks.check`."""
    number = integer(value)
    if number is None:
        raise TypeError("%s must be an integer from %d to %d, not %r" % (name, low, high, value))
    return number


def check_number(name: str, value: "Any", low: float, high: float) -> float:
    """Return the value of anything that acts like a number, or raise `check_real`'s TypeError."""
    number = integer(value)
    try:
        # The addition refuses a string, which float() would parse.
        return float(value + 0) if number is None else number
    except TypeError:
        text = "%s must be a number from %s to %s, not %r"
        raise TypeError(text % (name, low, high, value)) from None


def check_buffer(buffer: object, wide: bool) -> "Any":
    """Finish `checks.check_buffer`."""
    levels = unsigned_items(buffer, wide)
    if levels is None:
        kind = '16-bit items, such as an array("H")' if wide else "bytes"
        raise TypeError(f"load() takes a buffer of unsigned {kind}, not this {type(buffer)}")
    return levels


def widened(buffer: object) -> object:
    """Return unsigned bytes as 16-bit items, and anything else as it is."""
    levels = unsigned_items(buffer, False)
    return buffer if levels is None else array("H", list(levels))


def unsigned_items(buffer: "Any", wide: bool) -> "Any":
    """Return a buffer's unsigned bytes, or its unsigned 16-bit items if `wide`. Otherwise None."""
    if buffer.__class__ is str:  # On a board, a string is a buffer.
        return None
    try:
        view: Any = memoryview(buffer)
        if _IS_BOARD:
            return view if _EMPTY_SIGNED[wide] <= view else None  # checks.py says why.
    except (TypeError, NotImplementedError):
        return None
    # CPython's are copied, since they can have gaps and several dimensions.
    item = view.format.lstrip("@=<")
    if wide:
        return array("H", view.tobytes()).tolist() if item == "H" else None
    return view.tobytes() if item in ("B", "?") else None


def check_length(needed: int, given: int) -> None:
    """Refuse to store `given` values to a slice of another length."""
    if given != needed:
        raise ValueError(f"the slice takes {needed} values, not {given}")


def check_methods(thing: object, methods: str, rule: str) -> None:
    """Raise TypeError, starting with `rule`, if a stand-in for a pin or a bus lacks a method."""
    for method in methods.split():
        if not hasattr(thing, method):
            raise TypeError("%s, not %r: it has no %s()" % (rule, thing, method))


def _has_length(value: "Any") -> bool:
    """On a board, a type that is written in C has no `__len__` to look for."""
    try:
        len(value)
    except TypeError:
        return False
    return True
