"""The half of tools/deploy.py that runs on the board. It is sent to the REPL, and not stored."""

import os
import sys

_FOLDER = 0x4000  # the bit in a file's mode


def describe() -> "dict[str, object]":
    """What the board is, where it looks for libraries, and which files it has."""
    return {
        "runtime": sys.implementation.name,
        "mpy": getattr(sys.implementation, "_mpy", 0),
        "path": sys.path,
        "files": os.listdir(),
    }


def read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def prepare(lib: str, staging: str) -> None:
    """Make the lib folder, which a new board lacks, and clear away an interrupted deploy."""
    if not _exists(lib):
        os.mkdir(lib)
    remove(staging)


def switch(lib: str, staging: str) -> None:
    """Put the library in `staging` in the place of the one in `lib`.

    Power may fail after any step. The board then has the old package, none, or the new one. The
    viper loops go first and come last, as either package works without them.
    """
    # Earlier releases had the viper loops in one file.
    for name in ("tlc59_viper.py", "tlc59_viper.mpy", "tlc59_viper", "tlc59"):
        if _exists(lib + "/" + name):
            os.rename(lib + "/" + name, staging + "/old_" + name)
    os.rename(staging + "/tlc59", lib + "/tlc59")
    if _exists(staging + "/tlc59_viper"):
        os.rename(staging + "/tlc59_viper", lib + "/tlc59_viper")
    remove(staging)


def imported_from() -> str:
    """The folder in which `import tlc59` will find the package after a reset."""
    running = sys.modules.pop("tlc59", None)
    try:
        return __import__("tlc59").__path__  # type: ignore[return-value]  # a string on a board
    finally:
        sys.modules.pop("tlc59", None)
        if running:
            sys.modules["tlc59"] = running


def remove(path: str) -> None:
    """Delete a file, or a folder and all that it holds, if it is there."""
    if not _exists(path):
        return
    if os.stat(path)[0] & _FOLDER:
        for name in os.listdir(path):
            remove(path + "/" + name)
        os.rmdir(path)
    else:
        os.remove(path)


def _exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True
