"""What only CPython needs. A board never loads this."""

import sys
from array import array

if False:  # for type checkers
    from collections.abc import Callable
    from typing import Any


def flat_copy(buffer: "Any", wide: bool) -> "bytes | list[int] | None":
    """Do `checks.unsigned_items`. It copies, as a buffer can have gaps and several dimensions."""
    try:
        view = memoryview(buffer)
    except TypeError:
        return None
    item = view.format.lstrip("@=<")
    if wide:
        return array("H", view.tobytes()).tolist() if item == "H" else None
    return view.tobytes() if item in ("B", "?") else None


def wait_for_other_threads(done: "Callable[[], bool]") -> None:
    """Give other threads up to a second to make `done()` true, as they end with the process."""
    threading = sys.modules.get("threading")
    if threading and threading.active_count() > 1:
        for _ in range(1000):
            if done():
                return
            threading.Event().wait(0.001)
