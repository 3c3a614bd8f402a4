"""Looking into the package as it runs: to press Ctrl-C in it, and to count its frames."""

import builtins
import dis
import sys
from unittest.mock import patch

JUMPS = {*dis.hasjrel, *dis.hasjabs}


class CtrlC:
    """Each `run` is interrupted at the next place in the package that has not had its turn."""

    def __init__(self, bench):
        self._circuit = bench._circuit
        self.places = set()

    def run(self, code, **names):
        """Return whether it was interrupted."""
        sys.settrace(self._trace)
        try:
            exec(code, names)
        except KeyboardInterrupt:
            return True
        finally:
            sys.settrace(None)
        return False

    def _trace(self, frame, event, _):
        if not frame.f_globals.get("__name__", "").startswith("tlc59."):
            return None
        frame.f_trace_opcodes, frame.f_trace_lines = True, False
        place = frame.f_code, frame.f_lasti
        at_jump = event == "opcode" and frame.f_code.co_code[frame.f_lasti] in JUMPS
        if (event == "call" or at_jump) and place not in self.places:
            self.places.add(place)
            self._circuit.interruptions += 1
            raise KeyboardInterrupt
        return self._trace


def watch(code, **names):
    """Return how many of the package's frames deep it goes, and the imports that it makes."""
    depths, imports = [0], []

    def count(frame, event, _):
        if event == "call":
            depth = 0
            while frame:
                depth += frame.f_globals.get("__name__", "").startswith("tlc59.")
                frame = frame.f_back
            depths.append(depth)

    def note_import(name, scope=None, *arguments):
        # cpython.py has the helpers that only a computer needs.
        importer = scope["__name__"] if scope else ""
        if importer.startswith("tlc59.") and "cpython" not in importer + name:
            imports.append(name)
        return real_import(name, scope, *arguments)

    real_import = builtins.__import__
    with patch.object(builtins, "__import__", note_import):
        sys.setprofile(count)
        try:
            exec(code, names)
        finally:
            sys.setprofile(None)
    return max(depths), imports
