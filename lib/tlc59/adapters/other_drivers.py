"""Drivers whose buffer is out of reach: a one-file driver, a user's own, or a user's subclass."""

from ..checks import check, check_real

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..checks import Levels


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


class Guest(ThroughSetitem):
    """Stands for a driver from outside the package, with the members that the adapters use of ours.

    That driver needs `len()`, `max_level`, item stores, `auto_write` and `show()`. If it has item
    reads, `brightness`, `current_ma`, `restore()` or `deinit()`, those are used too.
    """

    _canvas = None
    _store = __setitem__ = _chip_setitem = ThroughSetitem.store
    _put = ThroughSetitem.put

    def __init__(self, leds: "Any") -> None:
        for name in "max_level", "auto_write", "show":
            if not hasattr(leds, name):
                raise TypeError("leds must be a driver, not %r: it has no %s" % (leds, name))
        self.max_level = check("max_level", leds.max_level, 1, 0xFFFF)
        super().__init__(leds)
        self._count = len(leds)
        self._wide = self.max_level > 255
        self.show = leds.show
        self.restore = getattr(leds, "restore", leds.show)
        self.deinit = getattr(leds, "deinit", self._go_dark)

    def __repr__(self) -> str:
        return repr(self._leds)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, channel: int) -> "Any":
        return self._leds[channel]

    @property
    def brightness(self) -> float:
        """The driver's own, or 1 if it has none."""
        return getattr(self._leds, "brightness", 1.0)

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        brightness = self._check_brightness(brightness)
        if hasattr(self._leds, "brightness"):
            self._leds.brightness = brightness

    @property
    def current_ma(self) -> float:
        """The driver's own. Reading it raises ValueError if there is none."""
        if not hasattr(self._leds, "current_ma"):
            raise ValueError("%r has no current_ma" % self)
        return self._leds.current_ma

    def _check_open(self) -> None:
        """A driver that has been deinitialised says so itself, at its next store."""

    def _check_brightness(self, brightness: float) -> float:
        brightness = check_real("brightness", brightness)
        if brightness != 1 and not hasattr(self._leds, "brightness"):
            raise ValueError("%r cannot be dimmed: it has no brightness" % self)
        return brightness

    def _fill(self, level: int) -> None:
        for channel in range(self._count):
            self._store(channel, level)

    def _go_dark(self) -> None:
        self._fill(0)
        self.show()
