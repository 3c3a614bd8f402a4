"""One mip command installs one of the one-file drivers, and nothing else."""

from contextlib import closing

import pytest

from basic_rig import FILES
from tools import ROOT
from unix_port import UnixPort


@pytest.mark.parametrize("part", ["TLC59116", "TLC59281", "TLC59482"])
def test_mpremote_installs_the_file_under_its_bare_name(mip, installed, flash, part):
    name = FILES[part]
    mip(f"basic-{name}.json")
    assert installed() == {f"{name}.py": (ROOT / f"lib/tlc59/basic/{name}.py").read_bytes()}
    with closing(UnixPort(flash / "lib")) as board:
        assert part in board.run(f"from {name} import {part}; print({part})")
