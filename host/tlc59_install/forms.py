"""The forms in which the library goes on a board."""

from dataclasses import dataclass

from . import archive, compilers
from .compilers import CannotCompile, Compiler
from .sources import INIT, modules, stamp


@dataclass
class Library:
    """The files by their paths in a board's lib folder, and a description for the user."""

    files: dict[str, bytes]
    description: str


def as_source(runtime: str, reason: str = "you asked for it") -> Library:
    return Library(modules(runtime), f"as source, because {reason}")


def as_one_file(mpy: int | None = None) -> Library:
    """Raises CannotCompile. `mpy` is as in `for_micropython`, or None for any board."""
    if mpy == 0:
        raise CannotCompile("this firmware does not load .mpy files")
    compiler = compilers.micropython()
    if mpy and mpy & 0xFF != compiler.version:
        raise CannotCompile(
            f"the board loads .mpy version {mpy & 0xFF}, "
            f"and mpy-cross writes version {compiler.version}"
        )
    return Library({archive.NAME: archive.build(compiler)}, "compiled, as one file")


def for_micropython(mpy: int) -> Library:
    """One compiled file if that is possible, or else source.

    Args:
        mpy: the board's `sys.implementation._mpy`, or 0 if it has none.
    """
    try:
        return as_one_file(mpy)
    except CannotCompile as reason:
        return as_source("micropython", str(reason))


def compiled_folder(compiler: Compiler) -> dict[str, bytes]:
    """CircuitPython's modules, a file for each, as it cannot mount the one file.

    They are in a folder named for this build, which only its own `__init__` searches. So a program
    that began under another release cannot load them, nor can source that is copied later.
    """
    sources = modules("circuitpython")
    folder = stamp(sources)
    sources[INIT] = f"__path__ += '/{folder}'; ".encode() + sources[INIT]  # keeping line numbers
    files = {}
    for name, source in sources.items():
        path = name if name == INIT else name.replace("/", f"/{folder}/", 1)
        files[path.removesuffix(".py") + ".mpy"] = compiler.compile(name, source)
    return files


def for_circuitpython(major: int) -> Library:
    """A compiled folder if that is possible, or else source."""
    try:
        files = compiled_folder(compilers.circuitpython(major))
    except CannotCompile as reason:
        return as_source("circuitpython", str(reason))
    return Library(files, f"compiled for CircuitPython {major}")
