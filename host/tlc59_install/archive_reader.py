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
_SLOTS = const(0)
_TABLE = const(0)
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
        """`import` tries x as a folder, x.py as a file, and then x.mpy. Steer it to the last.

        It would hide an error from here, so `open` is the one to say that a module is absent.
        """
        is_folder = name.endswith(".py") or name + " " in _FOLDERS
        return (0x4000 if is_folder else 0x8000, 0, 0, 0, 0, 0, 0, 0, 0, 0)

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
        key, row = name.encode(), bytearray(_ROW_SIZE)
        file.seek(sum(key) % _SLOTS * _ROW_SIZE + _TABLE, 2)
        while file.readinto(row):
            if row.startswith(key):
                file.seek(int(row[-_PLACE_SIZE:]), 2)
                return file
        raise ImportError("no module named 'tlc59%s'" % name[:-4].replace("/", "."))


def _mount() -> None:
    import os
    import sys

    import vfs

    global __file__
    if not __file__.startswith("/"):  # The program may change its folder.
        __file__ = os.getcwd() + "/" + __file__
    archive: Any = _Archive()
    processor = sys.implementation._mpy >> 10 & 15
    if 4 < processor <= 8:  # Every later Cortex-M runs an RP2040's code.
        processor = 4
    archive.__path__ = "%s/%d" % (_MOUNT, processor)
    sys.modules["tlc59_viper"] = archive
    try:
        vfs.umount(_MOUNT)  # A tool may have dropped the package, to import it again.
    except OSError:
        pass
    vfs.mount(archive, _MOUNT)


_mount()
# This frees its code. After a `del`, help(tlc59) would crash MicroPython 1.24.
_mount = None  # type: ignore[assignment]
