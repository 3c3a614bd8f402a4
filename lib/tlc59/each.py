"""Acting on several drivers, any of which may fail."""

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Iterable
    from typing import Any


def for_each(
    drivers: "Iterable[Any]", action: "Callable[..., object] | str", *arguments: object
) -> None:
    """Act on every driver before raising OSError, so that one absent chip holds no other back.

    `action` is a function of a driver and `arguments`, or the name of a method. Either saves the
    stack frame of a lambda, and a thread has room for few.
    """
    failure = None
    for driver in drivers:
        try:
            if isinstance(action, str):
                getattr(driver, action)()
            else:
                action(driver, *arguments)
        except OSError as error:
            failure = error
    if failure:
        raise failure
