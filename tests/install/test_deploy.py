"""make deploy, with the real mpremote and the unix port for a board."""

import os
import subprocess
import sys
from contextlib import closing, suppress
from functools import cache
from pathlib import Path

import pytest

from rig import light_of
from tlc59_sim import Bench
from tools import ROOT, deploy, deploy_on_board, mpy
from tools import flash as flash_size
from tools.emulator import BoardError
from unix_port import UnixPort
from upgrade import released

RELEASED = ROOT / "tests/released_board_files"
ESP32_BOOT = "# This file is executed on every boot\n#import esp\n#esp.osdebug(None)\n"
VIPER = mpy.VIPER + "pixels.py"
COMPILED_VIPER = mpy.VIPER + "pixels.mpy"
VERSION_6_3 = 6 | 3 << 8


def unix_port_mpy():
    with closing(UnixPort()) as board:
        return int(board.run("import sys; print(sys.implementation._mpy)"))


@cache
def compiled():
    """What the unix port should get."""
    return mpy.for_board(unix_port_mpy()).files


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def light_a_chip(flash):
    """After a reset. Returns the suffixes of the library's files that were loaded."""
    with closing(UnixPort(flash / "lib")) as board, Bench() as bench:
        model = bench.add("TLC59116", scl=7, sda=6)
        board.run("import sys, tlc59; leds = tlc59.TLC59116(tlc59.open_i2c(scl=7, sda=6))")
        board.run("leds.load(bytes(range(16)))")
        assert model.outputs == light_of(range(16), 255)
        loaded = board.run("print(*(getattr(m, '__file__', '') for m in sys.modules.values()))")
    return {Path(path).suffix for path in loaded.split() if path.startswith(str(flash))}


@pytest.fixture
def run(port, capsys):
    """Deploys with these options, and returns what was printed."""

    def run(*options):
        deploy.main(["--port", port, *options])
        return capsys.readouterr().out

    return run


@pytest.fixture
def tiny(monkeypatch):
    """A library of one module, for tests that are not about it: a whole one is slow to copy."""
    monkeypatch.setattr(mpy, "modules", lambda: [mpy.INIT, VIPER])


@pytest.mark.slow
def test_a_new_board_gets_the_compiled_library_and_the_board_files(run, flash, installed):
    said = run()
    assert "compiled" in said and "Warning" not in said
    assert installed() == compiled()
    assert light_a_chip(flash) == {".mpy"}
    assert sorted(os.listdir(flash)) == ["boot.py", "lib", "main.py", "wiring.py"]
    for name in deploy.BOARD_FILES:
        assert (flash / name).read_bytes() == (ROOT / name).read_bytes()


@pytest.mark.slow
def test_the_command_in_the_manual_replaces_every_release_and_nothing_else(
    checkout, port, flash, installed
):
    assert "\nmake deploy-lib " in (ROOT / "docs/install.md").read_text()
    others = {"ssd1306.py": b"mine", "tlc5947.py": b"mine", "tlc59_effects/fade.py": b"mine"}
    write(flash, released("micropython"))
    write(flash / "lib", {"tlc59_viper.py": (RELEASED / "tlc59_viper-3a2740c.txt").read_bytes()})
    write(flash / "lib", others | {"tlc59/mpy/dropped.mpy": b"M"})
    this_environment = ["-o", ".venv/deploy", f"BIN={Path(sys.executable).parent}"]
    command = ["make", "deploy-lib", f"PORT={port}", *this_environment]
    subprocess.run(command, cwd=checkout, check=True)
    assert installed() == compiled() | others
    assert os.listdir(flash) == ["lib"]


@pytest.mark.slow
def test_a_later_mip_install_hides_every_compiled_module(mip, flash):
    """Or the chains' old .mpy files would run on the new source of what they share with I2C."""
    write(flash / "lib", compiled())
    mip("package-i2c.json")
    assert light_a_chip(flash) == {".py"}
    with closing(UnixPort(flash / "lib")) as board:
        assert board.run("import tlc59_viper; print(tlc59_viper.__file__)").endswith(".py\n")
        with pytest.raises(BoardError, match="ImportError"):
            board.run("from tlc59 import TLC59482")


def test_source_that_is_left_beside_the_compiled_modules_is_not_loaded(flash):
    leftovers = released("micropython")
    del leftovers["lib/" + mpy.INIT]
    write(flash, leftovers)
    write(flash / "lib", compiled())
    assert light_a_chip(flash) == {".mpy"}


