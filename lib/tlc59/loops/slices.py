"""The inner loop of a store to a slice of 16-bit levels."""

from array import array

if False:  # for type checkers: a board has no typing module
    from typing import Any


def to_words(values: "list[Any]") -> "array[int]":
    """Return a list as 16-bit items. Raise TypeError or ValueError unless all are such integers."""
    if values and (min(values) < 0 or max(values) > 0xFFFF):  # MicroPython's array would wrap.
        raise ValueError
    return array("H", values)
