"""tlc59-install on a CIRCUITPY drive, which is a folder here.

MicroPython's mpy-cross stands in for Adafruit's, under its banner. Given no -march, it too refuses
viper. The unix port then imports from the folder.
"""

import os
import shutil
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import mpy_cross
import pytest

import tlc59
from install_rig import files_in, in_lib, write
from tlc59_install import drive, sources
from tools import ROOT
from tools import flash as flash_size
from tools.emulator import BoardError
from unix_port import UnixPort
from upgrade import files_of

BOOT_OUT = b"Adafruit CircuitPython 10.0.3 on 2025-10-17; Raspberry Pi Pico W with rp2040\r\n"
PICO_W = 490 * 1024
STAND_IN = """#!/bin/sh
if [ "$1" = --version ]; then echo "CircuitPython {version} on 2025; mpy-cross emitting mpy v6.3"
else exec "{program}" "$@"; fi
"""


def add_compiler(path, version):
    mpy_cross.fix_perms()
    write(
        path.parent,
        {path.name: STAND_IN.format(version=version, program=mpy_cross.mpy_cross).encode()},
    )
    path.chmod(0o755)
    return path


@pytest.fixture(autouse=True)
def on_path(tmp_path, monkeypatch):
    """The first folder on PATH. No later one has a compiler, but for MicroPython's."""
    others = [each for each in os.get_exec_path() if not any(Path(each).glob("mpy-cross*"))]
    path = [tmp_path / "bin", *others, Path(sys.executable).parent]
    monkeypatch.setenv("PATH", os.pathsep.join(map(str, path)))
    return tmp_path / "bin"


@pytest.fixture
def circuitpy(flash, monkeypatch):
    """A Pico W's drive, as Windows would see it: with no statvfs, and clusters of 1,024 bytes."""

    def disk_usage(folder):
        return SimpleNamespace(free=PICO_W - flash_size.on_fat(files_in(folder)))

    monkeypatch.setattr(shutil, "disk_usage", disk_usage)
    for name in ("statvfs", "sync"):
        monkeypatch.delattr(os, name)
    write(flash, {"boot_out.txt": BOOT_OUT})
    return flash


def source_of(release):
    files = files_of(release, "lib/tlc59/")
    return {path: data for path, data in files.items() if "micropython" not in path}


def test_it_gets_only_its_own_modules_compiled_by_its_own_compiler(install, circuitpy, on_path):
    add_compiler(on_path / "mpy-cross-linux-amd64-10.0.3.static", "10.0.3")
    said = install("--drive", circuitpy)
    assert "Raspberry Pi Pico W with rp2040, CircuitPython 10.0.3" in said
    assert "compiled for CircuitPython 10" in said
    paths = files_in(circuitpy / "lib")
    assert len(paths) == len(sources.modules("circuitpython"))
    assert all(path.endswith(".mpy") for path in paths)
    for word in ("micropython", "viper", "blinka", "cpython"):
        assert not [path for path in paths if word in path]
    free = shutil.disk_usage(circuitpy).free
    assert f"tlc59 {tlc59.__version__} in" in said and f"{round(free / 1000)} kB free" in said
    with closing(UnixPort(circuitpy / "lib")) as board:
        assert board.run("import tlc59; print(tlc59.gamma_table(255)[-1])") == "255\n"


def test_the_build_tools_compiler_serves_if_path_has_only_anothers(
    install, circuitpy, on_path, tmp_path, monkeypatch
):
    add_compiler(on_path / "mpy-cross", "9.2.9")
    (on_path / "mpy-cross.txt").write_text("not a program")
    assert "as source, because Adafruit's mpy-cross for" in install("--drive", circuitpy)
    assert files_in(circuitpy / "lib") == sources.modules("circuitpython")

    add_compiler(tmp_path / "cache/circuitpython-build-tools/mpy-cross-10.x", "10.3.1")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))  # or importing it makes one
    monkeypatch.delitem(sys.modules, "circuitpython_build_tools")
    from circuitpython_build_tools import build

    monkeypatch.setattr(build, "mpy_cross_path", tmp_path / "cache/circuitpython-build-tools")
    for way_out in ("requests", "subprocess"):
        monkeypatch.setattr(build, way_out, None)
    assert "compiled for CircuitPython 10" in install("--drive", circuitpy)
    assert not list(circuitpy.rglob("*.py"))


