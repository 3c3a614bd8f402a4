"""Installs the library, compiled, and the board files on a MicroPython board, with mpremote."""

import argparse
import ast
import hashlib
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from . import ROOT, mpy

BOARD_FILES = ("wiring.py", "boot.py", "main.py")  # wiring.py is first, as the others import it
BOOT_MODULE = "tlc59_boot"  # our boot.py, on a board that has one of its own
ON_BOARD = (ROOT / "tools/deploy_on_board.py").read_text()
RESULT = "tlc59 result: "  # a timer or a thread of the board's program may be printing too
# The digest of each source file that a release put outside lib/tlc59, and that deploy may replace.
RELEASED = {
    "ace483dd25d6c376e5b79cad6a24f6d598897fcb2fc26ffc4008d3c244f8759d",  # tlc59_viper.py, 1e3a024
    "24b9cc15d430fe9e6b3e92566459a8dadfe76f9eac69b6e6b1692a47d5f23e55",  # tlc59_viper.py, 3a2740c
    "40c24937683f36ae76b19949206e3b66d45fa0f95c75db144734ded806e05103",  # tlc59_boot.py, 3a2740c
}
ESP32_BOOT = (  # the lines of the boot.py that the firmware writes
    "# This file is executed on every boot (including wake-boot from deepsleep)",
    "#import esp",
    "#esp.osdebug(None)",
    "#import webrepl",
    "#webrepl.start()",
)


class DeployError(Exception):
    """A message for the user."""


