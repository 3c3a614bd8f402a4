"""The vocabulary that every driver shares."""

import sys

from micropython import const

from .checks import as_levels, check, check_buffer, check_index, check_length, check_real
from .turn import ALONE, turn_on

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any, SupportsIndex, overload

    from typing_extensions import Buffer, Self

    from .channel import Channel
    from .checks import Levels
    from .turn import Result

    Frame = tuple[Levels, Callable[[int], int], bool]  # as Canvas has them

# The kinds of work that a handler can leave for the code that it interrupted, in their order.
_RESTORE = const(0)
_ADJUST = const(1)
COMMAND = const(2)
_SEND = const(3)


class Driver:
    """A run of LED channels that reads and writes like a list of levels.

    A chip's class supplies the parts declared below. Its `__getitem__` and `__setitem__` handle
    one good level as fast as they can, and leave the rest to `_get` and `_set`. Their
    `index // _count` is 0 just when the index is from 0 to the last channel.

    A method first changes what the driver holds, which any handler may do at any time. Then it
    asks for the bus's turn to send it: only `_send`, `_adjust` and `_restore` talk to the chips.
    """

    max_level: int
    """The level of a channel that is fully on."""

    _LISTS = False  # whether _put() is quicker with a list than with a buffer
    _send: "Callable[[], None]"
    _canvas: "Canvas | None" = None
    _ended = False

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, index: SupportsIndex) -> int: ...
        @overload
        def __getitem__(self, index: slice) -> list[int]: ...
        def __getitem__(self, index: Any) -> Any: ...
        @overload
        def __setitem__(self, index: SupportsIndex, level: SupportsIndex) -> None: ...
        @overload
        def __setitem__(self, index: slice, level: Iterable[SupportsIndex]) -> None: ...
        def __setitem__(self, index: Any, level: Any) -> None: ...

        # These three store checked levels, and show nothing.
        def _store(self, channel: int, level: int) -> None: ...
        def _fill(self, level: int) -> None: ...
        def _put(self, start: int, levels: Levels, first: int, count: int) -> None: ...
        def _adjust(self) -> None: ...
        def _restore(self) -> None: ...
        def _darken(self) -> None: ...
        def _release(self) -> None: ...

    def __init__(
        self, count: int, auto_write: bool, brightness: float, rext: "float | None"
    ) -> None:
        self._count = count
        self._int: type | None = int  # the type that the fast paths take: none, after deinit()
        self.auto_write = auto_write
        self._brightness = self._check_brightness(brightness)
        # Below 157 ohms, even the I2C parts would start above their 120 mA.
        self._rext = None if rext is None else check_real("rext", rext, 157, 1e5)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> "Iterator[int]":
        return iter(self[:])

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def fill(self, level: "SupportsIndex") -> None:
        """Set every channel to `level`."""
        self._check_open()
        self._fill(check("level", level, 0, self.max_level))
        if self.auto_write:
            self.show()

    def load(self, buffer: "Buffer", start: "SupportsIndex" = 0) -> None:
        """Store a buffer of levels from channel `start`: bytes, or 16-bit items if they need it."""
        self._check_open()
        levels = check_buffer(buffer, self.max_level > 255)
        start, count = check_index(start, self._count, "start"), len(levels)
        if count > self._count - start:
            raise ValueError(f"{self._count - start} levels fit from channel {start}, not {count}")
        self._check_levels(levels, count)
        self._put(start, levels, 0, count)
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the levels to the chips."""
        if ALONE:
            return self._send()
        turn = self._turn  # This is Turn.request(), in a frame small enough for the stack.
        busy, turn.busy = turn.busy, True
        try:
            if busy:
                self._show_later()
            else:
                self._send()
        finally:
            turn.busy &= busy
            if turn.owed:
                turn.catch_up()

    def write(self) -> None:
        """MicroPython's name for `show()`."""
        self.show()

    def restore(self) -> None:
        """Send the whole state again, as after a brown-out. Sound chips show no sign of it."""
        try:
            self._request(_RESTORE, self._restore)
        except KeyboardInterrupt:  # perhaps before the work began
            self._unsettle()
            raise

    @property
    def brightness(self) -> float:
        """Dims every channel, from 0 to 1. It acts at once and leaves the levels as they are."""
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._check_open()
        self._dim(self._check_brightness(brightness))
        self._apply()

    def channel(self, index: "SupportsIndex") -> "Channel":
        """One output, as an object like a PWM output or a pin."""
        from .channel import Channel

        self._check_open()
        return Channel(self, check_index(index, self._count))

    def deinit(self) -> None:
        """Go dark and release the pins and the link. Calling it again does nothing."""
        if self._int:
            self._close()
            self._turn.request(self._slots, self._end)
            # If a thread was left to do it, the process must not end first.
            threads = sys.modules.get("threading")
            if threads and threads.active_count() > 1:
                any(self._ended or threads.Event().wait(0.001) for _ in range(1000))

    def _join(self, bus: object, name: object) -> None:
        """Take turns with the other drivers on `bus`, among which this one is `name`."""
        self._turn = turn_on(bus)
        self._slots = self._turn.slots(name, _SEND + 1)

    def _request(self, kind: int, work: "Callable[[], None]") -> None:
        self._check_open()
        self._turn.request(self._slots + kind, work)

    def _unsettle(self) -> None:
        """Make the next show() send everything."""
        self._send = self._restore

    def _show_later(self) -> None:
        self._request(_SEND, self._send)

    def _ask(self, work: "Callable[[], Result]") -> "Result":
        self._check_open()
        return self._turn.run(work)

    def _apply(self) -> None:
        """Send the settings that have changed."""
        try:
            self._request(_ADJUST, self._adjust)
        except KeyboardInterrupt:
            self._unsettle()
            raise

    def _dim(self, brightness: float) -> None:
        self._brightness = brightness

    def _close(self) -> None:
        self._int = None
        self._send = self._check_open
        if self._canvas:
            self._canvas.frame = None

    def _end(self) -> None:
        try:
            for kind in range(_SEND + 1):
                self._turn.leave(self._slots + kind, None)
            self._darken()
        finally:
            self._release()
            self._ended = True

    def _check_open(self) -> None:
        if not self._int:
            raise ValueError(f"{self!r} was deinitialised; make a new one")

    def _check_brightness(self, brightness: float) -> float:
        return check_real("brightness", brightness)

    def _check_rext(self) -> float:
        if not self._rext:
            raise ValueError("current_ma needs rext=, the current-setting resistor in ohms")
        return self._rext

    def _check_levels(self, levels: "Levels", count: int) -> None:
        top = self.max_level
        if count and top != 255 and top != 65535:  # which every item of a buffer fits
            check("level", max(levels), 0, top)

    def _get(self, index: "Any") -> "int | list[int]":
        self._check_open()
        if isinstance(index, slice):
            return list(map(self.__getitem__, range(self._count)[index]))
        return self[check_index(index, self._count)]

    def _set(self, index: "Any", level: "Any") -> None:
        self._check_open()
        if isinstance(index, slice):
            self._set_slice(range(self._count)[index], level)
        else:
            self._store(check_index(index, self._count), check("level", level, 0, self.max_level))
        if self.auto_write:
            self.show()

    def _set_slice(self, span: range, values: "Any") -> None:
        levels = None if values.__class__ is list else as_levels(values, self.max_level > 255)
        if levels is None:
            levels = _packed(values if values.__class__ is list else list(values), self.max_level)
        count = len(levels)
        self._check_levels(levels, count)
        check_length(len(span), count)
        if span.step == 1:
            self._put(span.start, list(levels) if self._LISTS else levels, 0, count)
        else:
            self._put_each(span, levels)

    def _put_each(self, span: range, levels: "Levels") -> None:
        for channel, level in zip(span, levels):
            self._store(channel, level)

    def _frame(self) -> "Frame | None":
        """For `Canvas`, if each level is an item of one buffer."""
        return None


