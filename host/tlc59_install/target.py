"""What the installer needs of a board, whether it reaches it by a REPL or as a drive."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from . import on_board
from .forms import Library

Result = TypeVar("Result")
PART = ".tlc59-part"  # ends the name of a copy until it is whole


@dataclass
class FileSystem:
    """As the board reports it. `free` is in blocks, and can be negative on littlefs."""

    block: int
    free: int
    is_littlefs: bool = False


class Target(ABC):
    """`name` is for the user. `root` has boot.py and `lib`. Every failure is an InstallError."""

    name: str
    runtime: str
    root: str
    lib: str

    @abstractmethod
    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Run a function of on_board.py where the files are."""

    @abstractmethod
    def write(self, path: str, data: bytes) -> Iterator[int]:
        """Make a file that is not there, piece by piece, and yield the size of each."""

    @abstractmethod
    def file_system(self) -> FileSystem: ...

    @abstractmethod
    def foreign_folders(self) -> set[str]:
        """The folders in `root` that are not the board's to count."""

    @abstractmethod
    def compiled(self) -> Library:
        """The library, compiled for this board if it can be."""

    @abstractmethod
    def stop_imports(self) -> None:
        """The library is about to be replaced, perhaps under a running program."""

    @abstractmethod
    def finish(self) -> None:
        """All is copied. Print what the user has still to do."""

    def put(self, path: str, data: bytes) -> None:
        """Write a file whole or not at all. Half of one would later be taken for the user's."""
        self.call(on_board.remove, path + PART)
        list(self.write(path + PART, data))
        self.call(on_board.rename, path + PART, path)

    def read(self, path: str) -> bytes | None:
        """A file's bytes, or None if there is no such file."""
        return self.call(on_board.read, path) if self.call(on_board.exists, path) else None
