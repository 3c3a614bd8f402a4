"""Several drivers as one run of channels."""

from micropython import const

from .checks import check
from .driver import Driver, for_each
from .group import Group

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .checks import Levels
    from .driver import Canvas


def _show(driver: Driver) -> None:  # a lambda would allocate
    driver.show()


class Bank(Group):
    """Drivers of one `max_level`, end to end: the first one's channels come first.

    The bank's `auto_write` applies, not the members'. They keep their own brightness unless one
    is given here. `deinit()` deinitialises them all.
    """

    def __init__(
        self, *drivers: Driver, auto_write: bool = True, brightness: "float | None" = None
    ) -> None:
        self._check_members(drivers, Driver, "a tlc59 driver")
        depths = sorted({driver.max_level for driver in drivers})
        if len(depths) > 1:
            raise ValueError(f"the drivers must share one max_level, not {depths}")
        super().__init__(drivers, sum(map(len, drivers)), auto_write, brightness)
        # Every driver's length is a multiple of 8, so each block of 8 has one owner and start.
        self._blocks: list[tuple[Driver, Canvas, int]] = []
        for driver, canvas in zip(drivers, self._canvases):
            self._blocks += [(driver, canvas, 8 * len(self._blocks))] * (len(driver) // 8)
        if brightness is not None:
            self.brightness = brightness

    if not TYPE_CHECKING:  # Driver declares their types

        def __getitem__(self, index):
            if index.__class__ is not self._int or index // self._count:
                return self._get(index)
            driver, _, start = self._blocks[index >> 3]
            return driver[index - start]

        def __setitem__(self, index, level):
            if index.__class__ is not self._int or index // self._count:
                return self._set(index, level)
            driver, canvas, start = self._blocks[index >> 3]
            driver._check_open()
            canvas.store(index - start, check("level", level, 0, self.max_level))
            if self.auto_write:
                driver.show()

    def show(self) -> None:
        """Show every member."""
        self._check_open()
        for_each(self._members, _show)

    def deinit(self) -> None:
        """Deinitialise every member."""
        self._close()
        for_each(self._members, lambda driver: driver.deinit())

    def _store(self, channel: int, level: int) -> None:
        _, canvas, start = self._blocks[channel >> 3]
        canvas.store(channel - start, level)

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        while count:
            driver, canvas, offset = self._blocks[start >> 3]
            size = min(count, offset + driver._count - start)
            canvas.put(start - offset, levels, first, size)
            start += size
            first += size
            count -= size

    def _apply(self) -> None:
        for_each(self._members, lambda driver: driver._apply())
