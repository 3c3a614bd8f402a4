"""What `Bank` and `Broadcast` share: drivers that act as one."""

from .driver import Driver, canvas_of, for_each

if False:  # for type checkers: a board has no typing module
    from collections.abc import Sequence
    from typing import Any


class Group(Driver):
    """The levels and the brightness live in the members, so either way of reading them is true."""

    def __init__(
        self, members: "Sequence[Driver]", count: int, auto_write: bool, brightness: "float | None"
    ) -> None:
        self._members: Sequence[Any] = members
        self._canvases = list(map(canvas_of, members))
        self.max_level = members[0].max_level
        super().__init__(count, auto_write, 1.0 if brightness is None else brightness, None)

    @staticmethod
    def _check_members(members: "Sequence[Driver]", kind: "type[Driver]", what: str) -> None:
        if not members:
            raise ValueError("at least one driver is needed")
        for member in members:
            if not isinstance(member, kind):
                raise TypeError(f"each member must be {what}, not {member!r}")
            if members.count(member) > 1:
                raise ValueError(f"{member!r} is given twice")
            member._check_open()

    def __repr__(self) -> str:
        return "%s(%s)" % (type(self).__name__, ", ".join(map(repr, self._members)))

    @property
    def brightness(self) -> float:
        """Sets every member's brightness, and reads the first one's."""
        return self._members[0].brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._check_open()
        self._dim(self._check_brightness(brightness))
        self._apply()

    @property
    def current_ma(self) -> float:
        """The highest of the members' currents."""
        return max(member.current_ma for member in self._members)

    def restore(self) -> None:
        """Restore every member."""
        self._check_open()
        for_each(self._members, lambda member: member.restore())

    def _check_brightness(self, brightness: float) -> float:
        for member in self._members:
            brightness = member._check_brightness(brightness)
        return brightness

    def _dim(self, brightness: float) -> None:
        for member in self._members:
            member._dim(brightness)

    def _unsettle(self) -> None:
        for member in self._members:
            member._unsettle()

    def _fill(self, level: int) -> None:
        for member in self._members:
            member._fill(level)

    def _check_open(self) -> None:
        super()._check_open()
        for member in self._members:
            member._check_open()