def _packed(values: "list[Any]", top: int) -> "Levels":
    pack: Callable[[list[Any]], Levels] = bytes
    if top > 255:
        from .loops import to_words as pack
    try:
        return pack(values)
    except (TypeError, ValueError, OverflowError):  # which the check will word
        return pack([check("level", value, 0, top) for value in values])


class Canvas:
    """A driver's levels, for a layer that checks them itself and shows them when it likes.

    If `frame` is not None, a channel's level is item `place(channel)` of it, and `big_endian` tells
    the order of a 16-bit item's bytes.
    """

    def __init__(self, leds: Driver) -> None:
        self.check_open = leds._check_open
        self.frame: Levels = None
        self.place: Callable[[int], int] = int
        self.big_endian = False
        self._leds = leds
        own = type(leds)
        while not own.__module__.startswith("tlc59."):
            own = [base for base in own.__bases__ if issubclass(base, Driver)][0]
        if type(leds).__setitem__ is own.__setitem__:
            self.store, self.put = leds._store, leds._put  # type: ignore[method-assign]
            self.frame, self.place, self.big_endian = leds._frame() or (None, int, False)

    # These two serve a user's subclass with a __setitem__ of its own, which must see each level.

    def store(self, channel: int, level: int) -> None:
        auto_write = self._leds.auto_write
        try:
            self._leds.auto_write = False
            self._leds[channel] = level
        finally:
            self._leds.auto_write = auto_write

    def put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        for i in range(count):
            self.store(start + i, levels[first + i])


def for_each(drivers: "Iterable[Any]", action: "Callable[[Any], object]") -> None:
    """Act on all before raising: one absent chip must not freeze the others."""
    failure = None
    for driver in drivers:
        try:
            action(driver)
        except OSError as error:
            failure = error
    if failure:
        raise failure


def canvas_of(leds: Driver) -> Canvas:
    leds._check_open()
    leds._canvas = leds._canvas or Canvas(leds)
    return leds._canvas
