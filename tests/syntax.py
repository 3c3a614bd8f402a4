"""Syntax that CircuitPython 9 lacks and a later MicroPython has, so that mpy-cross lets it by.

CircuitPython 9 has MicroPython 1.23's compiler, without its native emitters. In place of what it
lacks, join strings with `+`, put an inner f-string in a variable, assign a float without `const()`,
and keep viper in lib/tlc59_viper, which only MicroPython loads.
"""

import ast
import re

from tools import ROOT

# What each rule is called, and code that CircuitPython 9 refuses, or for the last gets wrong.
LACKING = {
    "adjacent f-strings": ['x = f"{1}" f"{2}"', 'x = (f"{1}"  # one\n " and " f"{2}")'],
    "a raw f-string": [r'x = rf"\d{1}"', r'x = fr"\d{1}"'],
    "an f-string in an f-string": ["""x = f"{f'{1}'}" """],
    "a native emitter": [f"@micropython.{kind}\ndef f(): pass" for kind in ("native", "viper")],
    "arithmetic on floats in const()": [
        "X = const(1 / 4)",
        "X = const(0.5 * 3)",
        "X = const(-0.5)",
    ],
    "a brace in a string beside an f-string": ['assert "{{" f"{1}" == "{{1"'],
}
# Their near neighbours, which are fine.
ALLOWED = [
    'assert "a" f"{1}" "b" == "a1b"',
    'assert f"{1}" + f"{2}" == "12"',
    """assert f"{{{'f'!r}{10:#{4}x}" "'f'" == "{'f' 0xa'f'" """,
    'assert ("a"  # f"{1}" f"{2}"\n f"{3}") == "a3"',
    "X = const(0.5); Y = const(7 // 2 << 1)",
]
LITERAL = re.compile(r"""#.*|(?i:([rfu]*))("{3}|'{3}|"|')((?:\\[\s\S]|[^\\])*?)\2""")


def board_sources():
    """Every file that goes on a board, by its path in the project."""
    paths = [*ROOT.glob("lib/**/*.py"), *ROOT.glob("examples/*.py")]
    paths += [ROOT / name for name in ("boot.py", "main.py", "wiring.py")]
    return {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in sorted(paths)}


def lacking(source):
    """The line and rule of each thing in `source` that CircuitPython 9 lacks."""
    tree = ast.parse(source)
    specs = {node.format_spec for node in ast.walk(tree) if isinstance(node, ast.FormattedValue)}
    nodes = (node for node in ast.walk(tree) if node not in specs)
    return sorted({(node.lineno, rule) for node in nodes for rule in _broken_by(node, source)})


def _broken_by(node, source):
    if isinstance(node, ast.JoinedStr):
        yield from _broken_by_f_string(node, source)
    elif isinstance(node, ast.FunctionDef):
        if any(ast.unparse(name).startswith("micropython.") for name in node.decorator_list):
            yield "a native emitter"
    elif isinstance(node, ast.Call) and ast.unparse(node.func) == "const":
        sums = (part for part in ast.walk(node) if isinstance(part, ast.BinOp | ast.UnaryOp))
        for part in (part for one in sums for part in ast.walk(one)):
            if isinstance(part, ast.Div) or isinstance(getattr(part, "value", None), float):
                yield "arithmetic on floats in const()"


def _broken_by_f_string(node, source):
    found = LITERAL.findall(ast.get_source_segment(source, node) or "")
    pieces = [(prefix.lower(), text) for prefix, quote, text in found if quote]
    if sum("f" in prefix for prefix, _ in pieces) > 1:
        yield "adjacent f-strings"
    if any(prefix in ("rf", "fr") for prefix, _ in pieces):
        yield "a raw f-string"
    if any("f" not in prefix and re.search("[{}]", text) for prefix, text in pieces):
        yield "a brace in a string beside an f-string"
    fields = (value.value for value in node.values if isinstance(value, ast.FormattedValue))
    if any(isinstance(part, ast.JoinedStr) for field in fields for part in ast.walk(field)):
        yield "an f-string in an f-string"
