"""What `Bank` and `Broadcast` share: several drivers that act as one."""

from ..driver import Driver
from .canvas import canvas_of

if False:  # for type checkers: a board has no typing module
    from collections.abc import Sequence
    from typing import Any


class Failures:
    """Keeps back an OSError from each `with` block, so that one absent chip stops no other.

    Unlike a function, it adds nothing to the depth of a call, and a thread has room for little.
    """

    _last: "OSError | None" = None

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: object, _traceback: object) -> bool:
        if isinstance(error, OSError):
            self._last = error
            return True
        return False

    def raise_last(self) -> None:
        """Raise the last error that was kept back, if there was one."""
        if self._last:
            raise self._last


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

    @Driver.brightness.getter  # type: ignore[attr-defined, untyped-decorator]
    def brightness(self) -> float:
        """The first member's brightness, from 0 to 1. Setting it sets every member's.

        Raises:
            TypeError: It is set to something that is not a number.
            ValueError: It is set out of range or after `deinit()`, or a member cannot be dimmed.
            OSError: A member did not answer. The others have been set.
        """
        return self._members[0].brightness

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
