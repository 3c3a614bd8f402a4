"""Waiting for hardware, but never for ever."""

from micropython import const

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable

_GRACE = const(50_000)  # in microseconds
_ETIMEDOUT = const(110)


def wait_while(busy: "Callable[[], object]", microseconds: int, what: str) -> None:
    """Poll `busy()` until it is false. This takes no heap, and works with interrupts off.

    It counts polls rather than reading a clock, which each runtime has in a form of its own. A poll
    takes a microsecond or more, and often ten. It slows down with the system clock, as PIO does.

    Args:
        busy: Bind a method in advance, as binding takes heap.
        microseconds: The longest that the hardware should take.
        what: The hardware, for the error's message.

    Raises:
        OSError: It is still busy after twice that time and 50 ms more, at the least.
    """
    for _ in range(2 * microseconds + _GRACE):
        if not busy():
            return
    raise OSError(_ETIMEDOUT, what + " has stopped: call restore() to start it again")
