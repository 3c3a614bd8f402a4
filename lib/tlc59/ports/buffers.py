"""Buffers of levels, which CPython and the boards' interpreters describe in different ways."""

from array import array

from .interpreter import CPYTHON, MICROPYTHON

if False:  # for type checkers: a board has no typing module
    from typing import Any, TypeAlias

    Levels: TypeAlias = Any  # a buffer of unsigned integers; or a list, where there is no viper

PACKS_ANY_BUFFER = not CPYTHON
"""Whether `pack_into("%ds", ...)` copies from any buffer. CPython's copies only from bytes."""

_PLAIN_BUFFERS = bytes, bytearray, array, memoryview
_SIGNED_BYTES: "Any" = array("b")
_SIGNED_WORDS: "Any" = array("h")


def unsigned_items(buffer: "Any", wide: bool) -> "Levels | None":
    """Return the items of a buffer of unsigned bytes, or of unsigned 16-bit items if `wide`.

    Return None for any other buffer, and for what is no buffer at all. A board takes no heap for
    this, unless the buffer is of a type such as a ulab array or a FrameBuffer.
    """
    if CPYTHON:
        return _unsigned_items_on_cpython(buffer, wide)
    if buffer.__class__ not in _PLAIN_BUFFERS:
        buffer = _view_of(buffer)
    empty = _SIGNED_WORDS if wide else _SIGNED_BYTES
    return buffer if buffer is not None and _is_unsigned_on_a_board(buffer, empty) else None


def check_buffer(buffer: object, wide: bool) -> "Levels":
    """Return `unsigned_items()`, or raise the TypeError of `load()`."""
    levels = unsigned_items(buffer, wide)
    if levels is None:
        kind = '16-bit items, such as an array("H")' if wide else "bytes"
        raise TypeError(f"load() takes a buffer of unsigned {kind}, not this {type(buffer)}")
    return levels


def halfwords(buffer: bytearray) -> "memoryview":
    """Return a view of `buffer` as 16-bit items, whose stores no handler can split."""
    if not MICROPYTHON:
        return memoryview(buffer).cast("H")
    import uctypes  # MicroPython's memoryview has no cast().

    layout = {"items": (uctypes.ARRAY, uctypes.UINT16 | len(buffer) // 2)}
    return uctypes.struct(uctypes.addressof(buffer), layout, uctypes.NATIVE).items


def _view_of(buffer: "Any") -> "memoryview | None":
    if buffer.__class__ is str:  # On a board, a string is a buffer.
        return None
    try:
        return memoryview(buffer)
    except TypeError:
        return None


def _unsigned_items_on_cpython(buffer: "Any", wide: bool) -> "Levels | None":
    """Return a flat copy, since CPython's buffers can have gaps and several dimensions."""
    view = _view_of(buffer)
    if view is None:
        return None
    item = view.format.lstrip("@=<")
    if wide:
        return array("H", view.tobytes()).tolist() if item == "H" else None
    return view.tobytes() if item in ("B", "?") else None


def _is_unsigned_on_a_board(buffer: "Any", empty: "Any") -> bool:
    """Find out whether a buffer's items are unsigned, and as big as those of the array `empty`.

    A board's buffers have no `format` or `typecode`. But an array can be compared with another
    only if that one's items are unsigned and of its own size. An empty array is never the greater.
    """
    try:
        return empty <= buffer
    except NotImplementedError:
        return False
