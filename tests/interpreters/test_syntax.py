"""All that goes on a board compiles on every runtime, and the oldest needs no image to say so."""

import subprocess

import mpy_cross
import pytest

from syntax import ALLOWED, LACKING, board_sources, lacking
from tools import ROOT
from tools.emulator import VIPER, BoardError, library

each_sample = pytest.mark.parametrize(
    ("rule", "code"), [(rule, code) for rule, samples in LACKING.items() for code in samples]
)


def mpy_cross_says(path, tmp_path):
    """It has CircuitPython's grammar: no match, no `/` among parameters, no `[*a, b]` and so on."""
    options = "-march=armv6m", "-o", tmp_path / "out.mpy", path
    return mpy_cross.run(*map(str, options), stderr=subprocess.PIPE, text=True).communicate()[1]


@pytest.mark.parametrize("path", board_sources())
def test_a_file_needs_nothing_that_circuitpython_9_lacks(path, tmp_path):
    assert not mpy_cross_says(ROOT / path, tmp_path)
    assert path.startswith(VIPER) or not lacking((ROOT / path).read_text())


@pytest.mark.parametrize("code", ["x = [*a, 1]", "def f(a, /): pass", "match a:\n case 1: pass"])
def test_mpy_cross_refuses_what_only_cpython_has(code, tmp_path):
    (tmp_path / "code.py").write_text(code)
    assert "SyntaxError" in mpy_cross_says(tmp_path / "code.py", tmp_path)


@each_sample
def test_a_rule_finds_its_samples(rule, code):
    assert [found for _, found in lacking(code)] == [rule]


@pytest.mark.firmware
@each_sample
def test_circuitpython_9_does_lack_a_sample(emulator, rule, code):
    version = emulator.run("import sys; print(sys.implementation.version[0])")
    if (emulator.name, int(version)) != ("circuitpython", 9):
        pytest.skip("the rules are CircuitPython 9's")
    with pytest.raises(BoardError, match="AssertionError" if "assert" in code else "SyntaxError"):
        emulator.run(code)


@pytest.mark.parametrize("code", ALLOWED)
def test_the_rules_let_by_what_works(rig, code):
    assert not lacking(code)
    rig.run(code)


def test_all_the_public_names_can_be_imported_together(rig):
    rig.restart()
    assert rig.value("[name for name in tlc59.__all__ if not getattr(tlc59, name)]") == []


def test_every_module_of_this_runtime_imports(rig):
    for path in library(rig.target.name):
        rig.make_room()
        module = path[4:-3].replace("/", ".").removesuffix(".__init__")
        rig.run(f"__import__({module!r})")


@pytest.mark.firmware
def test_the_examples_the_board_files_and_the_other_runtimes_modules_compile(board):
    done = {*library(board.name), *(path for path in library() if path.startswith(VIPER))}
    sources = {f"to_compile/{p}": data for p, data in board_sources().items() if p not in done}
    board.install(sources)
    for path in sources:
        board.run(f"compile(open({path!r}).read(), {path!r}, 'exec')")
