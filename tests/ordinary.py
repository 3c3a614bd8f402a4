"""The tables in ordinary_lines/, which record how lines of ordinary programs end on firmware.

A row is `code -> ending`. The ending is the name of an exception; or the value of the last
expression, if that is plain data; or else `ok`. Others may follow, each as `| where: ending`, for
a firmware's version, for `RP2350`, or for `bench` where the simulator is known to differ. A row
that the emulator cannot finish somewhere is `untried` there. Whatever is neither a row nor a
comment runs before each row.

To add a row, give it any ending: tests/interpreters/test_ordinary_lines.py reports the real one.
"""

import ast
import re
from dataclasses import dataclass
from pathlib import Path

# The firmware and the bench run the very same code.
HARNESS = """
def ending_of(prelude, statements, expression):
    names = {}
    exec(prelude, names)
    try:
        exec(statements, names)
        value = eval(expression, names)
    except ImportError:  # CPython's is a subclass.
        return "ImportError"
    except Exception as error:
        return type(error).__name__
    return repr(value) if type(value) in (bool, int, str, bytes, list, tuple) else "ok"
"""


@dataclass
class Row:
    code: str
    prelude: str
    usual: str
    others: dict[str, str]

    def ending(self, *places):
        """How it should end in the first of these places that has an ending of its own."""
        return next((self.others[place] for place in places if place in self.others), self.usual)

    @property
    def call(self):
        """An expression that runs the row, after `HARNESS`, and gives its ending."""
        last = ast.parse(self.code).body[-1]
        split = last.col_offset if isinstance(last, ast.Expr) else len(self.code)
        return f"ending_of{self.prelude, self.code[:split], self.code[split:] or 'None'}"


def rows(runtime):
    text = (Path(__file__).with_name("ordinary_lines") / f"{runtime}.txt").read_text()
    lines = [line for line in text.splitlines() if line and not line.startswith("#")]
    shared = [line for line in lines if " -> " not in line]
    found = []
    for code, _, endings in (line.partition(" -> ") for line in lines if " -> " in line):
        usual, *others = endings.split(" | ")
        prelude = "\n".join(line for line in shared if _is_needed(line, code))
        found.append(Row(code, prelude, usual, dict(other.split(": ", 1) for other in others)))
    return found


def _is_needed(line, code):
    """An emulated board is slow to compile, so it gets only the functions that a row calls."""
    function = re.search(r"def (\w+\()", line)
    return not function or function[1] in code


def add_sensor(bench):
    bench.add("Registers", scl=7, sda=6, address=0x49)
