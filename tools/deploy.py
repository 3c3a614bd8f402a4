"""Installs the library, compiled, and the board files on a MicroPython board, with mpremote."""

import argparse
import ast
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
        """Make a folder that holds these files."""
        with tempfile.TemporaryDirectory() as local:
            for name, data in files.items():
                path = Path(local, name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
            self._mpremote("cp", "-r", local, ":" + folder)

    def copy_file(self, source: Path, name: str) -> None:
        """Copy a file whole or not at all: a later deploy would take half of one for the user's."""
        rename = f"import os; os.rename('{name}.tmp', '{name}')"
        self._mpremote("cp", str(source), f":{name}.tmp", "+", "exec", rename)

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
    staging = lib + "/tlc59.tmp"
    print(f"Installing tlc59 in {lib}, {library.description}.", flush=True)
    board.call("prepare", lib, staging)
    try:
        board.copy_files(library.files, staging)
    except DeployError as error:
        print(error, file=sys.stderr)
        board.call("remove", staging)
        raise DeployError(
            "The copy failed, and the board's library is as it was. If the board is full, remove "
            f"the old library with `mpremote rm -r :{lib}/tlc59`, and deploy again."
        ) from error
    board.call("switch", lib, staging)

    found = board.call("imported_from").removesuffix("/" + mpy.FOLDER)
    if found != lib + "/tlc59":
        print(
            f"Warning: the board imports another copy, from {found!r}, which is earlier on its "
            "sys.path. Remove that copy to use this one."
        )


def has_statements(source: bytes) -> bool:
    """Whether it is more than comments, which are all that a new ESP32's boot.py holds."""
    try:
        return bool(ast.parse(source).body)
    except (SyntaxError, ValueError):
        return True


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
    """Replace a boot.py that does nothing. Beside any other, put ours for it to import."""
    ours, theirs = ROOT / "boot.py", board.call("read", "boot.py")
    if not has_statements(theirs):
        board.copy_file(ours, "boot.py")
        print("Replaced the board's boot.py, which held no statements.")
    elif theirs != ours.read_bytes():
        board.copy_file(ours, BOOT_MODULE + ".py")
        print("Kept the board's own boot.py. To replace it: make deploy OVERWRITE=boot.py")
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
        install_board_files(board, facts["files"], options.overwrite)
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
