"""Acting on several drivers, any of which may fail."""

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Iterable
    from typing import Any


class Failures:
    """Keeps back an OSError from each `with` block, so that one absent chip stops no other.

    Unlike `for_each`, it adds nothing to the depth of a call, and a thread has room for little.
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


def for_each(drivers: "Iterable[Any]", action: "Callable[[Any], object]") -> None:
    """Act on every driver before raising OSError."""
    failures = Failures()
    for driver in drivers:
        with failures:
            action(driver)
    failures.raise_last()
