"""The pytest fixtures. Installing the package is enough to make them available."""

import warnings
from collections.abc import Iterator

import pytest

from . import errors
from .bench import Bench
from .shims import timer


@pytest.fixture
def tlc59_board() -> str:
    """The board that `tlc59_bench` plays. Override or parametrise it to get another."""
    return "rp2040"


@pytest.fixture
def tlc59_bench(tlc59_board: str) -> Iterator[Bench]:
    """An entered `Bench` with no chips yet. A protocol violation fails the test."""
    with Bench(tlc59_board) as bench:
        yield bench


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_makereport(item: pytest.Item, call: "pytest.CallInfo[None]") -> None:
    """A test's exception does not pass through its fixture, so it is explained here."""
    if call.excinfo and "tlc59_bench" in getattr(item, "fixturenames", ()):
        errors.explain(call.excinfo.value)


@pytest.hookimpl(trylast=True)
def pytest_runtest_call() -> None:
    """A board prints a handler's exception and goes on, which a test that passes would hide."""
    tracebacks = dict.fromkeys(timer.uncaught)
    timer.uncaught.clear()
    for text in tracebacks:
        warnings.warn(pytest.PytestUnraisableExceptionWarning(text), stacklevel=1)


@pytest.hookimpl(trylast=True)
def pytest_runtest_teardown() -> None:
    """The hook above is not reached by a test that fails, and comes before its fixtures end."""
    pytest_runtest_call()
