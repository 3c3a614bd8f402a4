"""What `Bank` and `Broadcast` share: several drivers that act as one."""

from .canvas import canvas_of
from .driver import Driver
from .each import Failures

if False:  # for type checkers: a board has no typing module
    from collections.abc import Sequence
    from typing import Any


class Group(Driver):
    """Drivers that act as one.

    The levels and the brightness live in the members, so they read back true by either way.
    """

    def __init__(
        self, members: "Sequence[Driver]", count: int, auto_write: bool, brightness: "float | None"
    ) -> None:
        self._members: Sequence[Any] = members
        self._canvases = [canvas_of(member) for member in members]
        self.max_level = members[0].max_level
        wide = self._canvases[0].wide
        super().__init__(count, auto_write, 1.0 if brightness is None else brightness, None, wide)

    def __repr__(self) -> str:
        return "%s(%s)" % (type(self).__name__, ", ".join(map(repr, self._members)))

    @property
    def current_ma(self) -> float:
        """The highest of the members' currents, in mA.

        Raises:
            ValueError: A member was not given `rext`, or has no current to report.
            AttributeError: It is set. Each member has a resistor of its own, so set each one's.
        """
        return max(member.current_ma for member in self._members)

    @current_ma.setter
    def current_ma(self, _: float) -> None:
        raise AttributeError("set current_ma on each I2C member, or set the group's brightness")

    def restore(self) -> None:
        """Call every member's `restore()`.

        Raises:
            OSError: A member did not answer. The others have been restored.
            ValueError: `deinit()` has been called, on this or on a member.
        """
        self._check_open()
        failures = Failures()
        for member in self._members:
            with failures:
                member.restore()
        failures.raise_last()

    def _check_open(self) -> None:
        super()._check_open()
        for canvas in self._canvases:
            canvas.check_open()

    def _check_brightness(self, brightness: float) -> float:
        for member in self._members:
            brightness = member._check_brightness(brightness)
        return brightness

    def _fill(self, level: int) -> None:
        for member in self._members:
            member._fill(level)


def check_members(members: "Sequence[object]", kind: type, description: str) -> None:
    """Refuse members that are not all different, and of the class `kind`."""
    if not members:
        raise ValueError("at least one driver is needed")
    for member in members:
        if not isinstance(member, kind):
            raise TypeError(f"each member must be {description}, not {member!r}")
        if sum(other is member for other in members) > 1:
            raise ValueError(f"{member!r} is given twice")
