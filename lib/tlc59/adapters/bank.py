"""Several drivers as one run of channels."""

from ..checks import check, check_index
from ..driver import INT, Driver
from .canvas import canvas_of
from .group import Failures, Group, check_members

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..checks import Levels
    from .canvas import Canvas


class Bank(Group):
    """Several drivers end to end, as one run of channels. The first driver's channels come first.

    Args:
        *drivers: Drivers of any kind and on any buses, which must all have one `max_level`. They
            may be one-file drivers, or any objects with `len()`, `max_level`, item stores,
            `auto_write` and `show()`.
        auto_write: Whether each store is shown at once. The members' own `auto_write` applies only
            when you store through them.
        brightness: From 0 to 1, for every member. With None, each keeps its own.

    Raises:
        TypeError: A member is not a driver.
        ValueError: There is no member, one is given twice or has been deinitialised, or they differ
            in `max_level`. Or `brightness` is out of range, or a member cannot be dimmed.
        OSError: `brightness` was given, and a member did not answer.
    """

    def __init__(
        self, *drivers: "Any", auto_write: bool = True, brightness: "float | None" = None
    ) -> None:
        check_members(drivers, object, "a driver")
        members = [canvas_of(driver).leds for driver in drivers]
        depths = sorted({member.max_level for member in members})
        if len(depths) > 1:
            raise ValueError(f"the drivers must share one max_level, not {depths}")
        super().__init__(members, sum(map(len, members)), auto_write, brightness)
        # A block is as many channels as divide every member's length. For a chip, that is 8.
        self._block = 8
        while any(len(member) % self._block for member in members):
            self._block //= 2
        # For each block: its member, that member's canvas, and its first channel.
        self._blocks: list[tuple[Driver, Canvas, int]] = []
        self._ends: list[int] = []  # and the channel after that member's last
        for member, canvas in zip(members, self._canvases):
            start = self._block * len(self._blocks)
            self._blocks += [(member, canvas, start)] * (len(member) // self._block)
            self._ends += [start + len(member)] * (len(member) // self._block)
        if brightness is not None:
            self.brightness = brightness

    def __getitem__(self, index: "Any") -> "Any":
        if index.__class__ is not INT or index < 0 or index >= self._open_count:
            return self._get_item(index)
        driver, _, start = self._blocks[index // self._block]
        return driver[index - start]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if index.__class__ is not INT or index < 0 or index >= self._open_count:
            if isinstance(index, slice):
                return self._set_item(index, level)
            Driver._check_open(self)  # A closed member refuses only its own channels.
            index = check_index(index, self._count)
        driver, canvas, start = self._blocks[index // self._block]
        canvas.check_open()
        if not (level.__class__ is INT and 0 <= level <= self.max_level or canvas.through_setitem):
            level = check("level", level, 0, self.max_level)
        canvas.store(index - start, level)
        if self.auto_write:
            driver.show()

    _chip_getitem, _chip_setitem = __getitem__, __setitem__

    # A bank has no bus, so it sends nothing itself. Each member does that in its own way.

    def show(self) -> None:
        """Call every member's `show()`.

        Raises:
            OSError: A member did not answer. The others have been shown.
            ValueError: `deinit()` has been called, on this or on a member.
        """
        self._check_open()
        failure = None  # A `Failures` would take heap.
        for member in self._members:
            try:
                member.show()
            except OSError as error:
                failure = error
        if failure:
            raise failure

    def deinit(self) -> None:
        """Call every member's `deinit()`.

        Raises:
            OSError: A member did not answer. All have been released.
        """
        self._close()
        failure = None
        for member in self._members:
            try:
                member.deinit()
            except Exception as error:  # Even with no heap, the other members must go dark.
                failure = error
        if failure:
            raise failure

    @Group.brightness.setter  # type: ignore[untyped-decorator]
    def brightness(self, brightness: float) -> None:
        """Have each member set its own."""
        self._check_open()
        brightness = self._check_brightness(brightness)
        failures = Failures()
        for member in self._members:
            with failures:
                member.brightness = brightness
        failures.raise_last()

    def _locate(self, channel: int) -> "tuple[Canvas, int]":
        """Return the canvas of the member that has a channel, and the channel's number there."""
        _, canvas, start = self._blocks[channel // self._block]
        return canvas, channel - start

    def _store(self, channel: int, level: int) -> None:
        _, canvas, start = self._blocks[channel // self._block]
        canvas.store(channel - start, level)

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        while count:
            _, canvas, member_start = self._blocks[start // self._block]
            share = min(count, self._ends[start // self._block] - start)
            if canvas.wide == self._wide:
                canvas.put(start - member_start, levels, first, share)
            else:  # A subclass has lowered a 16-bit chip's max_level, to match an 8-bit one's.
                for i in range(share):
                    canvas.store(start - member_start + i, levels[first + i])
            start += share
            first += share
            count -= share

    def _row_starts(self) -> list[int]:
        starts = set()
        for _, canvas, member_start in self._blocks:
            starts |= {member_start + start for start in canvas.row_starts}
        return sorted(starts)
