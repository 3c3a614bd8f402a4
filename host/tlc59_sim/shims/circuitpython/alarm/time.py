"""CircuitPython's `alarm.time`."""

from tlc59_sim.shims import clock


class TimeAlarm:
    def __init__(self, *, monotonic_time: float | None = None, epoch_time: int | None = None):
        if (monotonic_time is None) == (epoch_time is None):
            raise ValueError("Supply one of monotonic_time or epoch_time")
        if monotonic_time is None:
            raise NotImplementedError("the simulator lacks a calendar: give monotonic_time")
        if monotonic_time < clock.monotonic():
            raise ValueError("Time is in the past.")
        self.monotonic_time = monotonic_time