@pytest.mark.slow
def test_source_can_be_asked_for_and_leaves_no_mpy(run, flash, installed, tiny):
    write(flash / "lib", {"tlc59/__init__.mpy": b"M", "tlc59_viper.mpy": b"M"})
    assert "as source" in run("--source", "--library-only")
    assert installed() == {name: (ROOT / "lib" / name).read_bytes() for name in mpy.modules()}


@pytest.mark.slow
@pytest.mark.parametrize("error", [KeyboardInterrupt(), deploy.DeployError("No space left")])
def test_a_copy_that_stops_half_way_leaves_the_old_library(run, flash, installed, tiny, error):
    def copy_half(self, files, folder):
        write(Path(folder), {"tlc59/half.mpy": b"M"})
        raise error

    old = {mpy.INIT: b"", VIPER: b""}
    write(flash / "lib", old)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit, match="eploy again"):
        patch.setattr(deploy.Board, "copy_files", copy_half)
        run()
    left = {"tlc59.tmp/tlc59/half.mpy": b"M"} if isinstance(error, KeyboardInterrupt) else {}
    assert installed() == old | left
    run("--library-only")
    assert installed().keys() == {"tlc59/__init__.mpy", COMPILED_VIPER}


def test_a_power_cut_at_any_step_of_the_switch_mixes_no_releases(flash, installed):
    old = dict.fromkeys([mpy.INIT, "tlc59/i2c/driver.py", VIPER], b"old")
    new = dict.fromkeys(["tlc59/__init__.mpy", "tlc59/mpy/driver.mpy", COMPILED_VIPER], b"new")
    lib, staging = flash / "lib", flash / "lib/tlc59.tmp"

    def install():
        deploy_on_board.prepare(str(lib), str(staging))
        write(staging, new)
        deploy_on_board.switch(str(lib), str(staging))

    def until_the_cut(action):
        return lambda *paths: (next(steps), action(*paths))

    seen = []
    while not seen or staging.exists() or installed() != new:
        install()  # which must finish whatever the last cut left
        assert installed() == new
        deploy_on_board.remove(str(lib))
        write(lib, old)
        steps = iter(range(len(seen)))
        with pytest.MonkeyPatch.context() as patch, suppress(StopIteration):
            for name in ("remove", "rename", "rmdir"):
                patch.setattr(os, name, until_the_cut(getattr(os, name)))
            install()
        seen.append({path: data for path, data in installed().items() if ".tmp" not in path})
    without_viper = [dict(list(files.items())[:-1]) for files in (old, new)]
    allowed = [old, *without_viper, {}, new]
    assert all(state in allowed for state in seen) and all(state in seen for state in allowed)


@pytest.mark.slow
def test_a_copy_earlier_on_the_path_is_named_and_left(run, flash, tiny):
    write(flash, {"tlc59/__init__.py": b""})
    assert "imports another copy, from 'tlc59'," in run("--library-only")
    assert (flash / "tlc59/__init__.py").exists()


@pytest.mark.slow
def test_a_users_own_files_are_kept_unless_asked(run, flash, tiny):
    write(flash, dict.fromkeys(deploy.BOARD_FILES, b"mine"))
    said = run("--overwrite", "main.py")
    assert (flash / "boot.py").read_text() == (flash / "wiring.py").read_text() == "mine"
    assert (flash / "main.py").read_bytes() == (ROOT / "main.py").read_bytes()
    assert "make deploy OVERWRITE=wiring.py" in said
    assert "add to it: import tlc59_boot" in said
    assert (flash / "tlc59_boot.py").read_bytes() == (ROOT / "boot.py").read_bytes()


@pytest.mark.parametrize(
    ("theirs", "replaced"),
    [
        (ESP32_BOOT, True),
        ("", True),
        (ESP32_BOOT + "import webrepl", False),
        (ESP32_BOOT + "# wlan.connect('home', 'the only copy of the password')", False),
        ("if (", False),
    ],
    ids=["comments", "empty", "a statement", "the user's comment", "broken"],
)
def test_a_boot_py_is_replaced_only_if_it_is_a_new_boards(port, flash, theirs, replaced):
    (flash / "boot.py").write_text(theirs)
    deploy.install_board_files(deploy.Board(port), deploy.BOARD_FILES, overwrite=[])
    assert (flash / "boot.py").read_text() == (
        (ROOT / "boot.py").read_text() if replaced else theirs
    )
    assert (flash / "tlc59_boot.py").exists() != replaced


