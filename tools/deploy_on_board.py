"""The half of tools/deploy.py that runs on the board. It is sent to the REPL, and not stored."""

import os
import sys

_FOLDER = 0x4000  # the bit in a file's mode
_MARK = "made_by_deploy"  # an empty folder, which tells a staging folder from one of the user's


def describe() -> "dict[str, object]":
    """What the board is, and where it looks for libraries."""
    return {
        "runtime": sys.implementation.name,
        "mpy": getattr(sys.implementation, "_mpy", 0),
        "path": sys.path,
    }


def read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def existing(paths: "list[str]") -> "list[str]":
    """Those that are taken. A listing would not tell, as on FAT main.py also names Main.py."""
    return [path for path in paths if _exists(path)]


def unused(path: str) -> str:
    """`path`, or a name like it if that is taken."""
    while _exists(path):
        path += "_"
    return path


def files_in(path: str) -> "list[str]":
    """The path of every file in a folder and below it, or else of the file itself."""
    if not _is_folder(path):
        return existing([path])
    return [file for name in os.listdir(path) for file in files_in(path + "/" + name)]


def set_aside(path: str) -> str:
    """Give a file or folder a name that `import` cannot find, and return that."""
    aside = unused(path + ".kept")
    os.rename(path, aside)
    return aside


def prepare(lib: str, staging: str) -> str:
    """Make a folder for the new library to wait in, and return its path.

    That is `staging`, unless the user has something there. An interrupted deploy's is cleared away.
    """
    if not _exists(lib):
        os.mkdir(lib)
    while _exists(staging):
        if _is_folder(staging) and (_exists(staging + "/" + _MARK) or not os.listdir(staging)):
            discard(staging)
        else:
            staging += "_"
    os.mkdir(staging)
    os.mkdir(staging + "/" + _MARK)
    return staging


def switch(lib: str, staging: str) -> None:
    """Put the library in `staging` in the place of the one in `lib`.

    Power may fail after any step. The board then has the old package, none, or the new one. The
    viper loops go first and come last, as either package works without them.
    """
    # Earlier releases had the viper loops in one file.
    for name in ("tlc59_viper.mpy", "tlc59_viper", "tlc59"):
        if _exists(lib + "/" + name):
            os.rename(lib + "/" + name, staging + "/old_" + name)
    os.rename(staging + "/tlc59", lib + "/tlc59")
    if _exists(staging + "/tlc59_viper"):
        os.rename(staging + "/tlc59_viper", lib + "/tlc59_viper")
    discard(staging)


def discard(staging: str) -> None:
    """Delete a staging folder. Its mark goes last, so that the next deploy can finish the job."""
    for name in os.listdir(staging):
        if name != _MARK:
            remove(staging + "/" + name)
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
    if _is_folder(path):
        for name in os.listdir(path):
            remove(path + "/" + name)
        os.rmdir(path)
    else:
        os.remove(path)


def _is_folder(path: str) -> bool:
    return _exists(path) and bool(os.stat(path)[0] & _FOLDER)


def _exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True
