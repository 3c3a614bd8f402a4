"""The one way in to a driver's levels, for the classes that are built on drivers."""

from array import array

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from .checks import Levels

    Frame = tuple[Levels, Callable[[int], int], bool]  # a Canvas's frame, place and big_endian


class Canvas:
    """Stores levels that the caller has checked, and shows nothing. `canvas_of()` returns one.

    Attributes:
        store: `store(channel, level)` stores one level.
        put: `put(start, levels, first, count)` stores `levels[first : first + count]` from channel
            `start`. `levels` is a buffer of bytes, or of 16-bit items if `wide`.
        check_open: Raises `ValueError` if the driver has been deinitialised. Call it first.
        wide: Whether the items of `levels` and `frame` are of 16 bits.
        frame: The driver's own buffer, which is quicker to write to than `store` and `put`. It is
            None if a level is not one whole item of one buffer, and once the driver is closed.
        place: `place(channel)` is the number of the item in `frame` that holds a channel's level.
        big_endian: Whether a 16-bit item of `frame` has its high byte first.
        row_starts: The channels at which the rows of a matrix begin and end, in order. LEDs on
            either side of one are not neighbours. It is empty if there are no rows.
        through_setitem: Whether `store` and `put` call a user's `__setitem__`, which checks each
            level itself, and may take others than the driver does.
    """

    def __init__(
        self,
        store: "Callable[[int, int], None]",
        put: "Callable[[int, Levels, int, int], None]",
        check_open: "Callable[[], None]",
        wide: bool,
        frame: "Frame | None",
        row_starts: "Sequence[int]",
        through_setitem: bool,
    ) -> None:
        self.store = store
        self.put = put
        self.check_open = check_open
        self.wide = wide
        self.frame: Levels
        self.place: Callable[[int], int]
        self.frame, self.place, self.big_endian = frame or (None, int, False)  # placeholders
        self.row_starts = row_starts
        self.through_setitem = through_setitem

    def close(self) -> None:
        """Withdraw the frame, so that a quick store falls back on a path that checks."""
        self.frame = None


class ThroughSetitem:
    """A canvas's `store` and `put` for a subclass whose `__setitem__` must see each level."""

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
        for i in range(count):
            self.store(start + i, levels[first + i])


def canvas_of(leds: "Any") -> Canvas:
    """Return the way in to a driver's levels, for `Pixels`, `Display`, `Bank` and `Broadcast`."""
    leds._check_open()
    if not leds._canvas:
        if type(leds).__setitem__ is type(leds)._chip_setitem:
            store, put, frame = leds._store, leds._put, getattr(leds, "_frame_layout", tuple)()
            through_setitem = False
        else:
            detour = ThroughSetitem(leds)
            store, put, frame = detour.store, detour.put, None
            through_setitem = True
        row_starts = getattr(leds, "_row_starts", tuple)()
        leds._canvas = Canvas(
            store, put, leds._check_open, leds._wide, frame, row_starts, through_setitem
        )
    return leds._canvas


def new_levels(count: int, wide: bool) -> "Levels":
    """Return a buffer of `count` levels of 0, of the kind that the loops take."""
    return array("H", bytearray(2 * count)) if wide else bytearray(count)
