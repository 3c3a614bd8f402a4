"""What goes on the flash for a user's script: the library, and the script's neighbours."""

import os
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from math import inf
from pathlib import Path

from tlc59_install import forms, sources

from .. import stand_in_font
from ..shims import font
from ..shims.imports import ONE_FILE_DRIVERS
from .firmware import Firmware

COPIES = "tlc59", "tlc59_viper"  # of the library. A board with two would mix their modules.
SPARE = 32 * 1024  # for the file system's own use, and the script's
MOST_NEIGHBOURS = 100  # A FAT drive's top folder has a fixed size.


def library(runtime: str, mpy: int = 0) -> tuple[dict[str, bytes], str]:
    """The files that a board needs, and their form. `mpy` is its `sys.implementation._mpy`."""
    source = sources.modules(runtime)
    files = {f"lib/{name}.py": source[f"tlc59/basic/{name}.py"] for name in ONE_FILE_DRIVERS}
    if runtime == "micropython":
        form = forms.for_micropython(mpy)
    else:
        form = forms.as_source(runtime, "Adafruit's compiler would be a download")
        files[stand_in_font.NAME] = font.as_adafruit_file()
        if (spec := find_spec("adafruit_framebuf")) and spec.origin:
            files["lib/adafruit_framebuf.py"] = Path(spec.origin).read_bytes()
    return files | {"lib/" + name: data for name, data in form.files.items()}, form.description


def neighbours(
    script: Path, firmware: Firmware, others: dict[str, bytes]
) -> tuple[dict[str, bytes], list[str]]:
    """The script and as much of its folder as fits beside `others`, and the names of the rest.

    The folder may be anything, even a home folder. So modules come first, and then the smallest.
    """
    folder, unit = script.parent, firmware.unit
    files = {script.name: script.read_bytes()}
    sizes = map(len, (others | files).values())
    room = firmware.room - SPARE - sum(_rounded(size, unit) for size in sizes)
    costs = {path: _cost(path, unit, room) for path in _entries(folder) if path != script}
    left_off = []
    for count, entry in enumerate(sorted(costs, key=lambda p: (p.suffix != ".py", costs[p], p))):
        if costs[entry] > room or count >= MOST_NEIGHBOURS:
            left_off.append(entry.relative_to(folder).as_posix())
            continue
        room -= int(costs[entry])
        for path in filter(Path.is_file, _walk(entry)):
            files[path.relative_to(folder).as_posix()] = path.read_bytes()
    return files, left_off


def _entries(folder: Path) -> Iterator[Path]:
    """The files and folders that are each taken whole, or not at all."""
    for path in _visible(folder.iterdir()):
        inside = _visible(path.iterdir()) if path.name == "lib" and path.is_dir() else [path]
        yield from (entry for entry in inside if entry.stem not in COPIES)


def _visible(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        unwanted = path.name.startswith((".", "__pycache__")) or path.suffix.lower() == ".uf2"
        if not unwanted and os.access(path, os.R_OK):
            yield path


def _walk(path: Path) -> Iterator[Path]:
    yield path
    if path.is_dir():
        for inner in _visible(path.iterdir()):
            yield from _walk(inner)


def _cost(entry: Path, unit: int, most: int) -> float:
    """The flash that it would take. Counting stops above `most`."""
    cost = 0
    for path in _walk(entry):
        cost += 2 * unit if path.is_dir() else _rounded(path.stat().st_size, unit)
        if cost > most:
            return inf
    return cost


def _rounded(size: int, unit: int) -> int:
    """A file takes whole units, and a little for its name and for linking them."""
    return (size + size // 256 + 128) // unit * unit + unit
