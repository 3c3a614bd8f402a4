"""Of CircuitPython's `alarm`, only light sleep on a time: no pin alarms, and no deep sleep."""

from tlc59_sim.shims import clock

from .time import TimeAlarm

wake_alarm: TimeAlarm | None = None


def light_sleep_until_alarms(first: TimeAlarm, *others: TimeAlarm) -> TimeAlarm:
    """It is a plain sleep: PWM and PIO run on, and no power is measured."""
    global wake_alarm
    if others:
        raise ValueError("Only one alarm.time alarm can be set.")
    clock.sleep(max(0, first.monotonic_time - clock.monotonic()))
    wake_alarm = first
    return first
