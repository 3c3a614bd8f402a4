"""Finding and running mpy-cross. MicroPython's and Adafruit's each refuse the other's files."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path


class CannotCompile(Exception):
    """The reason that a board must have the source."""


class Compiler:
    """One mpy-cross. `banner` says whose it is, and `version` is that of the files it writes."""

    def __init__(self, program: str | Path) -> None:
        self._program = program
        self.banner = self._run("--version")
        found = re.search(r"mpy v(\d+)", self.banner)
        if not found:
            raise CannotCompile(f"{program} is not an mpy-cross: it says {self.banner!r}")
        self.version = int(found[1])

    def compile(self, name: str, source: bytes, *options: str) -> bytes:
        """One module's .mpy file. Tracebacks will call it `name`."""
        with tempfile.TemporaryDirectory() as folder:
            path, output = Path(folder, "module.py"), Path(folder, "module.mpy")
            path.write_bytes(source)
            self._run(*options, "-s", name, "-o", str(output), str(path))
            return output.read_bytes()

    def _run(self, *arguments: str) -> str:
        try:
            result = subprocess.run(
                [self._program, *arguments], capture_output=True, text=True, errors="replace"
            )
        except OSError as error:
            raise CannotCompile(f"mpy-cross does not run on this computer ({error})") from error
        output = (result.stdout + result.stderr).strip()
        if result.returncode:
            raise CannotCompile(f"`mpy-cross {' '.join(arguments)}` failed:\n{output}")
        return output


def micropython() -> Compiler:
    """The compiler in PyPI's mpy-cross."""
    try:
        import mpy_cross
    except (ImportError, SystemExit) as error:  # the second, if it has no binary
        raise CannotCompile(f"mpy-cross does not run on this computer ({error})") from error
    mpy_cross.fix_perms()
    return Compiler(mpy_cross.mpy_cross)


def circuitpython(major: int) -> Compiler:
    """Adafruit's compiler for that CircuitPython: one on PATH, or else its build tools' own."""
    for compiler in _on_path():
        if compiler.banner.startswith(f"CircuitPython {major}."):
            return compiler
    absent = f"Adafruit's mpy-cross for CircuitPython {major} is not on PATH"
    try:
        from circuitpython_build_tools import build, target_versions

        (version,) = [each for each in target_versions.VERSIONS if each["name"] == f"{major}.x"]
        return Compiler(build.mpy_cross(version))  # It downloads that once, and keeps it.
    except (ImportError, ValueError, OSError, subprocess.CalledProcessError) as error:
        raise CannotCompile(f"{absent}, and circuitpython-build-tools could not get it") from error


def _on_path() -> Iterator[Compiler]:
    """Adafruit's downloads have names such as mpy-cross-macos-9.2.9-universal."""
    for folder in os.get_exec_path():
        for program in sorted(Path(folder).absolute().glob("mpy-cross*")):
            try:
                yield Compiler(program)
            except CannotCompile:
                continue
