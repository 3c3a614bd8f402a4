"""How much of a board's flash is free, and how much files take of it. All is in bytes."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePosixPath

from . import on_board
from .target import Target

SPARE = 8192  # littlefs copies a block to add to it, and a Mac writes a file beside each of ours
_ENTRY = 128  # what a file takes of its folder
_POINTERS = 8  # what littlefs keeps of each of a file's blocks, on average
_INLINE = 128, 512  # littlefs keeps a small file in its folder: on an ESP32, and on an RP2


def kb(size: int, rounding: Callable[[float], int] = round) -> str:
    return f"{max(0, rounding(size / 1000)):,} kB"


class Room:
    """A board's flash as it is now. In doubt, new files count for more and old ones for less."""

    def __init__(self, target: Target) -> None:
        self._target = target
        system = target.file_system()
        self._block, self._is_littlefs = system.block, system.is_littlefs
        self._payload = system.block - _POINTERS * system.is_littlefs
        self._folder = 2 if system.is_littlefs else 1
        self.free = system.free * system.block
        if system.is_littlefs:  # Its own figure counts each folder's blocks twice.
            tops = set(target.call(on_board.folders_in, target.root)) - target.foreign_folders()
            folders = sum(self._count(path)[1] for path in tops)
            self.free += folders * self._folder * self._block

    def taken_by(self, paths: Iterable[str]) -> int:
        """What it would free to remove these files and folders."""
        counts = map(self._count, paths)
        return self._block * sum(blocks + self._folder * folders for blocks, folders in counts)

    def needed_for(self, files: Mapping[str, bytes]) -> int:
        smallest = min(_INLINE) * self._is_littlefs
        sizes = [len(data) for data in files.values() if len(data) > smallest]
        blocks = sum(-(-size // self._payload) for size in sizes)
        blocks += self._folder * len(folders_of(files)) + len(files) * _ENTRY // self._block
        return self._block * blocks

    def largest(self, leaving_out: Iterable[str]) -> list[tuple[int, str]]:
        """The size and path of what is in the top folder and in lib, the largest first."""
        target = self._target
        paths = set(target.call(on_board.paths_in, target.root)) - target.foreign_folders()
        paths |= set(target.call(on_board.paths_in, target.lib))
        paths -= {target.lib, *leaving_out}
        return sorted(((self.taken_by([path]), path) for path in paths), reverse=True)

    def _count(self, path: str) -> tuple[int, int]:
        smallest = max(_INLINE) * self._is_littlefs
        return self._target.call(on_board.count, path, self._payload, smallest)


def folders_of(paths: Iterable[str]) -> list[str]:
    """Every folder that these files are in, each after its parent."""
    return sorted({str(folder) for path in paths for folder in PurePosixPath(path).parents} - {"."})
