"""Installing on a real littlefs, the size of a Pico W's: upgrades, full boards and power cuts."""

import json
import pickle
import re
import subprocess
import sys
from contextlib import suppress

import pytest
from littlefs import LittleFSError

import tlc59
from install_rig import PICO_W, LittleBoard, files_on, in_lib, mpremote, one_file, outcome, repl
from tlc59_install import InstallError, sources
from tlc59_install.board import Board
from tlc59_sim.emulator.firmware import BLOCK, littlefs
from tools import ROOT
from upgrade import RELEASES, checkout, files_of

NEW, OLD = tlc59.__version__, "0.1.0"
USERS = {f"logs/{day}.txt": bytes([day]) * 10_240 for day in range(10)}  # 100 KiB
TOLD = "ImportError: tlc59 is half installed: run tlc59-install again"
TOLD_BY_MIP = "ImportError: tlc59 is incomplete: make room, and install it again"
DEPLOY = """
import pickle, sys; from tools import mpy
pickle.dump(mpy.for_board(6 | 3 << 8 | 4 << 10).files, sys.stdout.buffer)
"""
MOUNT_FAT = """
import sys, vfs
class Disk:
    data = memoryview(bytearray(1200 * 512))
    def readblocks(self, block, into):
        into[:] = self.data[block * 512 :][: len(into)]
    def writeblocks(self, block, data):
        self.data[block * 512 : block * 512 + len(data)] = data
    def ioctl(self, operation, _):
        return {4: 1200, 5: 512}.get(operation, 0)
vfs.VfsFat.mkfs(Disk())
vfs.umount("/")
vfs.mount(vfs.VfsFat(Disk()), "/")
sys.path[:] = "", ".frozen", "/lib"
"""
LEFT_BY = [(release, "mip") for release in RELEASES]
LEFT_BY += [(release, "deploy") for release in RELEASES[2:]]  # Before those, deploy ran mip.


def left_by(release, route, folder):
    """The files that a release's own mip package, or its own deploy, gives an RP2040."""
    if route == "deploy":
        command = [sys.executable, "-c", DEPLOY]
        output = subprocess.check_output(command, cwd=checkout(release, folder / release))
        return in_lib(pickle.loads(output))
    files = files_of(release)
    return {"lib/" + name: files[path] for name, path in json.loads(files["package.json"])["urls"]}


def leaving(free, files):
    """Add a file of the user's, which leaves that many blocks."""
    blocks = PICO_W - littlefs(files, PICO_W).used_block_count - free
    return files | {"big.bin": bytes(blocks * (BLOCK - 8))}


def kb_said(pattern, text):
    return int(re.search(pattern + r" ([\d,]+) kB", text)[1].replace(",", ""))


@pytest.mark.slow
@pytest.mark.parametrize(("release", "route"), LEFT_BY)
def test_each_release_is_upgraded_and_its_space_freed(install, tmp_path, release, route):
    board = LittleBoard(tmp_path, USERS | left_by(release, route, tmp_path))
    before = board.system().used_block_count
    with board.powered() as port:
        said = install("--port", port)
    assert board.files() == USERS | in_lib(one_file())
    used = board.system().used_block_count
    assert used <= littlefs(board.files(), PICO_W).used_block_count + 2
    assert abs(kb_said("It has", said) * 1000 - (PICO_W - used) * BLOCK) <= 2 * BLOCK
    copy = len(one_file()["tlc59.mpy"]) // BLOCK + 1
    assert ("old one goes first" in said) == (PICO_W - before < copy + 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "free"), [("source", 0), ("source", 39), ("one file", 3), ("one file", 39)]
)
def test_a_cut_at_any_step_leaves_a_library_or_says_to_install_again(
    install, tmp_path, monkeypatch, old, free
):
    """littlefs makes each of a step's changes whole or not at all."""
    earlier = {"lib/tlc59.mpy": one_file()["tlc59.mpy"].replace(NEW.encode(), OLD.encode(), 1)}
    files = leaving(free, left_by("9381942", "mip", tmp_path) if old == "source" else earlier)
    board, states, call = LittleBoard(tmp_path, files), [], Board.call

    def call_and_look(self, function, *arguments):
        result = call(self, function, *arguments)
        if function.__name__ in ("append", "rename", "remove"):
            state = {path: data for path, data in board.files().items() if ".tlc59-" not in path}
            states.extend([state] * (state not in states))
        return result

    monkeypatch.setattr(Board, "call", call_and_look)
    with board.powered() as port:
        install("--port", port)
    assert all(state["big.bin"] == files["big.bin"] for state in states)
    assert list(dict.fromkeys(map(outcome, states))) == [OLD, TOLD, NEW]


@pytest.mark.slow
@pytest.mark.parametrize("error", [KeyboardInterrupt(), InstallError("It is unplugged.")])
@pytest.mark.parametrize(("free", "meanwhile"), [(0, TOLD), (60, OLD)])
def test_a_copy_that_stops_half_way_is_finished_by_the_next(
    install, tmp_path, error, free, meanwhile
):
    files = leaving(free, left_by("1e3a024", "mip", tmp_path))
    board, write = LittleBoard(tmp_path, files), Board.write

    def write_half(self, path, data):
        yield from write(self, path, data[:60_000])
        if len(data) > 60_000:
            raise error

    with board.powered() as port:
        with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit, match="nstall again"):
            patch.setattr(Board, "write", write_half)
            install("--port", port)
        assert outcome(board.files()) == meanwhile
        install("--port", port)
    assert board.files() == {"big.bin": files["big.bin"]} | in_lib(one_file())


