"""What every driver shares: the vocabulary, and how a change reaches the chips.

A public method works in two steps. It changes what the driver holds, which an interrupt handler
may do at any time. Then it notes in `Pending` what has to be sent, and `Turn.serve` calls
`Driver._transfer` to send it as soon as the bus is free.

A transfer can fail, or be cut short by Ctrl-C, and then nobody knows what the chips hold. The
chips are then "stale", and the next transfer sends everything.
"""

import time

from micropython import const

from .checks import (
    NO_HANDLERS_OR_THREADS,
    RUNTIME,
    check,
    check_buffer,
    check_index,
    check_real,
    conversions,
)

if RUNTIME == "cpython":
    from .cpython import wait_until_released

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Iterator
    from typing import Any, SupportsIndex

    from typing_extensions import Buffer, Self

    from .channel import Channel
    from .checks import Levels

try:
    from _thread import get_ident
except ImportError:
    get_ident = int  # There is just one thread, and this calls it 0.

INT = int  # For each chip's indexing. A board finds a global several times as fast as a built-in.


# Three facts about the runtimes shape `Turn`, `Driver.show` and `Driver._transfer`:
#
# - Threads, soft handlers and Ctrl-C get in only at a jump, such as an `if` or a loop makes, or on
#   some runtimes at a call. So `was_busy, turn.busy = turn.busy, True` takes the turn in one step,
#   and `turn.busy &= was_busy` gives it up if we took it, with no `if` for Ctrl-C to strike at.
# - A hard handler gets in anywhere, but it ends before the code that it interrupted goes on.
# - A hard handler cannot use the heap, so each driver has a seat made in advance to leave work in.
#
# An RP2's two cores really run at once, so they must not share a bus.


class Turn:
    """The right to use one bus.

    A handler cannot wait for a lock, because it has interrupted the code that holds it. So whoever
    finds the bus busy leaves its work behind, and whoever has the turn does that work.
    """

    def __init__(self, bus: object) -> None:
        self.bus = bus
        self.open_drivers = 0
        self.busy = False  # Somebody has the turn.
        self.work_is_waiting = False  # Whoever gives the turn up must call `serve()`.
        self.names: list[object] = []  # of the devices on the bus
        self.seats: list[Callable[[], None] | None] = []  # the work that each of those has left
        self._serving_thread: int | None = None

    def serve(self, pending: "Pending | None" = None) -> None:
        """Add a driver's transfer to the waiting work. Do it all, unless another has the turn.

        Raises:
            OSError: A chip did not answer. The work for the other chips is done first.
        """
        seats, failure = self.seats, None
        if pending:
            seats[pending.seat] = pending.transfer
            self.work_is_waiting = True
            # A thread that kept leaving work could keep another from ever returning, so it pauses
            # here. A handler never does, as it runs on the thread that it interrupted.
            while self._serving_thread is not None and self._serving_thread != get_ident():
                time.sleep(0)
        while self.work_is_waiting:
            was_busy, self.busy = self.busy, True
            try:
                if was_busy:
                    break
                try:
                    self._serving_thread = get_ident()
                    self.work_is_waiting = False
                    for seat in range(len(seats)):
                        work = seats[seat]
                        if work:
                            seats[seat] = None
                            work()
                finally:
                    self._serving_thread = None
                    if any(seats):  # An exception has cut the round short.
                        self.work_is_waiting = True
            except OSError as error:
                failure = error
            finally:
                self.busy &= was_busy
        if failure:
            raise failure

    def run_now(self, pending: "Pending", work: "Callable[[], Any]") -> "Any":
        """Return `work()`, whoever has the turn. Constructors and read-backs cannot wait for it."""
        was_busy, self.busy = self.busy, True
        try:
            was_stale, pending.stale = pending.stale, True  # If the work raises, it stays so.
            result = work()
            pending.stale = was_stale
            return result
        finally:
            self.busy &= was_busy
            self.serve()


_MOST_BUSES = const(64)  # with open drivers. That is every channel of eight I2C multiplexers.
_turns: list[Turn] = []  # one for each bus, with the one that was last joined at the end


def turn_for(bus: object) -> Turn:
    """Return the turn that all the drivers on `bus` share."""
    result = Turn(bus)
    for turn in _turns[:]:
        if turn.bus == bus and turn.open_drivers:
            result = turn
        if turn is result or not turn.open_drivers:
            _turns.remove(turn)
    # Nothing tells us of a driver that was dropped without `deinit()`, so there must be a limit.
    del _turns[:-_MOST_BUSES]
    _turns.append(result)
    return result


class Pending:
    """What one driver has yet to send.

    These are not the driver's own attributes because a board takes up to ten times as long to set
    an attribute if the object's class has properties.
    """

    def __init__(self, transfer: "Callable[[], None]") -> None:
        self.transfer = transfer  # Binding a method takes heap, so it is done once.
        self.seat = 0  # in the bus's `Turn`
        self.stale = False  # A transfer is running or has failed, or the chips have been reset.
        self.levels = False  # `show()` has been called.
        self.settings = False  # A setting, such as the brightness, has changed or is about to.
        self.restore = False  # `restore()` has been called.
        self.command: Callable[[], None] | None = None  # to be called after all of those


