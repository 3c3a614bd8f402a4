"""Storing levels by `leds[channel] = level`, where the package cannot reach the driver's buffer."""

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from .checks import Levels


class ThroughSetitem:
    """A canvas's `store` and `put`, for a driver whose `__setitem__` must see each level."""

    def __init__(self, leds: "Any") -> None:
        self._leds = leds

    def store(self, channel: int, level: int) -> None:
        """Store one level, without showing it."""
        auto_write = self._leds.auto_write
        try:
            self._leds.auto_write = False
            self._leds[channel] = level
        finally:
            self._leds.auto_write = auto_write

    def put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        """Store `levels[first : first + count]` from channel `start`, without showing them."""
        leds = self._leds
        auto_write = leds.auto_write
        try:
            leds.auto_write = False
            for i in range(count):
                leds[start + i] = levels[first + i]
        finally:
            leds.auto_write = auto_write