class Board:
    """A board at the other end of mpremote."""

    def __init__(self, port: str) -> None:
        self._port = port

    def call(self, function: str, *arguments: object) -> Any:
        """Run a function of deploy_on_board.py, and return its result."""
        code = f"{ON_BOARD}\nprint({RESULT!r} + repr({function}(*{arguments!r})))"
        output = self._mpremote("exec", code)
        return ast.literal_eval(output.partition(RESULT)[2].splitlines()[0])

    def copy_files(self, files: dict[str, bytes], folder: str) -> None:
        """Put these files in a folder that exists."""
        with tempfile.TemporaryDirectory() as local:
            for name, data in files.items():
                path = Path(local, name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
            self._mpremote("cp", "-r", *map(str, Path(local).iterdir()), f":{folder}/")

    def copy_file(self, source: Path, name: str) -> None:
        """Copy a file whole or not at all: a later deploy would take half of one for the user's."""
        spare = self.call("unused", name + ".tmp")
        rename = f"import os; os.rename({spare!r}, {name!r})"
        try:
            self._mpremote("cp", str(source), ":" + spare, "+", "exec", rename)
        except DeployError:
            self.call("remove", spare)
            raise

    def _mpremote(self, *command: str) -> str:
        # `resume` leaves out the soft reset, so a boot.py that fails cannot get in the way.
        mpremote = [sys.executable, "-m", "mpremote", "connect", self._port, "resume"]
        result = subprocess.run(
            [*mpremote, *command], capture_output=True, text=True, errors="replace"
        )
        if result.returncode:
            raise DeployError((result.stdout + result.stderr).strip())
        return result.stdout


def lib_folder(path: list[str]) -> str:
    """The entry of a board's sys.path in which mip installs."""
    for folder in path:
        if folder.endswith("/lib") and not folder.startswith("/rom"):
            return folder
    raise DeployError(f"The board has no lib folder on its sys.path, which is {path}.")


def install_library(board: Board, library: mpy.Library, lib: str) -> None:
    """Replace whatever release the board has, but only once all of the new one is there."""
    print(f"Installing tlc59 in {lib}, {library.description}.", flush=True)
    usual = lib + "/tlc59.tmp"
    staging = board.call("prepare", lib, usual)
    if staging != usual:
        print(f"Kept {usual}. If it is not yours, an earlier release's deploy left it: remove it.")
    try:
        board.copy_files(library.files, staging)
    except DeployError as error:
        print(error, file=sys.stderr)
        board.call("discard", staging)
        raise DeployError(
            "The copy failed, and the board's library is as it was. If the board is full, remove "
            f"the old library with `mpremote rm -r :{lib}/tlc59`, and deploy again."
        ) from error
    make_way_for_viper(board, lib)
    board.call("switch", lib, staging)

    found = board.call("imported_from").removesuffix("/" + mpy.FOLDER)
    if found != lib + "/tlc59":
        print(
            f"Warning: the board imports another copy, from {found!r}, which is earlier on its "
            "sys.path. Remove that copy to use this one."
        )


def is_ours(source: bytes, name: str) -> bool:
    """Whether a board's file holds nothing of the user's: it is empty, or as we shipped it.

    Args:
        source: What it holds.
        name: The path in this project that it would be a copy of.
    """
    known = set(RELEASED)
    if (ROOT / name).is_file():
        known.add(digest((ROOT / name).read_bytes()))
    return not source.strip() or digest(source) in known


def digest(source: bytes) -> str:
    """A file's SHA-256, whichever line endings git gave it."""
    return hashlib.sha256(source.replace(b"\r\n", b"\n")).hexdigest()


def make_way_for_viper(board: Board, lib: str) -> None:
    """Clear away the viper loops' source, which is outside lib/tlc59, and keep any user's edits."""

    def is_untouched(path: str) -> bool:
        name = "lib" + path.removeprefix(lib)
        if name.endswith(".mpy"):  # Nobody edits one, but a module of another name is not ours.
            return (ROOT / name).with_suffix(".py").is_file()
        return name.endswith(".py") and is_ours(board.call("read", path), name)

    folder, old_file = lib + "/tlc59_viper", lib + "/tlc59_viper.py"
    if not all(map(is_untouched, board.call("files_in", folder))):
        aside = board.call("set_aside", folder)
        print(f"{folder} has files that no release installed, so it is now {aside}.")
    if board.call("existing", [old_file]):
        if is_untouched(old_file):
            board.call("remove", old_file)
        else:
            print(f"Kept {old_file}, which has been edited. The library no longer uses it.")


def is_stock_boot(source: bytes) -> bool:
    """Whether a boot.py has only what a new board's has. Other comments are the user's work."""
    lines = source.decode(errors="replace").splitlines()
    return all(any(stock.startswith(line.strip()) for stock in ESP32_BOOT) for line in lines)


def install_board_files(board: Board, present: list[str], overwrite: list[str]) -> None:
    """Copy each board file, unless the board has one by that name, which may be the user's."""
    for name in BOARD_FILES:
        if name not in present or name in overwrite:
            board.copy_file(ROOT / name, name)
            print(f"Copied {name}.")
        elif name == "boot.py":
            merge_boot(board)
        else:
            print(f"Kept the board's own {name}. To replace it: make deploy OVERWRITE={name}")


def merge_boot(board: Board) -> None:
    """Replace a new board's boot.py. Beside any other, put ours for it to import."""
    ours, theirs = ROOT / "boot.py", board.call("read", "boot.py")
    if is_stock_boot(theirs):
        board.copy_file(ours, "boot.py")
        print("Replaced the board's boot.py, which was as the firmware made it.")
    elif theirs != ours.read_bytes():
        print("Kept the board's own boot.py. To replace it: make deploy OVERWRITE=boot.py")
        module = BOOT_MODULE + ".py"
        if board.call("existing", [module]) and not is_ours(board.call("read", module), "boot.py"):
            print(f"Kept the board's own {module}. To replace it, remove it and deploy again.")
            return
        board.copy_file(ours, module)
        if BOOT_MODULE.encode() not in theirs:
            print(f"  Or, to keep the LEDs dark after a reset, add to it: import {BOOT_MODULE}")


def deploy(options: argparse.Namespace) -> None:
    board = Board(options.port)
    facts = board.call("describe")
    if facts["runtime"] != "micropython":
        raise DeployError(
            f"This board runs {facts['runtime']}, and deploy is for MicroPython. "
            "For CircuitPython, copy the folder lib/tlc59 to CIRCUITPY/lib."
        )
    library = mpy.as_source("you asked for it") if options.source else mpy.for_board(facts["mpy"])
    install_library(board, library, lib_folder(facts["path"]))
    if not options.library_only:
        install_board_files(board, board.call("existing", BOARD_FILES), options.overwrite)
    print("Reset the board to start it.")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="deploy", description=__doc__)
    parser.add_argument("--port", default="auto", help="as for mpremote's `connect`")
    parser.add_argument("--source", action="store_true", help="install .py files, not .mpy")
    parser.add_argument("--library-only", action="store_true", help="copy no board file")
    parser.add_argument("--overwrite", nargs="*", default=[], choices=BOARD_FILES)
    try:
        deploy(parser.parse_args(arguments))
    except DeployError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Deploy again to finish.")


if __name__ == "__main__":
    main()