def test_a_drive_that_the_last_release_filled_is_upgraded(install, circuitpy, on_path):
    add_compiler(on_path / "mpy-cross", "10.0.3")
    mine = {"code.py": b"mine", "lib/neopixel.mpy": b"mine", "._code.py": b"the Mac's"}
    write(circuitpy, source_of("9381942") | mine | {"lib/._tlc59": b"", "lib/tlc59/._i2c": b""})
    said = install("--drive", circuitpy, "--demo")
    assert "old one goes first" in said and "runs code.py" in said
    outside = {path: data for path, data in files_in(circuitpy).items() if "tlc59/" not in path}
    demo = {name: (ROOT / name).read_bytes() for name in ("wiring.py", "boot.py", "main.py")}
    assert outside == mine | demo | {"boot_out.txt": BOOT_OUT}
    assert {path.suffix for path in (circuitpy / "lib/tlc59").rglob("*.*")} == {".mpy"}


def test_no_file_is_left_that_a_mac_adds(install, circuitpy, monkeypatch):
    def with_attributes(action):
        def act(path, *arguments):
            path = Path(path)
            with open(path.with_name("._" + path.name), "wb") as file:
                file.write(bytes(4096))
            return action(path, *arguments)

        return act

    (circuitpy / "lib").mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(os, "mkdir", with_attributes(os.mkdir))
        opening = Path.open
        writing = with_attributes(opening)
        patch.setattr(
            Path, "open", lambda *how, **more: (writing if "wb" in how else opening)(*how, **more)
        )
        install("--drive", circuitpy, "--demo")
    assert not list(circuitpy.rglob("._*"))


def test_source_that_does_not_fit_changes_nothing_and_says_why(install, circuitpy, capsys):
    write(circuitpy, {"sounds/big.wav": bytes(200_000), "lib/tlc59/__init__.py": b"old"})
    before = files_in(circuitpy)
    with pytest.raises(SystemExit, match=r"(?s)It needs \d+ kB.*Remove \d+ kB.*/sounds"):
        install("--drive", circuitpy)
    assert "as source, because Adafruit's" in capsys.readouterr().out
    assert files_in(circuitpy) == before


def test_a_program_that_is_not_restarted_loads_nothing_of_the_next_build(
    install, circuitpy, on_path, monkeypatch
):
    add_compiler(on_path / "mpy-cross", "10.0.3")
    install("--drive", circuitpy)
    with closing(UnixPort(circuitpy / "lib")) as board:
        board.run("import tlc59")
        monkeypatch.setattr(sources, "_read", lambda path: path.read_bytes() + b"\nNEXT = 1\n")
        install("--drive", circuitpy)
        with pytest.raises(BoardError, match="ImportError"):
            board.run("tlc59.gamma_table")


def test_a_drive_that_fails_keeps_its_library(install, circuitpy, monkeypatch):
    def refuse(path, data):
        raise OSError(30, "Read-only file system")

    write(circuitpy, in_lib({sources.INIT: b"old"}))
    monkeypatch.setattr(drive, "_write", refuse)
    with pytest.raises(SystemExit, match="Read-only file system. The board's library is as it was"):
        install("--drive", circuitpy)
    assert files_in(circuitpy / "lib") == {sources.INIT: b"old"}


@pytest.mark.parametrize(
    ("boot_out", "message"),
    [(b"", "no boot_out.txt"), (BOOT_OUT.replace(b"10.0", b"8.2"), "needs CircuitPython 9")],
)
def test_a_folder_that_will_not_do_is_left_alone(install, flash, boot_out, message):
    write(flash, {"boot_out.txt": boot_out})
    with pytest.raises(SystemExit, match=message):
        install("--drive", flash)
    assert os.listdir(flash) == ["boot_out.txt"]


def test_flash_size_reports_each_way_to_install(capsys):
    flash_size.main()
    rows = [line.strip("| ").split(" | ") for line in capsys.readouterr().out.splitlines()[2:]]
    assert len(rows) == 3 + len(list(ROOT.glob("package*.json")))
    for _, _, size, flash in rows:
        assert 0 < int(size.replace(",", "")) < int(flash.replace(",", ""))
