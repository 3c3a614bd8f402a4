"""A CircuitPython board, as the drive that it shows to the host."""

import os
import re
import shutil
import string
from collections.abc import Callable, Iterator
from glob import glob
from pathlib import Path
from typing import Any

from . import InstallError, forms, on_board
from .target import FileSystem, Result, Target

OLDEST = 9
if os.name == "nt":
    PLACES = [f"{letter}:/" for letter in string.ascii_uppercase[2:]]
else:
    PLACES = ["/Volumes/*", "/media/*", "/media/*/*", "/run/media/*/*", "/mnt/*"]
_USUAL_CLUSTER = 1024  # bytes, for Windows, which has no statvfs


def find_drives() -> list[str]:
    """A drive is known by its boot_out.txt, as it may have been renamed."""
    folders = (folder for place in PLACES for folder in sorted(glob(place)))
    return [folder for folder in folders if _banner(Path(folder))]


def _banner(folder: Path) -> re.Match[str] | None:
    """The runtime, its major version, and the board."""
    try:
        text = (folder / "boot_out.txt").read_text(encoding="utf-8", errors="replace")
    except OSError:
        return None
    return re.search(r"(CircuitPython (\d+)\.\S+)(?:.*; (.*))?", text)


class Drive(Target):
    runtime = "circuitpython"

    def __init__(self, folder: str) -> None:
        self._folder = Path(folder).resolve()
        banner = _banner(self._folder)
        if not banner:
            raise InstallError(
                f"{folder} has no boot_out.txt from CircuitPython. If it is the board's drive, "
                "press its reset button to write one."
            )
        self.name, self._major = f"{banner[3] or folder}, {banner[1]}", int(banner[2])
        if self._major < OLDEST:
            raise InstallError(f"tlc59 needs CircuitPython {OLDEST}, and this is {banner[1]}.")
        self.root = self._folder.as_posix().rstrip("/")
        self.lib = self.root + "/lib"

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        try:
            return function(*arguments)
        except OSError as error:
            raise InstallError(f"The drive says: {error}.") from error

    def write(self, path: str, data: bytes) -> Iterator[int]:
        self.call(_write, Path(path), data)
        yield len(data)

    def file_system(self) -> FileSystem:
        block = os.statvfs(self._folder).f_frsize if hasattr(os, "statvfs") else _USUAL_CLUSTER
        return FileSystem(block, shutil.disk_usage(self._folder).free // block)

    def foreign_folders(self) -> set[str]:
        """The host's own, some of which may not be read."""
        folders = self.call(on_board.folders_in, self.root)
        return {path for path in folders if Path(path).name.startswith((".", "System Volume"))}

    def compiled(self) -> forms.Library:
        return forms.for_circuitpython(self._major)

    def stop_imports(self) -> None:
        """CircuitPython restarts its program when the drive is written."""

    def finish(self) -> None:
        lib = Path(self.lib)
        for path in [*lib.glob("._tlc59"), *lib.glob("tlc59/**/._*")]:  # A Mac's, for the folders
            self.call(path.unlink)
        if hasattr(os, "sync"):
            os.sync()
        print("Eject the drive before you reset or unplug the board.")


def _write(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())  # Or the drive might get the renaming before the data.
    # A Mac keeps a file's attributes in 4 kB beside it, and gives some to every new file.
    path.with_name("._" + path.name).unlink(missing_ok=True)
