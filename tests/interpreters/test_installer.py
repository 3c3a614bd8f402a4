"""The installer's half that runs on a board, on real firmware. tests/install has the rest."""

from argparse import Namespace
from contextlib import closing
from pathlib import Path

import pytest

import tlc59
from install_rig import in_lib, one_file
from tlc59_install import archive, cli, sources
from tlc59_install.board import Board
from tools import ROOT
from tools.emulator import BoardError, Emulator

pytestmark = pytest.mark.firmware


class Transport:
    """What the installer uses of mpremote's."""

    def __init__(self, emulator):
        self._emulator = emulator

    def enter_raw_repl(self, soft_reset):
        assert not soft_reset

    def exec_raw(self, code, timeout):
        try:
            return self._emulator.run(code, timeout).encode(), b""
        except BoardError as error:
            return b"", str(error).encode()


def test_it_replaces_source_under_a_running_program(emulator, pytestconfig, capsys, monkeypatch):
    if (emulator.name, emulator.chip) != ("micropython", "RP2040"):
        pytest.skip("only MicroPython in rp2040py can write its flash")
    # The whole library would take many minutes to type.
    needed = ("/__init__.py", "/loader.py", "/checks.py", "/convert.py", "/gamma.py")
    few = {
        name: data for name, data in sources.modules("micropython").items() if name.endswith(needed)
    }
    monkeypatch.setattr(archive, "modules", lambda runtime: dict(few))
    with closing(Emulator(Path(pytestconfig.getoption("firmware")))) as board:
        board.install(in_lib(few) | {"logs/day.txt": b"sun"})
        board.run("import tlc59")
        cli.install(Board(Transport(board)), Namespace(source=False, demo=False, overwrite=[]))
        said = capsys.readouterr().out
        assert f"tlc59 {tlc59.__version__} in /lib/tlc59.mpy" in said and "Warning" not in said
        with pytest.raises(BoardError, match="reset the board"):
            board.run("tlc59.gamma_table")
        board.soft_reset()
        board.run("import os; from tlc59 import gamma_table")
        listing = board.run("print(os.listdir('lib'), os.listdir('logs'), gamma_table(255)[-1])")
        assert listing == "['tlc59.mpy'] ['day.txt'] 255\n"


def test_the_one_file_works_behind_the_folder_that_mip_left_unfinished(board):
    if board.name != "micropython":
        pytest.skip("CircuitPython has no mip")
    left = {sources.INIT: (ROOT / "tools/mip_placeholder.py").read_bytes(), "tlc59/checks.py": b""}
    board.files = in_lib(one_file() | left)
    board.power_cycle()
    board.run("import tlc59.basic.tlc591xx; tlc59.basic.tlc591xx.TLC59116")
    assert board.run("print(tlc59.gamma_table(255)[-1])") == "255\n"
