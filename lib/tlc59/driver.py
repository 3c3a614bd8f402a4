"""What every driver shares: the vocabulary, and how a change reaches the chips.

A public method works in two steps. It changes what the driver holds, which an interrupt handler
may do at any time. Then it asks for the change to be sent, which happens only while the driver
has the bus's turn (see turn.py).

A transfer can fail, or be cut short by Ctrl-C, and then nobody knows what the chips hold. The
chips are then "stale", and the next transfer sends everything. `Driver._transfer` has that rule.
"""

from .channel import Channel
from .checks import check, check_index, check_length, check_real, integer
from .ports.buffers import check_buffer, unsigned_items
from .ports.interpreter import NO_HANDLERS_OR_THREADS, wait_for_other_threads
from .repl import attribute_names
from .turn import turn_for

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any, SupportsIndex

    from typing_extensions import Buffer, Self

    from .canvas import Canvas, Frame
    from .ports.buffers import Levels
    from .turn import Result

INT = int
"""For each chip's `__setitem__`. A board finds a global several times as fast as a built-in."""


class Pending:
    """What one driver has yet to send.

    These flags are not attributes of the driver itself for the sake of speed: on a board, setting
    an attribute takes up to ten times as long if the object's class has properties.

    Attributes:
        stale: Nobody knows what the chips hold. A transfer is running or has failed, or the chips
            have been reset.
        levels: `show()` has been called.
        settings: A setting, such as the brightness, has changed.
        restore: `restore()` has been called.
        command: A function to call once all of those have been sent, or None.
    """

    def __init__(self) -> None:
        self.stale = False
        self.levels = False
        self.settings = False
        self.restore = False
        self.command: Callable[[], None] | None = None


