"""Builds tlc59.mpy, the whole package in one file. On littlefs, each file takes whole blocks.

| In order | Holds |
|---|---|
| a module | the package's `__init__`, with archive_reader.py. MicroPython reads only this far |
| modules | each other module's .mpy file, and the viper loops' for each processor |
| a table | rows of one size: a path, spaces, and its module's place from the file's end |
| a stamp | by which the reader knows that the file is whole, and is still the one it came from |

A path's row is at or soon after the one that the sum of its bytes picks, as each seek takes time.
The loops are in folders named by a processor's number in `sys.implementation._mpy`.
"""

import re
from collections.abc import Mapping
from posixpath import dirname

from .compilers import Compiler
from .sources import HERE, INIT, VIPER, modules, stamp

NAME = "tlc59.mpy"
MOUNT = "/.tlc59"
# Each of mpy-cross's processors, and its number.
PROCESSORS = {
    "armv6m": 4,  # an RP2040, and every later Cortex-M
    "xtensawin": 10,  # an ESP32, S2 or S3
    "rv32imc": 11,  # a C3, a C6, or an RP2350's RISC-V cores
}
_PLACE_SIZE = 7  # a minus sign and six digits


def build(compiler: Compiler, processors: Mapping[str, int] = PROCESSORS) -> bytes:
    """The bytes of tlc59.mpy."""
    sources = modules("micropython")
    init, viper_init = sources.pop(INIT), sources.pop(VIPER + "__init__.py")
    files: dict[str, bytes] = {}
    for name, source in sources.items():
        path = name[name.index("/") : -len(".py")] + ".mpy"
        if name.startswith(VIPER):
            for processor, number in processors.items():
                files[f"/{number}{path}"] = compiler.compile(name, source, f"-march={processor}")
        else:
            files[path] = compiler.compile(name, source)
    folders = {dirname(name.removeprefix("tlc59")) for name in sources if VIPER not in name}
    # `import` opens every folder's __init__, as the reader says that every one is there.
    empty = compiler.compile("", b"")
    files = {folder + "/__init__.mpy": empty for folder in sorted(folders - {"/"})} | files

    ending = stamp(files | {INIT: init, NAME: _reader()}).encode()
    row_size = max(map(len, files)) + _PLACE_SIZE
    slots = len(files) * 5 // 4
    tail, table_size = _modules_and_table(files, row_size, slots, ending)
    reader = _reader(
        _MOUNT=MOUNT,
        _FOLDERS="".join(folder + " " for folder in sorted(folders)),
        _STAMP=ending,
        _ROW_SIZE=row_size,
        _SLOTS=slots,
        _TABLE=-table_size,
        _PLACE_SIZE=_PLACE_SIZE,
        _INTERFACE=int(re.findall(rb"^INTERFACE = (\d+)", viper_init, re.MULTILINE)[0]),
    )
    # A `__path__` makes a package of a module. On line 1, it keeps the line numbers.
    head = compiler.compile(INIT, f"__path__ = {MOUNT!r}; ".encode() + init + reader)
    return head + tail


def _modules_and_table(
    files: dict[str, bytes], row_size: int, slots: int, ending: bytes
) -> tuple[bytes, int]:
    """All of the file but its first module, and how far before the end the table begins."""
    paths: list[str] = []  # one for each row, or "" for an empty one
    for slot, path in sorted((sum(path.encode()) % slots, path) for path in files):
        paths += [""] * (slot - len(paths)) + [path]
    paths += [""] * (slots - len(paths))
    table_size = row_size * len(paths) + len(ending)
    body, places = b"", {"": 0}
    for path, code in files.items():
        body = code + body
        places[path] = -len(body) - table_size
    rows = (f"{path:{row_size - _PLACE_SIZE}}{places[path]:{_PLACE_SIZE}}" for path in paths)
    return body + "".join(rows).encode() + ending, table_size


def _reader(**constants: object) -> bytes:
    source = (HERE / "archive_reader.py").read_text(encoding="utf-8")
    for name, value in constants.items():
        source = re.sub(rf"(?m)^{name} = .*", f"{name} = const({value!r})", source)
    return source.encode()
