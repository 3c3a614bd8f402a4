"""Short waits, which each runtime has in a form of its own."""

import time

from ..checks import RUNTIME

if RUNTIME == "circuitpython":
    from microcontroller import delay_us


def sleep_us(microseconds: int) -> None:
    """Wait for at least this long."""
    if RUNTIME == "circuitpython":
        delay_us(microseconds)  # There, time.sleep() rounds to milliseconds.
    elif hasattr(time, "sleep_us"):
        time.sleep_us(microseconds)
    else:
        time.sleep(microseconds / 1e6)
