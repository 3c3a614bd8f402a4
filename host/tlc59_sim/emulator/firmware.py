"""A UF2 image, and the file system that it looks for in flash."""

import re
import struct
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from littlefs import LittleFS

from .fat import SECTOR, fat12

FLASH, FLASH_SIZE = 0x1000_0000, 16 << 20
BLOCK = 4096
UF2_BLOCK = struct.Struct("<12xII4xII476s4x")  # address, size, count of blocks, family, data
FAMILIES = {0xE48BFF56: "RP2040", 0xE48BFF59: "RP2350"}  # the RP2350's is for its Arm cores
# The Pico SDK's binary info for a block device: type 7, a tag, its name, its address and its size.
BLOCK_DEVICE = re.compile(rb"\x07\x00(MP|CP)...\x10(.\x00..|\x00...)(\x00...)", re.DOTALL)


def littlefs(files: Mapping[str, bytes], blocks: int) -> LittleFS:
    """Set up as by MicroPython's rp2 port: the cache decides which files need no block."""
    system = LittleFS(
        block_size=BLOCK, block_count=blocks, read_size=32, prog_size=256, cache_size=1024
    )
    for path, data in files.items():
        system.makedirs(f"/{PurePosixPath(path).parent}".rstrip("."), exist_ok=True)
        with system.open(path, "wb") as file:
            file.write(data)
    return system


class Firmware:
    """`blocks` are (offset in flash, bytes). Its file system has `room` bytes, in `unit`s."""

    def __init__(self, image: Path) -> None:
        self.name, data = image.name, image.read_bytes()
        whole = len(data) - len(data) % UF2_BLOCK.size if data.startswith(b"UF2\n") else 0
        blocks = [b for b in UF2_BLOCK.iter_unpack(data[:whole]) if b[3] in FAMILIES]
        if not blocks:
            raise ValueError(f"{image} is no UF2 image for an RP2040")
        self.chip = FAMILIES[blocks[0][3]]
        self.blocks = [(address - FLASH, data[:size]) for address, size, _, _, data in blocks]
        if len(blocks) < blocks[0][2]:
            raise ValueError(f"{image} is cut short: download it again")
        found = BLOCK_DEVICE.search(b"".join(data for _, data in self.blocks))
        if not found or any(offset not in range(FLASH_SIZE) for offset, _ in self.blocks):
            raise ValueError(f"{image} is neither MicroPython nor CircuitPython")
        self.runtime = "micropython" if found[1] == b"MP" else "circuitpython"
        self.unit = BLOCK if self.runtime == "micropython" else SECTOR
        address, self.room = struct.unpack("<II", found[2] + found[3])
        self._offset = address % FLASH

    def file_system(self, files: Mapping[str, bytes]) -> tuple[int, bytes]:
        """Where in flash it goes, and its bytes."""
        if self.runtime == "micropython":
            return self._offset, bytes(littlefs(files, self.room // BLOCK).context.buffer)
        return self._offset, fat12({"settings.toml": b"\n"} | dict(files), self.room)
