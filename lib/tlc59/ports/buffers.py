"""Views of buffers, which the runtimes make in different ways."""

from ..checks import RUNTIME


def halfwords(buffer: bytearray) -> "memoryview":
    """Return a view of `buffer` as 16-bit items, whose stores no handler can split."""
    if RUNTIME != "micropython":
        return memoryview(buffer).cast("H")
    import uctypes  # MicroPython's memoryview has no cast().

    layout = {"items": (uctypes.ARRAY, uctypes.UINT16 | len(buffer) // 2)}
    return uctypes.struct(uctypes.addressof(buffer), layout, uctypes.NATIVE).items
