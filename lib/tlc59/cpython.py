"""What only CPython needs. A board never loads this."""

import sys

if False:  # for type checkers
    from collections.abc import Callable
    from typing import Any


def wait_for_other_threads(done: "Callable[[], bool]") -> None:
    """Give other threads up to a second to make `done()` true, as they end with the process."""
    threading = sys.modules.get("threading")
    if threading and threading.active_count() > 1:
        for _ in range(1000):
            if done():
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