class Driver:
    """A run of LED channels that reads and writes like a list of levels.

    `leds[i]` and `leds[i] = level` take a channel, a negative index or a slice. A level is an
    integer from 0 to `max_level`, and a slice takes one level or one for each of its channels.
    Anything else raises `IndexError`, `TypeError` or `ValueError`, and changes nothing.

    A chip's class supplies the methods under "What a chip's class supplies", and calls
    `_connect()` from its constructor.
    """

    max_level: int
    """The level of a channel that is fully on."""

    auto_write: bool
    """Whether each store, `fill()` and `load()` is shown at once. If not, call `show()`."""

    _chip_setitem: object
    """The chip's own `__setitem__`, by which to tell that a user's subclass has replaced it."""

    _canvas: "Canvas | None" = None  # until something is built on the driver

    def __init__(
        self, count: int, auto_write: bool, brightness: float, rext: "float | None"
    ) -> None:
        self._count = count
        self._wide = self.max_level > 255  # A buffer of levels then has 16-bit items.
        self._closed = False
        self._released = False
        self._pending = Pending()
        self.auto_write = auto_write
        self._brightness = self._check_brightness(brightness)
        # Below 157 ohms, even the I2C parts would start above their 120 mA.
        self._rext = None if rext is None else check_real("rext", rext, 157, 1e5)

    # The vocabulary

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> "Iterator[int]":
        return iter(self[:])

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def __dir__(self) -> "list[str]":
        return attribute_names(self)

    def fill(self, level: "SupportsIndex") -> None:
        """Set every channel to one level.

        Args:
            level: From 0 to `max_level`.

        Raises:
            TypeError: `level` is not an integer.
            ValueError: `level` is out of range, or `deinit()` has been called.
            OSError: `auto_write` is on, and the transfer failed.
        """
        self._check_open()
        self._fill(check("level", level, 0, self.max_level))
        if self.auto_write:
            self.show()

    def load(self, buffer: "Buffer", start: "SupportsIndex" = 0) -> None:
        """Store a flat run of levels, one for each channel. This is the quickest way to store many.

        Args:
            buffer: Unsigned bytes if `max_level` is 255 or less, such as a `bytearray`.
                Otherwise unsigned 16-bit items, such as an `array("H")`. It may stop short of
                the last channel.
            start: The channel that gets the first level.

        Raises:
            TypeError: The buffer's items are of another type, or `start` is not an integer.
            IndexError: `start` is not a channel.
            ValueError: The buffer is too long or holds a level above `max_level`, or `deinit()`
                has been called.
            OSError: `auto_write` is on, and the transfer failed.
        """
        self._check_open()
        levels = check_buffer(buffer, self._wide)
        start, count = check_index(start, self._count, "start"), len(levels)
        if count > self._count - start:
            raise ValueError(f"{self._count - start} levels fit from channel {start}, not {count}")
        self._check_levels(levels, count)
        self._put(start, levels, 0, count)
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the levels to the chips. If the last transfer failed, send the settings too.

        In a handler that has interrupted another call on the same bus, this returns at once. That
        call then sends the levels, and raises any `OSError`.

        Raises:
            OSError: The transfer failed. No level is lost, so you can call `show()` again.
            ValueError: `deinit()` has been called.
        """
        # `self._request_levels()` alone would be right, but it takes three times as long. So two
        # short cuts bypass `_transfer`, for chips that are not stale. The first is for a runtime
        # where nothing else can want the bus, and the second for a bus that is free.
        # One more local variable here would triple the time on MicroPython, which would then search
        # the heap for room for this function's frame.
        if NO_HANDLERS_OR_THREADS and not (self._pending.stale or self._closed):
            self._pending.stale = True
            self._level_sender()
            self._pending.stale = False
            return
        turn = self._turn
        was_busy, turn.busy = turn.busy, True
        try:
            if was_busy or self._pending.stale or self._closed:
                # The bus is marked busy, so this only leaves `_transfer` waiting. It is run by
                # `do_waiting_work` below, or by the call that we have interrupted.
                self._request_levels()
            else:
                self._pending.stale = True
                self._level_sender()
                self._pending.stale = False
        finally:
            turn.busy &= was_busy
            if turn.work_is_waiting:
                turn.do_waiting_work()

    def write(self) -> None:
        """Do the same as `show()`. MicroPython's `neopixel` uses this name."""
        self.show()

    def restore(self) -> None:
        """Send the whole state again, as you must after a brown-out or `machine.freq()`.

        If the chips were fine, the light does not change. On a chain, it also sends any levels
        that you have stored but not shown.

        Raises:
            OSError: The transfer failed.
            ValueError: `deinit()` has been called.
        """
        self._check_open()
        self._request_restore()

    @property
    def brightness(self) -> float:
        """How bright every channel is, from 0 (dark) to 1 (full).

        Setting it acts at once, and leaves the levels as they are. Levels that you have stored but
        not shown stay so, except on a chain whose last transfer failed.

        Raises:
            TypeError: It is set to something that is not a number.
            ValueError: It is set out of range, or after `deinit()`.
            OSError: The transfer failed.
        """
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._check_open()
        self._set_brightness(self._check_brightness(brightness))
        self._request_settings()

    def channel(self, index: "SupportsIndex") -> Channel:
        """Return one output as an object of its own, which acts like a PWM output or a pin.

        Args:
            index: The channel. A negative one counts from the end.

        Raises:
            TypeError: `index` is not an integer.
            IndexError: `index` is not a channel.
            ValueError: `deinit()` has been called.
        """
        self._check_open()
        return Channel(self, check_index(index, self._count))

    def deinit(self) -> None:
        """Go dark, and release the pins and the link. Calling it again does nothing.

        Raises:
            OSError: The transfer failed, so LEDs may be lit. The pins are released all the same.
        """
        if not self._released:  # Ctrl-C may have cut an earlier call short.
            self._close()
            self._request_transfer()
            # If another thread has the turn, the program must not end before that has gone dark.
            wait_for_other_threads(lambda: self._released)

    # What a chip's class supplies: where a level goes. Nothing here checks or sends anything.

    def __getitem__(self, index: "Any") -> "Any":
        """Read a plain channel number as fast as possible, and leave the rest to `_get_item`."""
        raise NotImplementedError

    def __setitem__(self, index: "Any", level: "Any") -> None:
        """Store one plain level as fast as possible, and leave the rest to `_set_item`."""
        raise NotImplementedError

    def _store(self, channel: int, level: int) -> None:
        raise NotImplementedError

    def _fill(self, level: int) -> None:
        raise NotImplementedError

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        """Store `levels[first : first + count]` from channel `start`, with no heap."""
        raise NotImplementedError

    def _put_slice(self, start: int, levels: "Levels") -> None:
        """Store all of `levels` from channel `start`. Unlike `_put`, this may use the heap."""
        self._put(start, levels, 0, len(levels))

    def _frame_layout(self) -> "Frame | None":
        """Say where the levels are kept, if each is one item of one buffer. See `Canvas`."""
        return None

    def _row_starts(self) -> "Sequence[int]":
        """The channels at which a matrix's rows begin and end. See `Canvas`."""
        return ()

    def _set_brightness(self, brightness: float) -> None:
        """Keep a checked brightness.

        Floats take heap, and a hard interrupt handler may be the one to send the settings. So any
        arithmetic on the brightness belongs here.
        """
        self._brightness = brightness

    # What a chip's class supplies: what to send. Each runs while the driver has the bus's turn, and
    # may be cut short at any point. The function that sends the levels is given to `_connect`.

    def _send_settings(self) -> None:
        """Send the brightness and whatever other settings have changed."""
        raise NotImplementedError

    def _send_everything(self) -> None:
        """Send the settings and the levels, whatever the chips hold.

        A hard handler may call this. So it takes no heap, unless it has to set hardware up anew.
        """
        raise NotImplementedError

    def _send_for_restore(self) -> None:
        """Do `restore()` for chips that are probably fine, if there is a gentler way for those."""
        self._send_everything()

    def _commit_levels(self) -> None:
        """Make the stored levels the ones that `_send_everything` sends.

        Only the I2C parts need this. A chain has one copy of its levels, and always sends that.
        """

    def _go_dark(self) -> None:
        """Switch every output off, whatever the chips hold."""
        raise NotImplementedError

    def _release(self) -> None:
        """Let go of pins and peripherals. The constructor may have taken only some of them."""
        raise NotImplementedError

    # How a change reaches the chips

    def _connect(self, bus: object, name: object, level_sender: "Callable[[], None]") -> None:
        """Join the drivers that take turns on `bus`.

        Args:
            bus: Anything that is equal for all the drivers on one bus.
            name: What tells this driver's chips from the others on that bus.
            level_sender: Sends the levels to chips that are not stale, with no heap.
        """
        self._turn = turn_for(bus)
        self._seat = self._turn.seat_for(name)
        self._level_sender = level_sender
        self._bound_transfer = self._transfer  # Binding a method takes heap, so it is done once.

    def _request_levels(self) -> None:
        self._check_open()
        self._pending.levels = True
        self._request_transfer()

    def _request_settings(self) -> None:
        """Have `_send_settings` called. Call this straight after the change: see turn.py."""
        self._pending.settings = True
        self._request_transfer()

    def _request_restore(self) -> None:
        """Have `_send_for_restore` called. Call this straight after any change that needs it."""
        self._pending.restore = True
        self._request_transfer()

    def _request_command(self, command: "Callable[[], None]") -> None:
        """Have `command` called, once the chips are up to date."""
        self._check_open()
        self._pending.command = command
        self._request_transfer()

    def _request_transfer(self) -> None:
        """Have `_transfer` called: now if the bus is free, or else by whoever has its turn."""
        self._turn.request(self._seat, self._bound_transfer)

    def _transfer(self) -> None:
        """Send what is pending.

        If anything interrupts this, the chips stay stale, and the next transfer sends everything.
        """
        pending = self._pending
        was_stale, pending.stale = pending.stale, True
        command, pending.command = pending.command, None
        if self._closed:
            self._shut_down()
            return
        # Each flag is cleared just before its work, so that a handler can set it again meanwhile.
        if was_stale:
            pending.restore = pending.settings = False
            if pending.levels:
                pending.levels = False
                self._commit_levels()
            self._send_everything()
        if pending.restore:
            pending.restore = False
            self._send_for_restore()
        if pending.settings:
            pending.settings = False
            self._send_settings()
        if pending.levels:
            pending.levels = False
            self._level_sender()
        if command:
            command()
        pending.stale = False

    def _run_now(self, work: "Callable[[], Result]") -> "Result":
        """Talk to the chips at once, whoever has the turn, because the caller needs the outcome.

        Constructors and read-backs do this. If `work` raises, the chips are left stale.
        """

        def guarded_work() -> "Result":
            was_stale, self._pending.stale = self._pending.stale, True
            result = work()
            self._pending.stale = was_stale
            return result

        self._check_open()
        return self._turn.run_now(guarded_work)

    def _mark_stale(self) -> None:
        """Note that something else, such as a reset, has changed what the chips hold."""
        self._pending.stale = True

    def _mark_up_to_date(self) -> None:
        """Undo `_mark_stale`, once that something else has finished and all is accounted for."""
        self._pending.stale = False

    # Ending. `deinit()` closes the driver at once. Its `_transfer` then shuts it down, which is to
    # go dark and then to abandon the hardware. A constructor that fails does only that last step.

    def _close(self) -> None:
        """Refuse all further use."""
        self._closed = True
        if self._canvas:
            self._canvas.close()

    def _shut_down(self) -> None:
        """Go dark, and let go of the hardware even if that fails."""
        if not self._released:
            try:
                self._go_dark()
            finally:
                self._abandon()

    def _abandon(self) -> None:
        """Close the driver and let go of its hardware, without sending anything."""
        self._close()
        self._released = True  # This comes first, because a link calls its driver's deinit().
        self._release()

    # Checks, and the slow paths of indexing

    def _check_open(self) -> None:
        if self._closed:
            raise ValueError(f"{self!r} was deinitialised; make a new one")

    def _check_brightness(self, brightness: float) -> float:
        return check_real("brightness", brightness)

    def _check_rext(self) -> float:
        if not self._rext:
            raise ValueError("current_ma needs rext=, the current-setting resistor in ohms")
        return self._rext

    def _check_levels(self, levels: "Levels", count: int) -> None:
        """Check a buffer's items, unless their type can hold nothing above `max_level`."""
        max_level = self.max_level
        if count and max_level != (0xFFFF if self._wide else 0xFF):
            check("level", max(levels), 0, max_level)

    def _get_item(self, index: "Any") -> "Any":
        """Read a slice, a negative index or another type of integer, or raise."""
        self._check_open()
        if isinstance(index, slice):
            return list(map(self.__getitem__, range(self._count)[index]))
        return self[check_index(index, self._count)]

    def _set_item(self, index: "Any", level: "Any") -> None:
        """Store to a slice, a negative index or with another type of integer, or raise."""
        self._check_open()
        if isinstance(index, slice):
            self._set_slice(range(self._count)[index], level)
        else:
            self._store(check_index(index, self._count), check("level", level, 0, self.max_level))
        if self.auto_write:
            self.show()

    def _set_slice(self, channels: range, values: "Any") -> None:
        levels = _as_levels(values, len(channels), self.max_level, self._wide)
        self._check_levels(levels, len(levels))
        check_length(len(channels), len(levels))
        if channels.step == 1:
            self._put_slice(channels.start, levels)
        else:
            self._store_each(channels, levels)

    def _store_each(self, channels: range, levels: "Levels") -> None:
        for channel, level in zip(channels, levels):
            self._store(channel, level)


