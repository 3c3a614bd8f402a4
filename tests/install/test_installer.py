"""tlc59-install and make deploy on a MicroPython board: what they copy, and what they keep."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

import tlc59
from install_rig import files_in, in_lib, mpremote, one_file, outcome, write
from tlc59_install import archive, board_files, cli, drive, forms, sources
from tools import ROOT
from upgrade import RELEASES, files_of, released

ESP32_BOOT = "# This file is executed on every boot\n#import esp\n#esp.osdebug(None)\n"
VERSION_6_3 = 6 | 3 << 8
TINY = {archive.NAME: b"new"}


def ours(name):
    return (ROOT / name).read_bytes()


@pytest.fixture
def run(install, port, monkeypatch):
    """Installs a stand-in, for tests that are not about the library: that is slow to copy."""
    source = {name: ours("lib/" + name) for name in (sources.INIT, "tlc59_viper/bits.py")}
    monkeypatch.setattr(forms, "as_one_file", lambda mpy: forms.Library(TINY, "compiled"))
    monkeypatch.setattr(forms, "modules", lambda runtime: source)
    return lambda *options: install("--port", port, *options)


@pytest.mark.slow
def test_a_new_board_gets_one_file_and_the_demo_and_is_told_so(install, port, flash):
    said = install("--port", port, "--demo")
    assert files_in(flash) == in_lib(one_file()) | {name: ours(name) for name in board_files.NAMES}
    assert outcome(files_in(flash)) == tlc59.__version__
    assert "Copied 50%" in said and "Warning" not in said
    last = said.splitlines()[-1]
    assert f"tlc59 {tlc59.__version__} in {flash}/lib/tlc59.mpy" in last and "kB free" in last


@pytest.mark.slow
def test_the_make_targets_replace_every_release_and_nothing_else(checkout, port, flash, installed):
    others = {"ssd1306.py": b"mine", "tlc5947.py": b"mine", "tlc59_effects/fade.py": b"mine"}
    write(flash, released("micropython"))
    write(flash, files_of("3a2740c", "lib/tlc59_viper") | files_of("9381942", "lib/tlc59_viper"))
    write(flash / "lib", others | {"tlc59/mpy/dropped.mpy": b"M", "tlc59_viper.mpy": b"M"})
    make = ["make", f"PORT={port}", "-o", ".venv/deploy", f"BIN={Path(sys.executable).parent}"]
    subprocess.run([*make, "deploy-lib"], cwd=checkout, check=True)
    assert installed() == one_file() | others
    assert os.listdir(flash) == ["lib"]
    write(flash, {"main.py": b"mine", "wiring.py": b"mine"})
    subprocess.run([*make, "deploy", "OVERWRITE=main.py"], cwd=checkout, check=True)
    demo = {"boot.py": ours("boot.py"), "main.py": ours("main.py"), "wiring.py": b"mine"}
    assert files_in(flash) == in_lib(one_file() | others) | demo


def test_source_can_be_asked_for_and_each_form_replaces_the_other_in_silence(run, installed):
    run()
    assert "as source" in run("--source")
    assert installed().keys() == {sources.INIT, "tlc59_viper/bits.py"}
    assert "tlc59_" not in run()
    assert installed() == TINY


@pytest.mark.parametrize("copy", ["tlc59/__init__.py", "tlc59.mpy"])
def test_a_copy_earlier_on_the_path_is_named_and_left(run, flash, copy):
    write(flash, {copy: b""})
    assert f"imports another copy, from {copy.split('/')[0]!r}," in run()
    assert (flash / copy).exists()


def test_the_programs_own_globals_are_left_alone(run, port):
    mpremote(port, "exec", "f = read = remove = os = 7")
    run("--demo")
    assert mpremote(port, "exec", "print(f, read, remove, os)").split() == ["7"] * 4


def test_a_users_own_files_are_kept_unless_asked(run, flash):
    write(flash, dict.fromkeys(board_files.NAMES, b"mine"))
    said = run("--overwrite", "main.py")
    assert (flash / "boot.py").read_text() == (flash / "wiring.py").read_text() == "mine"
    assert (flash / "main.py").read_bytes() == ours("main.py")
    assert "--overwrite wiring.py" in said and "make deploy OVERWRITE=wiring.py" in said
    assert "add to it: import tlc59_boot" in said
    assert (flash / "tlc59_boot.py").read_bytes() == ours("boot.py")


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
def test_a_boot_py_is_replaced_only_if_it_is_a_new_boards(run, flash, theirs, replaced):
    (flash / "boot.py").write_text(theirs)
    run("--demo")
    assert (flash / "boot.py").read_bytes() == (ours("boot.py") if replaced else theirs.encode())
    assert (flash / "tlc59_boot.py").exists() != replaced


@pytest.mark.parametrize("staging", ["lib/tlc59.tmp", "lib/tlc59.tmp/tlc59/__init__.py"])
def test_no_file_of_the_users_is_lost_whatever_its_name(run, flash, staging):
    names = ["boot.py", "tlc59_boot.py", "lib/tlc59_viper.py", staging, "main.py.tmp_"]
    names += [name + ".tmp" for name in (*board_files.NAMES, "tlc59_boot.py")]
    mine = {name: f"mine = {name!r}".encode() for name in names}
    write(flash, mine)
    said = run("--demo")
    demo = {name: ours(name) for name in ("main.py", "wiring.py")}
    assert files_in(flash) == mine | demo | in_lib(TINY)
    assert "own tlc59_boot.py" in said and "tlc59_viper.py, which has been edited" in said


def test_what_an_interrupted_deploy_left_is_cleared_away(run, flash):
    write(flash, {"lib/tlc59.tmp/tlc59/half.mpy": b"M"})
    (flash / "lib/tlc59.tmp/made_by_deploy").mkdir()
    run()
    assert os.listdir(flash / "lib") == [archive.NAME]


@pytest.mark.parametrize("path", ["tlc59_viper/pixels.py", "tlc59_viper/mine.mpy", "tlc59.py"])
def test_the_users_work_under_one_of_our_names_is_set_aside(run, flash, installed, path):
    top = path.split("/")[0]
    write(flash / "lib", {path: b"mine", top + ".kept": b"earlier"})
    assert f"{top}.kept_." in run()
    kept = {top + ".kept": b"earlier", path.replace(top, top + ".kept_"): b"mine"}
    assert installed() == TINY | kept


@pytest.mark.parametrize("release", ["3a2740c", "9381942"])
def test_a_released_tlc59_boot_py_is_replaced_in_silence(run, flash, release):
    old_boot = files_of(release)["boot.py"].replace(b"\n", b"\r\n")
    write(flash, {"boot.py": b"import tlc59_boot", "tlc59_boot.py": old_boot})
    assert "own tlc59_boot" not in run("--demo")
    assert (flash / "tlc59_boot.py").read_bytes() == ours("boot.py")


def test_the_installer_knows_the_files_that_the_releases_put_outside_the_package():
    files = [data for each in RELEASES for data in files_of(each, "lib/tlc59_viper").values()]
    files += [files_of(each)["boot.py"] for each in RELEASES[2:]]  # as tlc59_boot.py
    assert set(map(sources.digest, files)) == sources.RELEASED


def test_a_board_that_is_not_there_is_one_line(install, tmp_path):
    with pytest.raises(SystemExit, match="^mpremote: failed to access [^\n]*$"):
        install("--port", tmp_path / "ttyACM0")


@pytest.fixture
def plug_in(monkeypatch, tmp_path):
    """Gives the computer these USB ports, with their serial numbers, and these drives."""

    def plug_in(ports, *drives):
        found = [ListPortInfo(device, skip_link_detection=True) for device in ("built in", *ports)]
        for each in found[1:]:
            each.vid, each.serial_number = 1, ports[each.device]
        monkeypatch.setattr(list_ports, "comports", lambda: found)
        monkeypatch.setattr(drive, "PLACES", [f"{tmp_path}/media/*"])
        write(tmp_path / "media", {"camera/boot_out.txt": b"Not a board"})
        for name in drives:
            write(tmp_path / "media", {f"{name}/boot_out.txt": b"Adafruit CircuitPython 9.2.8 on"})

    return plug_in


def test_it_finds_the_one_micropython_board(plug_in, port):
    plug_in({port: "A"})
    with cli.open_target(None, None) as target:
        assert "MicroPython 1." in target.name


def test_it_finds_the_one_drive_whose_board_has_ports_too(plug_in, tmp_path):
    plug_in({f"{tmp_path}/console": "A", f"{tmp_path}/data": "A"}, "RENAMED")
    with cli.open_target(None, None) as target:
        assert target.lib == f"{tmp_path}/media/RENAMED/lib"


@pytest.mark.parametrize(
    ("ports", "drives", "message"),
    [
        ("", "", "Found no board"),
        ("AB", "", "(?s)several.*--port .*/A .*--port .*/B "),
        ("AB", "C", "(?s)several.*--drive .*/C\n.*--port"),
        ("", "CD", "(?s)several.*--drive .*/C\n.*--drive .*/D"),
    ],
)
def test_it_guesses_at_no_board(plug_in, install, tmp_path, ports, drives, message):
    plug_in({f"{tmp_path}/{name}": name for name in ports}, *drives)
    with pytest.raises(SystemExit, match=message):
        install()


@pytest.mark.slow
def test_the_file_that_it_writes_to_a_folder_installs_by_mip(install, mip, installed, tmp_path):
    for _ in range(2):
        assert tlc59.__version__ in install("--to", tmp_path / "release")
    mip(tmp_path / "release/package.json")
    assert installed() == one_file()


def test_it_overwrites_no_other_package_json(install, tmp_path):
    write(tmp_path, {"package.json": ours("package.json")})
    with pytest.raises(SystemExit, match="another package's"):
        install("--to", tmp_path)
    assert files_in(tmp_path) == {"package.json": ours("package.json")}


@pytest.mark.parametrize(
    ("board", "reason"),
    [(7 | 4 << 10, "version 7, and mpy-cross writes version 6"), (0, "does not load .mpy")],
)
def test_what_cannot_be_compiled_comes_with_a_reason(board, reason):
    library = forms.for_micropython(board)
    assert library.files == sources.modules("micropython")
    assert reason in library.description


def test_without_mpy_cross_the_board_gets_source(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpy_cross", None)
    library = forms.for_micropython(VERSION_6_3)
    assert library.files == sources.modules("micropython")
    assert "as source, because mpy-cross does not run" in library.description
