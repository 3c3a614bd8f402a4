"""A CircuitPython bus that is busy: taking its lock in spite of Ctrl-C, or saying who has it."""

import time

from micropython import const

from ...checks import RUNTIME

if False:  # for type checkers: CircuitPython has no typing module
    from collections.abc import Callable
    from typing import Any

_EBUSY = const(16)

# These come to two seconds, as under Blinka another thread may be in a long transfer.
# CircuitPython rounds such a pause down and gives up sooner, but it has no threads to wait for.
_TRIES = const(20_000)
_PAUSE_SECONDS = 0.0001


def take_lock(bus: "Any", try_lock: "Callable[[], bool]", kind: str) -> None:
    """Take a bus's lock, or raise without it.

    CircuitPython delivers Ctrl-C at a jump, and after each call of a method. So `bus.try_lock()`
    could raise with the lock taken and its result lost, while a call of the bound method cannot.
    The caller must likewise have no jump or method call between this and its own `try`.

    Args:
        bus: An I2C or SPI bus.
        try_lock: `bus.try_lock`, bound in advance, as binding takes heap.
        kind: "I2C" or "SPI", for the error's message.

    Raises:
        OSError: Something else kept the lock for two seconds.
    """
    locked = False
    tries = _TRIES
    try:
        while tries:
            locked = try_lock()
            if locked:
                return
            time.sleep(_PAUSE_SECONDS)
            tries -= 1
    except BaseException:
        if locked:
            bus.unlock()
        raise
    raise OSError(_EBUSY, "the %s bus stays locked: call its unlock() after each try_lock()" % kind)


def busy_error(error: Exception, address: int) -> Exception:
    """The error for an I2C transfer that got EBUSY: from `take_lock`, or else from Linux."""
    if RUNTIME != "cpython" or "stays locked" in str(error):
        return error
    text = "a kernel driver owns address 0x%x: remove its overlay, or use another address"
    return OSError(_EBUSY, text % address)
