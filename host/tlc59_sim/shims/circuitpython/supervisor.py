"""Of CircuitPython's `supervisor`, only the clock: there is no `runtime`, and no `reload`."""

from tlc59_sim.shims import clock

_PERIOD = 1 << 29
_FIRST_WRAP = 65_536  # The firmware wraps this soon after power-up, so that mistakes show.


def ticks_ms() -> int:
    return (clock.monotonic_ns() // 1_000_000 - _FIRST_WRAP) % _PERIOD
