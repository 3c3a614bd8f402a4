"""Compiles the library to the .mpy files that suit one MicroPython board."""

import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from . import ROOT
from .packages import modules

INIT = "tlc59/__init__.py"
VIPER = "tlc59_viper/"
# Those that mpy-cross writes for, by their numbers in sys.implementation._mpy, which start at 1.
ARCHITECTURES = (
    *("x86", "x64", "armv6", "armv6m", "armv7m", "armv7em", "armv7emsp", "armv7emdp"),
    *("xtensa", "xtensawin", "rv32imc"),
)
# mip deletes nothing, so .mpy files beside the source would outlive a later install of one family,
# and two releases would run as one. The compiled modules therefore have a folder of their own,
# which only the compiled __init__ searches. Any __init__.py that mip brings hides them all.
FOLDER = "mpy"
SEARCH_FOLDER = f"__path__ += '/{FOLDER}'; ".encode()  # on line 1, to keep the line numbers


class CannotCompile(Exception):
    """The reason that a board must have the source."""


@dataclass
class Library:
    """The files by their paths in a board's lib folder, and a description for the user."""

    files: dict[str, bytes]
    description: str


def as_source(reason: str) -> Library:
    """The files that mip would install."""
    files = {name: (ROOT / "lib" / name).read_bytes() for name in modules()}
    return Library(files, f"as source, because {reason}")


def for_board(mpy: int) -> Library:
    """The library compiled if that is possible, or else as source.

    Args:
        mpy: the board's `sys.implementation._mpy`, or 0 if it has none.
    """
    try:
        return _compiled(mpy)
    except CannotCompile as reason:
        return as_source(str(reason))


def _compiled(mpy: int) -> Library:
    version, sub_version, architecture = mpy & 0xFF, mpy >> 8 & 3, mpy >> 10 & 0xF
    if not version:
        raise CannotCompile("this firmware does not load .mpy files")
    our_version, our_sub_version = _compiler_version()
    if version != our_version:
        raise CannotCompile(
            f"the board loads .mpy version {version}, and mpy-cross writes version {our_version}"
        )

    files = {}
    for name in modules():
        source = (ROOT / "lib" / name).read_bytes()
        path = name.removesuffix(".py") + ".mpy"
        if name == INIT:
            files[path] = _compile(name, SEARCH_FOLDER + source)
        elif not name.startswith(VIPER):
            files[path.replace("tlc59/", f"tlc59/{FOLDER}/", 1)] = _compile(name, source)

    # Bytecode needs only the same version. Machine code needs the sub-version and processor too.
    viper = {
        name: (ROOT / "lib" / name).read_bytes() for name in modules() if name.startswith(VIPER)
    }
    if not architecture:
        return Library(files, f"compiled, without {VIPER}, as this firmware runs no machine code")
    if sub_version != our_sub_version or architecture > len(ARCHITECTURES):
        reason = "mpy-cross cannot write this firmware's machine code"
        return Library(files | viper, f"compiled, but {VIPER} as source, as {reason}")
    march = ARCHITECTURES[architecture - 1]
    for name, source in viper.items():
        files[name.removesuffix(".py") + ".mpy"] = _compile(name, source, f"-march={march}")
    return Library(files, f"compiled for {march}")


def _compiler_version() -> tuple[int, int]:
    """The version and sub-version of the .mpy files that mpy-cross writes."""
    banner = _mpy_cross("--version")
    found = re.search(r"mpy v(\d+)\.(\d+)", banner)
    if not found:
        raise CannotCompile(f"mpy-cross is too old: {banner}")
    return int(found[1]), int(found[2])


def _compile(name: str, source: bytes, *options: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "module.py")
        path.write_bytes(source)
        _mpy_cross(*options, "-s", name, str(path))
        return path.with_suffix(".mpy").read_bytes()


def _mpy_cross(*arguments: str) -> str:
    """Run the compiler, and return what it printed."""
    try:
        import mpy_cross

        process = mpy_cross.run(
            *arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
    except (ImportError, OSError, SystemExit) as error:  # the last, if it has no binary
        raise CannotCompile(f"mpy-cross does not run on this computer ({error})") from error
    output = process.communicate()[0].strip()
    if process.returncode:
        raise CannotCompile(f"`mpy-cross {' '.join(arguments)}` failed:\n{output}")
    return output
