"""Prints the flash that the library takes on a MicroPython board, as source and compiled."""

import json

from . import ROOT, mpy
from .emulator.firmware import BLOCK, littlefs

RP2040 = 6 | 3 << 8 | 4 << 10  # its sys.implementation._mpy: version 6.3, for armv6m
BLOCKS = 352  # a Pico's file system


def row(title: str, files: dict[str, bytes]) -> str:
    """The flash is every block in use on a littlefs that holds nothing else.

    `os.statvfs()` says more, as it counts each folder's two blocks twice.
    """
    system = littlefs({"lib/" + name: data for name, data in files.items()}, BLOCKS)
    size = sum(map(len, files.values()))
    return f"| {title} | {len(files)} | {size:,} | {system.used_block_count * BLOCK:,} |"


def main() -> None:
    print("| Installed by | Files | Bytes in them | Bytes of flash |\n|---|---|---|---|")
    compiled = mpy.for_board(RP2040)
    print(row(f"`make deploy`, {compiled.description}", compiled.files))
    for package in sorted(ROOT.glob("package*.json"), reverse=True):
        urls = json.loads(package.read_text())["urls"]
        files = {name: (ROOT / source).read_bytes() for name, source in urls}
        print(row(f"mip, {package.name}", files))


if __name__ == "__main__":
    main()
