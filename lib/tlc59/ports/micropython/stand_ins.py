"""Pins that only act like a `machine.Pin`, such as a port expander's."""

from ...unusual import check_methods

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any


def writer_and_reader(io: "Any") -> "tuple[Any, Any]":
    """Return the functions that set and get its level, or raise TypeError if it is no pin."""
    methods = "init" if callable(io) else "init value"
    check_methods(io, methods, "a pin must be a number or like a Pin")
    read = io.value if callable(getattr(io, "value", None)) else io
    return io if callable(io) else io.value, read
