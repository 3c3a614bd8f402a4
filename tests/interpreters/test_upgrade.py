"""An upgrade over each release. Every other test in this folder runs over their leftovers too."""

from contextlib import closing

import pytest

from tlc59_sim import Bench
from tools.emulator import BoardError, library
from unix_port import UnixPort
from upgrade import RELEASES, STALE, released, released_compiled, upgraded

PROGRAM = """
import tlc59
for name in tlc59.__all__:
    getattr(tlc59, name)
panel = tlc59.TLC59116(tlc59.open_i2c(scl=7, sda=6))
lamps = tlc59.TLC59281(tlc59.SPILink(sin=3, sclk=2, lat=5), blank=8)
wall = tlc59.TLC59482(tlc59.SPILink(sin=11, sclk=10, lat=13), gsclk=14)
tlc59.Pixels(wall).fill(0xFFFFFF)
panel.fill(255)
lamps.load(bytes([1] * 16))
"""


def module_of(path):
    return path.removeprefix("lib/").removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def test_a_stale_file_is_there_and_fails_when_loaded(rig):
    if rig.target.name == "micropython" and not isinstance(rig.target, UnixPort):
        pytest.skip("that firmware has the library as one file, and no folder")
    path = "lib/tlc59/extras/blink.py"
    assert released(rig.target.name)[path] == upgraded(rig.target.name)[path] == STALE
    with pytest.raises(BoardError, match="loaded the stale tlc59.extras"):
        rig.run("import " + module_of(path))


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_no_stale_folder_has_a_new_modules_name(runtime):
    """A folder is found before a file of its name, so a new one may replace an old file."""
    files = [*upgraded(runtime), *(path for each in RELEASES for path in released_compiled(each))]
    new = [path.removesuffix(".py") + "/" for path in library(runtime)]
    assert not [path for path in files if path.startswith(tuple(new))]


@pytest.mark.parametrize("old", ["source", "compiled"])
@pytest.mark.parametrize("release", RELEASES)
def test_the_library_works_when_copied_over_a_release(tmp_path, release, old):
    files = released("micropython", [release]) if old == "source" else released_compiled(release)
    files |= library("micropython")
    for path, data in files.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_bytes(data)

    with closing(UnixPort(tmp_path / "lib")) as board, Bench() as bench:
        bench.add("TLC59116", scl=7, sda=6)
        bench.add("TLC59281", sin=3, sclk=2, lat=5, blank=8)
        bench.add("TLC59482", sin=11, sclk=10, lat=13, gsclk=14)
        board.run(PROGRAM)
        bench.settle()
        assert all(min(chip.outputs[:15]) > 0.99 for chip in bench.chips)
        for path in library("micropython"):  # Some load only when a program first needs them.
            board.run("import " + module_of(path))
