"""The basic files use nothing that either runtime's SAMD21 builds leave out.

No SAMD21 is emulated, so this reads their source. MicroPython's builds for it and for the nRF52832
have no f-strings. CircuitPython's settings are in ports/atmel-samd/mpconfigport.mk and .h, each
board's mpconfigboard.mk, and py/circuitpy_mpconfig.mk and .h. As of 10.3.0-alpha.4, they leave out:

- CIRCUITPY_BUSDEVICE and CIRCUITPY_BITBANGIO: adafruit_bus_device and bitbangio.
- LONGINT_IMPL, on most boards: integers beyond 31 bits.
- CIRCUITPY_FULL_BUILD, on most boards: errno, frozenset, __setattr__, and most operators' methods.
- MICROPY_CPYTHON_COMPAT, which follows it: __class__, __name__, __dict__, OSError.errno, encode,
  decode, bit_length and memoryview.cast.
- MICROPY_PY_ASYNC_AWAIT, CIRCUITPY_RE and CIRCUITPY_JSON: async, re and json.

Every build has slices, property, memoryview, min, max, floats and struct, and CircuitPython's have
microcontroller. A few boards lack pwmio, I2C or SPI.
"""

import ast
import builtins

import pytest

from basic_rig import FILES
from tools import ROOT

# What the files may use. Before adding to a list, see that the smallest builds have it.
MODULES = {"microcontroller", "micropython", "struct", "sys", "time"}
BUILTINS = """BaseException IndexError KeyboardInterrupt OSError RuntimeError TypeError ValueError
    bool bytearray bytes callable float getattr hasattr int isinstance iter len list map max
    memoryview min object property range round slice str super type"""
SPECIAL_METHODS = {"__init__", "__len__", "__getitem__", "__setitem__", "__enter__", "__exit__"}
# Methods of str, bytes, int and memoryview, and an attribute of OSError, that they lack.
LACKING = """bit_length cast center decode encode errno find index partition rfind rindex rpartition
    splitlines"""
SMALL_INTS = range(-(2**30), 2**30)


def unavailable(source):
    """The text of each thing in `source` that a small build may lack."""
    tree = ast.parse(source)
    tree.body = [node for node in tree.body if not ast.unparse(node).startswith("if False:")]
    return [ast.unparse(node) for node in ast.walk(tree) if _is_unavailable(node)]


def _is_unavailable(node):
    match node:
        case ast.Import(names=names):
            return any(alias.name not in MODULES for alias in names)
        case ast.ImportFrom(module=module, level=level):
            return module not in MODULES or level > 0
        case ast.Name(id=name):
            return hasattr(builtins, name) and name not in [*BUILTINS.split(), "_"]
        case ast.Attribute(attr=name):
            return name in LACKING.split() or _is_special(name)
        case ast.FunctionDef(name=name):
            return _is_special(name)
        case ast.Constant(value=int(value)):
            return value not in SMALL_INTS
        case ast.Subscript(slice=ast.Slice(), ctx=ast.Store()):  # Only a list takes it everywhere.
            return True
        case ast.AugAssign(op=ast.Mod()):  # MicroPython 1.19 cannot format a string with %=.
            return True
        case ast.Assign(targets=[ast.Tuple()], value=ast.Tuple(elts=values)):
            return len(values) > 2  # CircuitPython takes heap for more.
        case ast.Constant(value=complex()) | ast.AsyncFunctionDef() | ast.JoinedStr():
            return True
    return False


def _is_special(name):
    return name.startswith("__") and name not in SPECIAL_METHODS


@pytest.mark.parametrize("name", sorted(set(FILES.values())))
def test_a_basic_file_needs_nothing_that_a_samd21_lacks(name):
    assert unavailable((ROOT / f"lib/tlc59/basic/{name}.py").read_text()) == []


@pytest.mark.parametrize(
    "code",
    [
        "import errno",
        "from adafruit_bus_device.i2c_device import I2CDevice",
        "from ..checks import check",
        "x.__class__",
        "type(x).__name__",
        "frozenset(x)",
        "text.partition(',')",
        "x & 0xFFFFFFFF",
        "def __setattr__(self): pass",
        "async def f(): pass",
        "f'not {x}'",
        "packet[2:4] = data",
        "message %= address",
        "a, b, c = x, y, z",
    ],
)
def test_the_check_can_fail(code):
    assert unavailable(code)
