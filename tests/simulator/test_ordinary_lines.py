"""An ordinary line ends on a bench as it does on firmware, unless the record says otherwise."""

import pytest

import ordinary
from tlc59_sim import Bench

BOARDS = {"micropython": "rp2040", "circuitpython": "circuitpython"}
CASES = [
    pytest.param(board, row, id=f"{board}: {row.code}")
    for runtime, board in BOARDS.items()
    for row in ordinary.rows(runtime)
]


@pytest.mark.filterwarnings("ignore:Uncaught exception", "ignore:coroutine .* never awaited")
@pytest.mark.parametrize(("name", "row"), CASES)
def test_a_line_ends_as_on_firmware(name, row):
    names = {}
    exec(ordinary.HARNESS, names)
    with Bench(name) as bench:
        ordinary.add_sensor(bench)
        assert eval(row.call, names) == row.ending("bench")


@pytest.mark.parametrize("runtime", BOARDS)
def test_a_hundred_lines_or_more_end_alike(runtime):
    assert sum("bench" not in row.others for row in ordinary.rows(runtime)) >= 100
