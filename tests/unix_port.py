"""MicroPython's unix port, with its pins and buses on the host's bench."""

import functools
import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tools import ROOT
from tools.emulator import BoardError

STAND_INS = ROOT / "tests/interpreters/unix"
OLDEST = (1, 24)


def version_of(program):
    """MicroPython's (major, minor), or () if the program does not run."""
    ask = "import sys; print(*sys.implementation.version[:2])"
    try:
        return tuple(map(int, subprocess.check_output([program, "-c", ask]).split()))
    except (OSError, ValueError, subprocess.CalledProcessError):
        return ()


@functools.cache
def choose(path):
    """The first `micropython` on the path that is new enough, or else the wheel's, or None.

    The wheel is a third party's build. It goes last even when its environment leads the path.
    """
    wheel = Path(sys.executable).parent
    folders = [folder for folder in path.split(os.pathsep) if Path(folder) != wheel]
    for folder in (*folders, wheel):
        program = shutil.which("micropython", path=folder)
        if program and version_of(program) >= OLDEST:
            return program
    return None


def find():
    found = choose(os.environ["PATH"])
    if not found:
        assert (sys.platform, platform.machine()) != ("linux", "x86_64"), "micropython is missing"
        pytest.skip("PyPI has no MicroPython for this platform, and PATH has none from 1.24 on")
    return found


class UnixPort:
    name = "micropython"

    def __init__(self, library=ROOT / "lib"):
        self._objects = []
        self._process = subprocess.Popen(
            [find(), "-X", "heapsize=16M", "-c", "import remote; remote.serve()"],
            env=os.environ | {"MICROPYPATH": f"{STAND_INS}:{library}:.frozen"},
            cwd=STAND_INS,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def close(self):
        self._process.communicate()

    def wait(self, seconds):
        """Nothing runs in the background here but the shim's PIO, which `settle()` waits for."""

    def run(self, code):
        self._send(code)
        output = ""
        while not (line := self._process.stdout.readline()).startswith("\x04"):
            assert line, "MicroPython died"
            if line.startswith("\x01"):
                self._send(self._serve(*json.loads(line[1:], object_hook=self._decode)))
            else:
                output += line
        if "failed" in line:
            raise BoardError(output)
        return output

    def _send(self, message):
        print(json.dumps(message, default=list), file=self._process.stdin, flush=True)

    def _decode(self, value):
        if "object" in value:
            return self._objects[value["object"]]
        return bytes.fromhex(value["bytes"]) if "bytes" in value else value

    def _serve(self, target, name, arguments, keywords):
        if name == "machine.mem32":
            return None, sys.modules["machine"].mem32[arguments[0]]
        if name == "channel":
            return None, self._objects[target].channel
        module, _, name = name.rpartition(".")
        owner = sys.modules[module] if module else self._objects[target]
        try:
            result = getattr(owner, name)(*arguments, **keywords)
        except (OSError, ValueError) as error:
            return type(error).__name__, error.args
        if module and result is not None:
            if result not in self._objects:
                self._objects.append(result)
            result = self._objects.index(result)
        return None, result
