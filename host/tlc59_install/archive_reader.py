"""The end of the package's `__init__` in tlc59.mpy, where it runs on the board.

It mounts the rest of that file as the package's folder. archive.py has the file's layout.
"""

# ruff: noqa: B904, SIM115

if False:  # for type checkers: a board has no typing module, and its compiler knows `const`
    from typing import Any

    from micropython import const

# archive.py fills these in.
_MOUNT = const("")
_FOLDERS = const("")
_STAMP = const(b"")
_ROW_SIZE = const(0)
_ROWS = const(0)
_PLACE_SIZE = const(0)
_INTERFACE = const(0)


class _Archive:
    """A read-only file system that serves `import`, and looks empty to everything else.

    It is also the package tlc59_viper, so that the loops are this file's own and cost no module.
    """

    INTERFACE = _INTERFACE

    def ilistdir(self, *_: object) -> "Any":
        return iter(())

    mount = umount = rmdir = ilistdir  # They have nothing to do.

    def statvfs(self, _: str) -> "tuple[int, ...]":
        return (0,) * 10

    def stat(self, name: str) -> "tuple[int, ...]":
        """It finds any .mpy file, as `import` shows an error from `open` but not from here."""
        if name.endswith(".mpy"):
            return (0x8000,) * 10
        if name + " " in _FOLDERS:
            return (0x4000,) + (0,) * 9
        raise OSError(2)

    def open(self, name: str, _: str) -> "Any":
        """Return the real file, at the module's start. `import` reads no further than its end."""
        try:
            file = open(__file__, "rb")
            file.seek(-len(_STAMP), 2)
            if file.read(len(_STAMP)) != _STAMP:
                raise OSError
        except OSError:
            raise ImportError("tlc59.mpy is new or incomplete: reset, or install it again")
        # Reading the whole table would leave garbage, which strews the package over the heap.
        key, row, low, high = name.encode(), bytearray(_ROW_SIZE), 0, _ROWS
        while low < high:
            middle = (low + high) // 2
            file.seek(_ROW_SIZE * (middle - _ROWS) - len(_STAMP), 2)
            file.readinto(row)
            if row.startswith(key):
                file.seek(int(row[-_PLACE_SIZE:]), 2)
                return file
            if row < key:
                low = middle + 1
            else:
                high = middle
        raise ImportError("no module named 'tlc59%s'" % name[:-4].replace("/", "."))


def _mount() -> None:
    import os
    import sys

    import vfs

    global __file__
    if not __file__.startswith("/"):  # The program may change its folder.
        __file__ = os.getcwd() + "/" + __file__
    archive: Any = _Archive()
    archive.__path__ = "%s/%d" % (_MOUNT, sys.implementation._mpy >> 10 & 15)  # the processor's
    sys.modules["tlc59_viper"] = archive
    try:
        vfs.umount(_MOUNT)  # A tool may have dropped the package, to import it again.
    except OSError:
        pass
    vfs.mount(archive, _MOUNT)


_mount()
# This frees its code. After a `del`, help(tlc59) would crash MicroPython 1.24.
_mount = None  # type: ignore[assignment]
