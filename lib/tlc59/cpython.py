"""What only CPython needs. A board never loads this."""

import sys
from array import array

if False:  # for type checkers
    from typing import Any


def copy_of_items(buffer: "Any", wide: bool) -> "bytes | list[int]":
    """Return a buffer's unsigned bytes, or its unsigned 16-bit items if `wide`, or raise TypeError.

    They are copied, since a buffer here can have gaps and several dimensions.
    """
    view = memoryview(buffer)
    if view.format.lstrip("@=<") not in (("H",) if wide else ("B", "?")):
        raise TypeError
    return array("H", view.tobytes()).tolist() if wide else view.tobytes()


def wait_until_released(leds: "Any") -> None:
    """Give a thread that has the bus's turn a second to go dark, as it ends with the process."""
    threading = sys.modules.get("threading")
    if threading and threading.active_count() > 1:
        for _ in range(1000):
            if leds._released:
                return
            threading.Event().wait(0.001)


class FixedBytes(bytearray):
    """A bytearray whose length cannot change. Unlike a memoryview, it takes a list for a slice."""

    def __init__(self, size: "Any") -> None:
        super().__init__(size)
        self._view = memoryview(self)  # CPython resizes no bytearray while there is a view of it.

    def __setitem__(self, index: "Any", value: "Any") -> None:
        try:
            super().__setitem__(index, value)
        except BufferError:
            raise ValueError(f"buffer must keep its {len(self)} bytes") from None

    def __reduce_ex__(self, _: "Any") -> "Any":
        return bytearray, (bytes(self),)  # A view cannot be copied, so a copy is a plain bytearray.
