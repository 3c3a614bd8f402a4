"""Acting on several drivers, any of which may fail."""

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Iterable
    from typing import Any


def for_each(drivers: "Iterable[Any]", action: "Callable[[Any], object]") -> None:
    """Act on every driver before raising OSError, so that one absent chip holds no other back."""
    failure = None
    for driver in drivers:
        try:
            action(driver)
        except OSError as error:
            failure = error
    if failure:
        raise failure