class Driver:
    """A run of LED channels that reads and writes like a list of levels.

    `leds[i]` and `leds[i] = level` take a channel, a negative index or a slice. A level is an
    integer from 0 to `max_level`, and a slice takes one level or one for each of its channels.
    Anything else raises `IndexError`, `TypeError` or `ValueError`, and changes nothing.

    Attributes:
        max_level: The level of a channel that is fully on.
        auto_write: Whether each store, `fill()` and `load()` is shown at once. If not, call
            `show()`.
    """

    max_level: int

    if False:  # A chip's class supplies these, and calls `_connect()` from its constructor.
        # Each takes a plain channel as fast as it can, and leaves the rest to `_get_item` or
        # `_set_item`. The two that begin `_chip` are the chip's own, whatever a subclass does.
        def __getitem__(self, index: "Any") -> "Any": ...
        def __setitem__(self, index: "Any", level: "Any") -> None: ...

        _chip_getitem: "Any"
        _chip_setitem: object

        # These keep what has been checked, and send nothing. The first three take no heap.
        # Any arithmetic on the brightness belongs in its setter, since floats do take heap.
        def _store(self, channel: int, level: int) -> None: ...
        def _fill(self, level: int) -> None: ...
        def _put(self, start: int, levels: "Levels", first: int, count: int) -> None: ...
        def _set_brightness(self, brightness: float) -> None: ...

        # These belong to the sender that `_connect()` is given, which may be the driver itself.
        # They run with the bus's turn, perhaps in a hard handler, and may be cut short anywhere.
        # `_send_everything` assumes nothing of the chips. `_send_for_restore` sends as much, but
        # may be gentler, as the chips are probably fine.
        def _send_settings(self) -> None: ...
        def _send_everything(self) -> None: ...
        def _send_for_restore(self) -> None: ...

        # This lets go of pins and peripherals: of all, of some, or of those that are left.
        def _release(self) -> None: ...

    def __init__(
        self,
        count: int,
        auto_write: bool,
        brightness: float,
        rext: "float | None",
        wide: bool = False,
    ) -> None:
        self._count = count
        self._open_count = count  # It is 0 once closed, so that indexing has one test less to make.
        self._closed = self._is_dark = self._released = False  # the three steps of `deinit()`
        self._pending = Pending(self._transfer)
        self._canvas: Any = None  # until an adapter is built on the driver
        self._wide = wide or self.max_level > 255  # A buffer of levels then has 16-bit items.
        self._store_slice: Any = None  # CircuitPython waits for the first slice.
        if not NO_HANDLERS_OR_THREADS:
            self._store_slice = conversions().slice_storer(self, check)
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

    def __exit__(self, kind: object = None, error: object = None, _: object = None) -> None:
        self.deinit()

    def __dir__(self) -> list[str]:
        from .repl import attribute_names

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
        if self._wide and self.max_level < 256:  # It is a subclass with fewer levels than its chip.
            buffer = conversions().widened(buffer)
        levels = check_buffer(buffer, self._wide)
        start, count = check_index(start, self._count, "start"), len(levels)
        if count > self._count - start:
            raise ValueError(f"{self._count - start} levels fit from channel {start}, not {count}")
        self._check_levels(levels)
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
        # The last three lines alone would be right, but take three times as long. So if there is
        # nothing but levels to send and the bus is free, this does what `_transfer` would do.
        # One more local variable would make MicroPython search the heap for this call's frame.
        pending = self._pending
        if NO_HANDLERS_OR_THREADS:
            if not (pending.stale or pending.settings):
                pending.stale = True
                self._level_sender()
                pending.stale = False
                return
        else:
            was_busy, self._turn.busy = self._turn.busy, True
            try:
                if not (was_busy or pending.stale or pending.settings):
                    pending.stale = True  # If the sender raises, it stays so.
                    self._level_sender()
                    pending.stale = False
                    return
            finally:
                self._turn.busy &= was_busy
                if self._turn.work_is_waiting:
                    self._turn.serve()
        self._check_open()
        pending.levels = True
        self._turn.serve(pending)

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
        self._pending.restore = True
        self._turn.serve(self._pending)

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
        brightness = self._check_brightness(brightness)
        self._begin_setting()
        self._set_brightness(brightness)
        self._pending.settings = True  # This is `_request_settings`, less a frame of the stack.
        self._turn.serve(self._pending)

    def channel(self, index: "SupportsIndex") -> "Channel":
        """Return one output as an object of its own, which acts like a PWM output or a pin.

        Args:
            index: The channel. A negative one counts from the end.

        Raises:
            TypeError: `index` is not an integer.
            IndexError: `index` is not a channel.
            ValueError: `deinit()` has been called.
        """
        from .channel import Channel

        self._check_open()
        return Channel(self, check_index(index, self._count))

    def deinit(self) -> None:
        """Go dark, and release the pins and the link.

        It goes dark even with no heap. If anything but a bus fault cuts it short, such as Ctrl-C,
        a second call finishes the job. Otherwise that does nothing.

        Raises:
            OSError: The transfer failed, so LEDs may be lit. The pins are released all the same.
        """
        if not self._released:
            self._close()
            self._turn.serve(self._pending)
            if RUNTIME == "cpython":
                wait_until_released(self)

    # How a change reaches the chips

    def _connect(
        self, bus: object, name: object, sender: "Any", level_sender: "Callable[[], None]"
    ) -> None:
        """Join the drivers that take turns on a bus.

        Args:
            bus: Anything that is equal for all the drivers on one bus.
            name: What tells this driver's chips from the others on that bus.
            sender: What has `_send_everything` and its kin.
            level_sender: Sends the levels to chips that are not stale, with no heap.
        """
        turn = self._turn = turn_for(bus)
        if name not in turn.names:
            turn.seats.append(None)
            turn.names.append(name)
        self._pending.seat = turn.names.index(name)
        turn.open_drivers += 1
        self._sender, self._level_sender = sender, level_sender

    def _begin_setting(self) -> None:
        """Call this before a setting changes. If Ctrl-C then strikes, `show()` still sends it."""
        self._check_open()
        self._pending.settings = True

    def _request_settings(self) -> None:
        """Call this after a setting has changed, to have it sent."""
        self._pending.settings = True  # A handler's transfer may have cleared it meanwhile.
        self._turn.serve(self._pending)

    def _transfer(self) -> None:
        """Send what is pending. If anything interrupts this, the chips stay stale."""
        pending = self._pending
        was_stale, pending.stale = pending.stale, True
        command, pending.command = pending.command, None
        if self._closed:
            try:
                if not self._is_dark:
                    self._darken()
                    self._sender._send_everything()
                    self._is_dark = True
            except (OSError, ValueError):  # The bus has failed, or the user has closed it.
                # No more can be done. Any other exception leaves the rest to a second deinit().
                self._is_dark = True
                raise
            finally:
                if self._is_dark and not self._released:
                    self._release()
                    self._released = True
                    self._turn.open_drivers -= 1
            return
        # Each flag is cleared just before its work, so that a handler can set it again meanwhile.
        if was_stale:
            pending.restore = pending.settings = False
            if pending.levels:
                pending.levels = False
                self._sender._commit_levels()
            self._sender._send_everything()
        if pending.restore:
            pending.restore = False
            self._sender._send_for_restore()
        if pending.settings:
            pending.settings = False
            self._sender._send_settings()
        if pending.levels:
            pending.levels = False
            self._level_sender()
        if command:
            command()
        pending.stale = False

    def _commit_levels(self) -> None:
        """Make the stored levels the ones that `_send_everything` sends, if it has a copy."""

    def _darken(self) -> None:
        """Make darkness of what `_send_everything` sends."""
        self._set_brightness(0)
        self._fill(0)

    def _close(self) -> None:
        """Refuse all further use. The pending settings keep `show()` off its short cut."""
        self._closed = self._pending.settings = True
        self._open_count = 0
        if self._canvas:
            self._canvas.close()

    def _abandon(self) -> None:
        """Close the driver and let go of its hardware, without sending anything more."""
        self._is_dark = True
        self._close()
        self._transfer()

    # Checks, and the slow paths of indexing

    def _check_open(self) -> None:
        if self._closed:
            raise ValueError(f"{self!r} was deinitialised; make a new one")

    def _check_rext(self) -> float:
        if not self._rext:
            raise ValueError("current_ma needs rext=, the current-setting resistor in ohms")
        return self._rext

    def _check_brightness(self, brightness: float) -> float:
        return check_real("brightness", brightness)

    def _check_levels(self, levels: "Levels") -> None:
        """Check a buffer's items, unless their type can hold nothing above `max_level`."""
        if self.max_level != (0xFFFF if self._wide else 0xFF) and len(levels):
            check("level", max(levels), 0, self.max_level)

    def _get_item(self, index: "Any") -> "Any":
        """Read a slice, a negative index or another type of integer, or raise."""
        if self._closed:  # A group's closed member refuses only a read of its own channels.
            self._check_open()
        if isinstance(index, slice):
            return list(map(self.__getitem__, range(self._count)[index]))
        return self._chip_getitem(check_index(index, self._count))

    def _set_item(self, index: "Any", level: "Any") -> None:
        """Store to a slice, a negative index or with another type of integer, or raise."""
        self._check_open()
        if isinstance(index, slice):
            if not self._store_slice:
                self._store_slice = conversions().slice_storer(self, check)
            self._store_slice(range(self._count)[index], level)
        else:
            self._store(check_index(index, self._count), check("level", level, 0, self.max_level))
        if self.auto_write:
            self.show()
