"""The record of how ordinary lines end, which the simulator is held to, is true of firmware."""

import pytest

import ordinary
from tlc59_sim import Bench

pytestmark = pytest.mark.firmware

VERSION = {  # as the tables name it
    "micropython": "print('%d.%d' % sys.implementation.version[:2])",
    "circuitpython": "print(sys.implementation.version[0])",
}


def test_each_line_ends_as_is_recorded(board, pytestconfig):
    bench = Bench()
    ordinary.add_sensor(bench)
    board.connect(bench)
    places = board.chip, board.run("import sys; " + VERSION[board.name]).strip()
    rows = [row for row in ordinary.rows(board.name) if row.ending(*places) != "untried"]
    differences = []
    for row in rows[:: 5 if pytestconfig.getoption("quick") else 1]:
        ending = board.run(row.program + "print(ending)").splitlines()[-1]
        if ending != row.ending(*places):
            differences.append(f"{row.code} -> {ending}, not {row.ending(*places)}")
        if board.name == "circuitpython":  # An empty command is a soft reset, which frees the pins.
            board.start("")
            board.read_until(b"CTRL-B to exit\r\n>")
    assert not differences, "\n".join(differences)
