"""The record of how ordinary lines end, which the simulator is held to, is true of firmware."""

import pytest

import ordinary
from tlc59_sim import Bench

pytestmark = pytest.mark.firmware

VERSION = {  # as the tables name it
    "micropython": "print('%d.%d' % sys.implementation.version[:2])",
    "circuitpython": "print(sys.implementation.version[0])",
}


def ending_on(board, row):
    printed = board.run(f"{ordinary.HARNESS}print({row.call})")
    if board.name == "circuitpython":
        board.start("")  # An empty command is the quickest soft reset, which frees the pins.
        board.read_until(b"CTRL-B to exit\r\n>")
    return printed.splitlines()[-1]


def test_each_line_ends_as_is_recorded(board, pytestconfig):
    bench = Bench()
    ordinary.add_sensor(bench)
    board.connect(bench)
    places = board.chip, board.run("import sys; " + VERSION[board.name]).strip()
    rows = [row for row in ordinary.rows(board.name) if row.ending(*places) != "untried"]
    rows = rows[:: 5 if pytestconfig.getoption("quick") else 1]
    differences = [
        f"{row.code} -> {ending}, not {row.ending(*places)}"
        for row in rows
        if (ending := ending_on(board, row)) != row.ending(*places)
    ]
    assert not differences, "\n".join(differences)
