"""Of MicroPython's `vfs`, only that a soft reset closes files, which writes to their disks."""

from typing import Any

from .board import board


class File:
    def __init__(self, disk: Any) -> None:
        self._disk = disk

    def write(self, _: bytes) -> None:
        board().objects[self] = self

    def on_reboot(self) -> None:
        self._disk.writeblocks(0, bytearray(32), 0)


class VfsLfs2:
    def __init__(self, disk: Any, *, mtime: bool = True) -> None:
        self._disk = disk

    @staticmethod
    def mkfs(disk: Any) -> None:
        pass

    def open(self, path: str, mode: str) -> File:
        if mode != "wb":
            raise NotImplementedError("the simulator's disks keep nothing to read")
        return File(self._disk)
