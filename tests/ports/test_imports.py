"""Only ports/ knows a runtime, and imports run one way: adapters, drivers, links, ports."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import tlc59

ROOT = Path(tlc59.__file__).parent
MODULES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts): path
    for path in sorted(ROOT.rglob("*.py"))
}

EVERYWHERE = {"array", "micropython", "random", "struct", "sys", "time", "tlc59"}
RUNTIMES = {
    "micropython": {"machine", "rp2"},
    "circuitpython": {"adafruit_bus_device", "bitbangio", "busio", "digitalio", "microcontroller"}
    | {"pwmio", "rp2pio"},
}
# A module may import its own layer and those below. Whatever is not named here is a driver.
LAYERS = {"__init__": 4, "adapters": 4, "links": 2, "ports": 1, "checks": 0, "errors": 0}

# A driver hands these to their adapter on first use.
SHORTCUTS = {("tlc59.driver", "tlc59.adapters.channel")}


def imports(module):
    """What it imports when it runs, which leaves out what is there for type checkers."""
    nodes = [ast.parse(MODULES[module].read_text())]
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            name = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            members = [f"{name}.{alias.name}" for alias in node.names]
            yield from (m if m in MODULES or m + ".__init__" in MODULES else name for m in members)
        elif not (
            isinstance(node, ast.If) and ast.unparse(node.test) in ("False", "TYPE_CHECKING")
        ):
            nodes.extend(ast.iter_child_nodes(node))


def runtime(module):
    return module.removeprefix("tlc59.ports.").partition(".")[0]


def layer(module):
    return LAYERS.get((module + ".__init__").split(".")[1], 3)


@pytest.mark.parametrize("module", MODULES)
def test_only_a_runtimes_own_ports_import_its_modules(module):
    allowed = EVERYWHERE | RUNTIMES.get(runtime(module), set())
    for name in imports(module):
        assert name.partition(".")[0] in allowed
        assert name == "micropython" or runtime(name) not in RUNTIMES.keys() - {runtime(module)}


@pytest.mark.parametrize("module", MODULES)
def test_imports_run_one_way(module):
    for name in imports(module):
        if name.startswith("tlc59") and (module, name) not in SHORTCUTS:
            assert layer(name) <= layer(module), name
