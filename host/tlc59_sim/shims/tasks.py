"""`asyncio` on the circuit's clock, with a board's additions and its one event loop."""

import asyncio
import selectors
from collections.abc import Awaitable, Iterator
from contextlib import contextmanager, suppress
from typing import Any
from unittest.mock import patch

from . import clock
from .arguments import checked
from .board import board

POLL = 0.001  # the seconds between looks at a ThreadSafeFlag

_gather = asyncio.gather


class Selector(selectors.SelectSelector):
    def select(self, timeout: float | None = None) -> Any:
        clock.sleep(0.01 if timeout is None else max(timeout, 0))
        return super().select(0)


class EventLoop(asyncio.SelectorEventLoop):
    def __init__(self) -> None:
        super().__init__(Selector())

    def __del__(self) -> None:
        self.close()  # with no warning, as a board's program has no need to

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        # Ctrl-C in a task already ends the program, and a board has no more to say of it.
        # Nor does it remark on the tasks that were left when the program ended.
        if not isinstance(context.get("exception"), KeyboardInterrupt) and "task" not in context:
            super().call_exception_handler(context)


def new_event_loop() -> EventLoop:
    loop = board().objects[EventLoop] = EventLoop()
    return loop


def _waiting_loop() -> EventLoop | None:
    """The board's loop, if the program asked for it, or made tasks, before running it."""
    loop = board().objects.get(EventLoop)
    return loop if loop and not (loop.is_running() or loop.is_closed()) else None


def get_event_loop() -> asyncio.AbstractEventLoop:
    with suppress(RuntimeError):
        return asyncio.get_running_loop()
    return _waiting_loop() or new_event_loop()


def create_task(coroutine: Any, **options: Any) -> "asyncio.Task[Any]":
    return get_event_loop().create_task(coroutine, **options)


def gather(*awaitables: Any, **options: Any) -> Any:
    """Outside a task it is a coroutine, as on a board, so that it can be given to `run`."""

    async def once_running() -> Any:
        return await _gather(*awaitables, **options)

    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return once_running()
    return _gather(*awaitables, **options)


@checked
def sleep_ms(t: int) -> Awaitable[None]:
    return asyncio.sleep(t / 1000)


@checked
def wait_for_ms(aw: Any, timeout: int | None) -> Awaitable[Any]:
    return asyncio.wait_for(aw, None if timeout is None else timeout / 1000)


class ThreadSafeFlag:
    """A handler or a thread may set it. It is polled, as on a board, and waiting clears it."""

    _is_set = False

    def set(self) -> None:
        self._is_set = True

    def clear(self) -> None:
        self._is_set = False

    async def wait(self) -> None:
        while not self._is_set:
            await asyncio.sleep(POLL)
        self.clear()


@contextmanager
def simulated(micropython: bool) -> Iterator[None]:
    ours: list[Any] = [new_event_loop, get_event_loop, create_task, gather]
    ours += [sleep_ms, wait_for_ms, ThreadSafeFlag] if micropython else [sleep_ms, wait_for_ms]
    with (
        patch.multiple(asyncio, create=True, **{each.__name__: each for each in ours}),
        # This one is what CPython's own `run` calls.
        patch("asyncio.events.new_event_loop", lambda: _waiting_loop() or EventLoop()),
    ):
        yield
