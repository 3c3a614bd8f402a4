"""What depends on the Python interpreter itself, whatever the board: its name and its threads."""

import sys

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable

CPYTHON = sys.implementation.name == "cpython"
MICROPYTHON = sys.implementation.name == "micropython"

NO_HANDLERS_OR_THREADS = sys.implementation.name == "circuitpython"
"""Whether nothing but Ctrl-C can interrupt a program."""

HELP_LISTS_INHERITED = CPYTHON
"""Whether `help()` lists the members that a class inherits, as well as its own."""

try:
    import _thread
except ImportError:
    _thread = None  # type: ignore[assignment]


def thread_id() -> int:
    """Return a number for the running thread, which is 0 on a runtime that has no threads."""
    return _thread.get_ident() if _thread else 0


def wait_for_other_threads(done: "Callable[[], bool]") -> None:
    """Give a program's other threads up to a second to make `done()` true.

    Only CPython needs this, as there a thread can be ended with the process.
    """
    threading = sys.modules.get("threading")
    if threading and threading.active_count() > 1:
        for _ in range(1000):
            if done():
                return
            threading.Event().wait(0.001)
