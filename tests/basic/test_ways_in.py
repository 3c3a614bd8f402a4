"""A basic file works copied alone, by the programs in its own docstring, and from its package."""

import ast
import json
import re
import shutil
import textwrap
from contextlib import closing

import pytest

from rig import frames_of
from tools import ROOT
from unix_port import UnixPort

PACKAGES = {"tlc591xx": "i2c", "tlc59281": "tlc59281", "tlc59482": "tlc59482"}


@pytest.mark.parametrize("runtime", ["MicroPython", "CircuitPython"])
@pytest.mark.parametrize(
    ("name", "chip", "picture"),
    [
        ("tlc591xx", "TLC59116", r"#\d\d\d\.{12}"),
        ("tlc59281", "TLC59281,chips=1", r"#\.\.\.####\.{8}"),
        ("tlc59482", "TLC59482,chips=1", r"#\d\d\d\.{12}"),
    ],
)
def test_the_docstrings_first_program_runs_in_the_simulator(
    sim, tmp_path, name, chip, picture, runtime
):
    path = shutil.copy(ROOT / f"lib/tlc59/basic/{name}.py", tmp_path)
    with open(path) as file:
        docstring = ast.get_docstring(ast.parse(file.read()))
    program = re.search(runtime + r":\n\n((?:    .*\n?|\n)+)", docstring)[1]
    result = sim("--chip", chip, code=textwrap.dedent(program))
    assert not result.stderr
    assert re.fullmatch(picture, *frames_of(result.stdout)[-1].values())


@pytest.mark.parametrize("name", PACKAGES)
def test_its_familys_mip_package_has_it_and_no_other(tmp_path, name):
    for path, source in json.loads((ROOT / f"package-{PACKAGES[name]}.json").read_text())["urls"]:
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / source, tmp_path / path)
    assert {path.stem for path in tmp_path.glob("tlc59/basic/*")} == {"__init__", name}
    with closing(UnixPort(tmp_path)) as board:
        said = board.run(f"import sys, tlc59.basic.{name}; print(*sys.modules)")
    loaded = {module for module in said.split() if module.startswith("tlc59")}
    assert loaded == {"tlc59", "tlc59.basic", f"tlc59.basic.{name}"}
