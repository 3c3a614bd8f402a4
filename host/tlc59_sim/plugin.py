"""The pytest fixtures. Installing the package is enough to make them available."""

from collections.abc import Iterator

import pytest

from . import errors
from .bench import Bench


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