@pytest.mark.slow
@pytest.mark.parametrize("staging", ["lib/tlc59.tmp", "lib/tlc59.tmp/tlc59/__init__.py"])
def test_no_file_of_the_users_is_lost_whatever_its_name(run, flash, tiny, staging):
    names = ["boot.py", "tlc59_boot.py", "lib/tlc59_viper.py", staging, "main.py.tmp_"]
    names += [name + ".tmp" for name in (*deploy.BOARD_FILES, "tlc59_boot.py")]
    mine = {name: f"mine = {name!r}".encode() for name in names}
    write(flash, mine)
    said = run()
    files = {path.relative_to(flash).as_posix() for path in flash.rglob("*") if path.is_file()}
    ours = {"main.py", "wiring.py", "lib/tlc59/__init__.mpy", "lib/" + COMPILED_VIPER}
    assert files == {*mine, *ours}
    assert {name: (flash / name).read_bytes() for name in mine} == mine
    assert "own tlc59_boot.py" in said and "tlc59_viper.py, which has been edited" in said


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pixels.py", "mine.mpy"])
def test_viper_loops_that_the_user_changed_are_set_aside(run, flash, installed, tiny, name):
    write(flash / "lib", {mpy.VIPER + name: b"mine", "tlc59_viper.kept": b"earlier"})
    assert "tlc59_viper.kept_." in run("--library-only")
    kept = {"tlc59_viper.kept": b"earlier", "tlc59_viper.kept_/" + name: b"mine"}
    assert installed() == mpy.for_board(unix_port_mpy()).files | kept


@pytest.mark.slow
def test_our_own_source_is_replaced_in_silence(run, flash, installed, tiny):
    run("--source", "--library-only")
    old_boot = (RELEASED / "boot-3a2740c.txt").read_bytes().replace(b"\n", b"\r\n")
    write(flash, {"boot.py": b"import tlc59_boot", "tlc59_boot.py": old_boot})
    assert "tlc59_" not in run()
    assert installed().keys() == {"tlc59/__init__.mpy", COMPILED_VIPER}
    assert (flash / "tlc59_boot.py").read_bytes() == (ROOT / "boot.py").read_bytes()


def test_deploy_knows_the_files_that_the_releases_put_outside_the_package():
    paths = [*RELEASED.glob("tlc59_viper*"), RELEASED / "boot-3a2740c.txt"]
    assert {deploy.digest(path.read_bytes()) for path in paths} == deploy.RELEASED


def test_a_board_that_is_not_there_is_one_line(tmp_path):
    with pytest.raises(SystemExit, match="^mpremote: failed to access [^\n]*$"):
        deploy.main(["--port", str(tmp_path / "ttyACM0")])


@pytest.mark.parametrize("number", range(1, len(mpy.ARCHITECTURES) + 1))
def test_the_viper_module_is_compiled_for_the_boards_processor(tiny, number):
    """A .mpy file's header has the number that the board gives. ESP32s are 10 and 11."""
    board = VERSION_6_3 | number << 10
    files = mpy.for_board(board | 1 << 16).files  # with a flag for an extension of the processor's
    assert files[COMPILED_VIPER][1:3] == board.to_bytes(2, "little")
    assert files["tlc59/__init__.mpy"][1:3] == bytes([6, 0])  # bytecode, which suits them all


@pytest.mark.parametrize(
    ("board", "names", "reason"),
    [
        (VERSION_6_3, "__init__.mpy", "runs no machine code"),
        (6 | 2 << 8 | 4 << 10, "__init__.mpy pixels.py", "cannot write"),
        (VERSION_6_3 | 15 << 10, "__init__.mpy pixels.py", "cannot write"),
        (7 | 4 << 10, "__init__.py pixels.py", "version 7, and mpy-cross writes version 6"),
        (0, "__init__.py pixels.py", "does not load .mpy"),
    ],
)
def test_what_cannot_be_compiled_comes_with_a_reason(tiny, board, names, reason):
    library = mpy.for_board(board)
    assert [Path(path).name for path in library.files] == names.split()
    assert reason in library.description


def test_without_mpy_cross_the_board_gets_source(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpy_cross", None)
    library = mpy.for_board(VERSION_6_3)
    assert library.files == mpy.as_source("").files
    assert "as source, because mpy-cross does not run" in library.description


def test_flash_size_reports_each_way_to_install(capsys):
    flash_size.main()
    rows = [line.strip("| ").split(" | ") for line in capsys.readouterr().out.splitlines()[2:]]
    assert "compiled for armv6m" in rows[0][0]
    assert len(rows) == 1 + len(list(ROOT.glob("package*.json")))
    for _, _, size, flash in rows:
        assert 0 < int(size.replace(",", "")) < int(flash.replace(",", ""))
