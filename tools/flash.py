"""Prints the flash that each way to install takes, on MicroPython and on CircuitPython."""

import json
from pathlib import PurePosixPath

from tlc59_install import compilers, forms
from tlc59_sim.emulator.firmware import BLOCK, littlefs

from . import ROOT

BLOCKS = 352  # a Pico's file system
CLUSTER = 1024  # the larger of CircuitPython's two usual sizes


def on_littlefs(files: dict[str, bytes]) -> int:
    """Every block in use on a littlefs that holds nothing else.

    `os.statvfs()` says more, as it counts each folder's two blocks twice.
    """
    system = littlefs({"lib/" + name: data for name, data in files.items()}, BLOCKS)
    return system.used_block_count * BLOCK


def on_fat(files: dict[str, bytes]) -> int:
    """Whole clusters for each file, and one for each folder."""
    folders = {folder for name in files for folder in PurePosixPath(name).parents}
    return CLUSTER * (len(folders) + sum(-(-len(data) // CLUSTER) for data in files.values()))


def row(title: str, files: dict[str, bytes], flash: int) -> str:
    return f"| {title} | {len(files)} | {sum(map(len, files.values())):,} | {flash:,} |"


def main() -> None:
    print("| Installed by | Files | Bytes in them | Bytes of flash |\n|---|---|---|---|")
    files = forms.as_one_file().files
    print(row("tlc59-install, MicroPython", files, on_littlefs(files)))
    for package in sorted(ROOT.glob("package*.json"), reverse=True):
        urls = json.loads(package.read_text())["urls"]
        files = {name: (ROOT / source).read_bytes() for name, source in urls}
        print(row(f"mip, {package.name}", files, on_littlefs(files)))
    # MicroPython's compiler writes the same bytecode as Adafruit's, and needs no download.
    files = forms.compiled_folder(compilers.micropython())
    print(row("tlc59-install, CircuitPython", files, on_fat(files)))
    files = forms.as_source("circuitpython").files
    print(row("tlc59-install --source, CircuitPython", files, on_fat(files)))


if __name__ == "__main__":
    main()