@pytest.mark.slow
@pytest.mark.parametrize("options", [["--demo"], ["--source"]], ids=str)
def test_with_no_room_it_changes_nothing_and_what_it_asks_for_is_enough(install, tmp_path, options):
    files = leaving(1, USERS | {"lib/tlc59/__init__.py": bytes(9000)})
    board = LittleBoard(tmp_path, files)
    with board.powered() as port, pytest.raises(SystemExit) as refusal:
        install("--port", port, *options)
    assert board.files() == files
    message = str(refusal.value)
    assert re.search(r"kB  /big.bin\n.* kB  /logs$", message)
    asked = kb_said("Remove", message)
    assert abs(kb_said("It needs", message) - kb_said("board has", message) - asked) <= 2

    files["big.bin"] = files["big.bin"][1000 * asked :]
    board = LittleBoard(tmp_path, files)
    with board.powered() as port:
        install("--port", port, *options)
    assert outcome(board.files()) == NEW
    assert PICO_W - board.system().used_block_count < 12  # Nor did it ask for much too much.


def test_a_board_too_full_for_a_lib_folder_is_told_what_to_remove(install, tmp_path):
    board = LittleBoard(tmp_path, leaving(0, {}))
    with board.powered() as port, pytest.raises(SystemExit, match=r"(?s)Remove \d+ kB.*big.bin"):
        install("--port", port)


@pytest.mark.slow
@pytest.mark.parametrize("old", ["source", "one file"])
def test_a_program_that_goes_on_running_is_told_to_reset(install, tmp_path, old):
    files = left_by("9381942", "mip", tmp_path) if old == "source" else in_lib(one_file())
    with LittleBoard(tmp_path, files).powered() as port:
        mpremote(port, "exec", "import tlc59, tlc59.loops; table = tlc59.gamma_table")
        install("--port", port)
        assert mpremote(port, "exec", "print(table(255)[-1])").split() == ["255"]
        for first_use in ("tlc59.Bank", "import tlc59.loops.bits"):
            said = mpremote(port, "exec", first_use, check=False)
            assert said.strip().endswith("replaced since this program began: reset the board")


@pytest.mark.slow
def test_mpremote_still_serves_the_boards_files_while_the_package_is_mounted(tmp_path):
    board = LittleBoard(tmp_path, {"logs/day.txt": b"sun"} | in_lib(one_file()))
    with board.powered() as port:
        mpremote(port, "exec", "from tlc59 import Bank")
        assert "day.txt" in mpremote(port, "ls", "+", "df", "+", "tree")
        mpremote(port, "cp", "-r", ":/logs", ":/.tlc59", tmp_path)
        assert (tmp_path / "logs/day.txt").read_bytes() == b"sun"
        mpremote(port, "rm", "-r", ":/", check=False)  # No board lets it remove / itself.
    assert board.files() == {}


@pytest.mark.slow
def test_a_board_with_fat_is_upgraded_too_and_its_room_counted(install, tmp_path):
    with repl(tmp_path, MOUNT_FAT) as port:
        install("--port", port, "--source")
        said = install("--port", port, "--demo", "--overwrite", "main.py")
        code = "import os, tlc59; tlc59.Bank; print(*os.listdir('lib'), *os.statvfs('/')[1:4])"
        name, block, _, free = mpremote(port, "exec", code).split()
    assert (name, kb_said("It has", said)) == ("tlc59.mpy", round(int(block) * int(free) / 1000))


@pytest.mark.slow
def test_a_loggers_many_files_cost_no_more_calls(install, tmp_path, monkeypatch):
    board, calls = LittleBoard(tmp_path, {f"{day}.csv": b"1" for day in range(300)}), []
    call = Board.call
    monkeypatch.setattr(Board, "call", lambda *how: calls.append(how) or call(*how))
    with board.powered() as port:
        install("--port", port)
    assert len(calls) < 150 and len(board.files()) == 301


def after_mip(files, package="package.json"):
    """Write as mip does, until the flash is full."""
    system = littlefs(files, PICO_W)
    with suppress(LittleFSError):
        for name, source in json.loads((ROOT / package).read_text())["urls"]:
            system.makedirs("/lib/" + name.rpartition("/")[0], exist_ok=True)
            with system.open("/lib/" + name, "wb") as file:
                file.write((ROOT / source).read_bytes())
    return files_on(system)


@pytest.mark.parametrize("free", [*range(14), 50, 100, 150])
def test_a_mip_install_that_fills_the_flash_leaves_the_one_file_working(free):
    assert outcome(after_mip(leaving(free, in_lib(one_file())))) == NEW


@pytest.mark.parametrize("free", [*range(14), 50, 100, 150])
def test_and_where_there_was_none_the_import_fails_and_says_why(free):
    files = after_mip(leaving(free, {"lib/other.py": b""}))
    began = sources.INIT in (path.removeprefix("lib/") for path in files)
    assert outcome(files) == (TOLD_BY_MIP if began else "ImportError: no module named 'tlc59'")


@pytest.mark.slow
def test_the_real_mip_does_as_those_suppose(tmp_path):
    files = leaving(16, in_lib(one_file()))
    board = LittleBoard(tmp_path, files)
    with board.powered() as port:
        assert "Errno 28" in mpremote(port, "mip", "install", "package.json", check=False)
    assert board.files() == after_mip(files)
    assert board.files()["lib/" + sources.INIT] == (ROOT / "tools/mip_placeholder.py").read_bytes()