def _as_levels(values: "Any", count: int, max_level: int, wide: bool) -> "Levels":
    """Return what was stored to a slice of `count` channels, as a buffer."""
    if values.__class__ is list:
        return _pack(values, max_level, wide)
    if integer(values) is not None:
        return _pack([check("level", values, 0, max_level)] * count, max_level, wide)
    levels = unsigned_items(values, wide)
    if levels is not None:
        return levels
    return _pack(_listed(values, max_level), max_level, wide)


def _listed(values: "Any", max_level: int) -> "list[Any]":
    """Return an iterable's items, or raise the TypeError of a store to a slice."""
    try:
        iterator = iter(values)
    except TypeError:
        text = "a slice takes an integer from 0 to %d, or one for each channel, not %r"
        raise TypeError(text % (max_level, values)) from None
    return list(iterator)


def _pack(values: "list[Any]", max_level: int, wide: bool) -> "Levels":
    """Return a list's items as a buffer of bytes, or of 16-bit items if `wide`."""
    pack: Callable[[list[Any]], Levels] = bytes
    if wide:
        from .loops import load_loops  # The I2C parts are spared this module.

        pack = load_loops("slices").to_words
    try:
        return pack(values)
    except (TypeError, ValueError, OverflowError):
        # The slow way names the bad level, and takes any type of integer.
        return pack([check("level", value, 0, max_level) for value in values])
