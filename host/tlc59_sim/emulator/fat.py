"""Builds a FAT12 volume with long names, as CircuitPython's drive is."""

import struct
from collections.abc import Mapping

SECTOR = 512  # and a cluster is one sector
ROOT_ENTRIES = 512
ENTRY = struct.Struct("<11sB14xHI")  # short name, attributes, first cluster, size
FOLDER, LONG_NAME, LAST_PART, END_OF_CHAIN = 0x10, 0x0F, 0x40, 0xFFF


def _entries(name: str, number: int, attributes: int, cluster: int, size: int) -> bytes:
    """A long name, in parts of 13 characters from the last, and then its numbered short one."""
    short = f"~{number}".ljust(11).encode()
    checksum = 0
    for byte in short:
        checksum = ((checksum >> 1 | checksum << 7) + byte) & 0xFF
    count = -(-len(name) // 13)
    text = (name + "\0").encode("utf-16-le").ljust(26 * count, b"\xff")
    entries = b""
    for index in reversed(range(count)):
        part, order = text[26 * index :], index + 1 | (0 if entries else LAST_PART)
        fields = order, part, LONG_NAME, checksum, part[10:], part[22:]
        entries += struct.pack("<B10sBxB12s2x4s", *fields)
    return entries + ENTRY.pack(short, attributes, cluster, size)


def fat12(files: Mapping[str, bytes], size: int) -> bytes:
    chains = [0xFF8, END_OF_CHAIN]  # each cluster's successor; the first two are reserved
    clusters = bytearray()

    def store(data: bytes) -> int:
        first, count = len(chains), -(-len(data) // SECTOR)
        if not count:
            return 0
        chains.extend([*range(first + 1, first + count), END_OF_CHAIN])
        clusters.extend(data.ljust(count * SECTOR, b"\0"))
        return first

    def folder(prefix: str) -> bytes:
        """Its entries, once all that it holds is stored. FatFs does without "." and ".."."""
        inside = (path.removeprefix(prefix) for path in files if path.startswith(prefix))
        entries = b""
        for number, name in enumerate(sorted({path.split("/")[0] for path in inside})):
            if (data := files.get(prefix + name)) is None:
                entries += _entries(name, number, FOLDER, store(folder(f"{prefix}{name}/")), 0)
            else:
                entries += _entries(name, number, 0, store(data), len(data))
        return entries

    root = folder("").ljust(ROOT_ENTRIES * ENTRY.size, b"\0")
    if len(root) > ROOT_ENTRIES * ENTRY.size:
        raise ValueError("the drive's top folder has no room for so many names")
    sectors = size // SECTOR
    table_sectors = -(-sectors * 3 // (2 * SECTOR))
    pairs = zip(chains[::2], [*chains[1::2], 0], strict=False)
    table = b"".join((low | high << 12).to_bytes(3, "little") for low, high in pairs)
    geometry = SECTOR, 1, 1, 1, ROOT_ENTRIES, sectors, 0xF8, table_sectors
    boot = struct.pack("<11sHBHBHHBH30x456sH", b"\xeb\xfe\x90", *geometry, b"FAT12   ", 0xAA55)
    volume = boot + table.ljust(table_sectors * SECTOR, b"\0") + root + clusters
    if len(volume) > size:
        raise ValueError(f"the files take {len(volume):,} bytes, and the drive has {size:,}")
    return volume
