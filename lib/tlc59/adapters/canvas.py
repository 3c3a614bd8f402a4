"""The one way in to a driver's levels, for the classes that are built on drivers."""

from array import array

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..checks import Levels

    # A Canvas's frame, place and big_endian. With no place, the frame is in the channels' order.
    Frame = tuple[Levels, Callable[[int], int] | None, bool]


class Canvas:
    """Stores levels that the caller has checked, and shows nothing. `canvas_of()` returns one.

    Attributes:
        leds: The driver, or the `Guest` that stands for one from outside the package.
        store: `store(channel, level)` stores one level.
        put: `put(start, levels, first, count)` stores `levels[first : first + count]` from channel
            `start`. `levels` is a buffer of bytes, or of 16-bit items if `wide`.
        check_open: Raises `ValueError` if the driver has been deinitialised. Call it first.
        wide: Whether the items of `levels` and `frame` are of 16 bits.
        frame: The driver's own buffer, which is quicker to write to than `store` and `put`. It is
            None if a level is not one whole item of one buffer, and once the driver is closed.
        place: `place(channel)` is the number of the item in `frame` that holds a channel's level.
        big_endian: Whether a 16-bit item of `frame` has its high byte first.
        row_starts: The channels at which the rows of a matrix begin and end, in order.
        through_setitem: Whether `store` and `put` call a subclass's `__setitem__`, which checks
            each level itself, and may take others than the driver does.
    """

    def __init__(self, leds: "Any") -> None:
        self.leds = leds
        self.check_open: Callable[[], None] = leds._check_open
        self.wide: bool = leds._wide
        self.row_starts: Sequence[int] = getattr(leds, "_row_starts", tuple)()
        # A subclass that claims more channels than there are must not reach loops with no bounds.
        self.through_setitem: bool = (
            type(leds).__setitem__ is not type(leds)._chip_setitem or len(leds) > leds._count
        )
        frame: Frame = None, None, False
        if self.through_setitem:
            from .other_drivers import ThroughSetitem

            detour = ThroughSetitem(leds)
            self.store, self.put = detour.store, detour.put
        else:
            self.store, self.put = leds._store, leds._put
            if hasattr(leds, "_frame_layout"):
                frame = leds._frame_layout()
        self.frame, place, self.big_endian = frame
        self.place: Callable[[int], int] = place or (lambda channel: channel)

    def close(self) -> None:
        """Withdraw the frame, so that a quick store falls back on a path that checks."""
        self.frame = None


def canvas_of(leds: "Any") -> Canvas:
    """Return the way in to a driver's levels, or raise TypeError if `leds` is nothing like one."""
    if not hasattr(type(leds), "_chip_setitem"):
        from .other_drivers import Guest

        leds = Guest(leds)
    leds._check_open()
    if not leds._canvas:
        leds._canvas = Canvas(leds)
    return leds._canvas


def new_levels(count: int, wide: bool) -> "Levels":
    """Return a buffer of `count` levels of 0, of the kind that the loops take."""
    return array("H", bytearray(2 * count)) if wide else bytearray(count)
