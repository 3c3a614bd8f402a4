"""The half of the installer that touches a board's files.

It is sent to a MicroPython board's REPL, and not stored. For a CIRCUITPY drive it runs on the host.
"""

import binascii
import os
import sys

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterator
    from typing import Any

_FOLDER = 0x4000  # the bits in a file's mode
_FILE = 0x8000


def describe() -> "dict[str, object]":
    """What the board is, and where it looks for libraries."""
    return {
        "runtime": sys.implementation.name,
        "version": sys.implementation.version[:3],
        "machine": getattr(sys.implementation, "_machine", sys.platform),
        "mpy": getattr(sys.implementation, "_mpy", 0),
        "path": sys.path,
    }


def blocks(path: str) -> "tuple[int, ...]":
    """The size of a block on that file system, how many it has, and how many it calls free."""
    return tuple(os.statvfs(path or "/"))[1:4]


def exists(path: str) -> bool:
    """A listing would not tell, as on FAT main.py also names Main.py."""
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def append(path: str, base64: bytes) -> None:
    """It leaves no file open, whose blocks would stay taken if the installer were interrupted."""
    with open(path, "ab") as file:
        file.write(binascii.a2b_base64(base64))


def make_folder(path: str) -> None:
    if not exists(path):
        os.mkdir(path)


def paths_in(folder: str, endings: "tuple[str, ...]" = ("",)) -> "list[str]":
    """What a folder holds, if it is one, or those of its names that end so."""
    return [path for path in _each_in(folder) if any(map(path.endswith, endings))]


def folders_in(folder: str) -> "list[str]":
    return [path for path in _each_in(folder) if _is_folder(path)]


def files_in(path: str) -> "list[str]":
    """The path of every file in a folder and below it, or else of the file itself."""
    if not _is_folder(path):
        return [path] if exists(path) else []
    return [file for each in paths_in(path) for file in files_in(each)]


def count(path: str, block: int, smallest: int) -> "tuple[int, int]":
    """How many blocks the files at and below a path fill, and how many folders there are.

    A file of up to `smallest` bytes needs no block.
    """
    if not _is_folder(path):
        size = os.stat(path)[6] if exists(path) else 0
        return (size + block - 1) // block if size > smallest else 0, 0
    filled, folders = 0, 1
    for each in _each_in(path):
        more = count(each, block, smallest)
        filled, folders = filled + more[0], folders + more[1]
    return filled, folders


def rename(old: str, new: str) -> None:
    getattr(os, "replace", os.rename)(old, new)  # Windows renames nothing over a file.


def set_aside(path: str) -> str:
    """Give a file or folder a name that `import` cannot find, and return that."""
    aside = path + ".kept"
    while exists(aside):
        aside += "_"
    os.rename(path, aside)
    return aside


def remove(path: str) -> None:
    """Delete a file, or a folder and all that it holds, if it is there."""
    if _is_folder(path):
        for each in paths_in(path):
            remove(each)
        os.rmdir(path)
    elif exists(path):
        os.remove(path)


def is_frozen() -> bool:
    """Whether the firmware has a tlc59. A running program must not get it under that name."""
    frozen: Any = type("frozen", (), {"__path__": ".frozen"})
    sys.modules["frozen"] = frozen
    try:
        return bool(__import__("frozen.tlc59"))
    except ImportError:
        return False
    finally:
        sys.modules.pop("frozen")
        sys.modules.pop("frozen.tlc59", None)


class _Replaced:
    """A file system on which every import fails, and says why."""

    def ilistdir(self, *_: object) -> "Any":
        return iter(())

    mount = umount = rmdir = ilistdir  # They have nothing to do.

    def statvfs(self, _: str) -> "tuple[int, ...]":
        return (0,) * 10

    def stat(self, name: str) -> "tuple[int, ...]":
        return (_FOLDER if name == "/" else _FILE,) + (0,) * 9

    def open(self, *_: object) -> None:
        raise ImportError("tlc59 has been replaced since this program began: reset the board")


def stop_imports(mount: str) -> None:
    """Keep a timer, a thread or the REPL from loading the new release's modules into the old."""
    if "tlc59" not in sys.modules:
        return
    for name, module in list(sys.modules.items()):
        if name.split(".")[0] in ("tlc59", "tlc59_viper") and hasattr(module, "__path__"):
            module.__path__ = mount  # type: ignore[assignment]  # a string on a board
    vfs = os if hasattr(os, "mount") else __import__("vfs")
    try:
        vfs.umount(mount)
    except OSError:
        pass
    vfs.mount(_Replaced(), mount)


def _each_in(folder: str) -> "Iterator[str]":
    """One path at a time, as a logger's folder may have more names than the heap has room for."""
    # The root comes as "" or "D:". FAT refuses a slash after any other folder.
    path = folder + "/" if folder[-1:] in ("", ":") else folder
    if not _is_folder(path):
        return
    listing = getattr(os, "ilistdir", None)
    for name in (entry[0] for entry in listing(path)) if listing else os.listdir(path):
        yield folder + "/" + name


def _is_folder(path: str) -> bool:
    return exists(path) and bool(os.stat(path)[0] & _FOLDER)
