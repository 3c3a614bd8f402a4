"""How lib/ hangs together: who imports whom, who knows a runtime, and whose fields are whose."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tools import ROOT

PATHS = {
    ".".join(path.relative_to(ROOT / "lib").with_suffix("").parts): path
    for path in sorted(ROOT.glob("lib/tlc59/**/*.py"))
}
MODULES = {name: ast.parse(path.read_text()) for name, path in PATHS.items()}

EVERYWHERE = {"_thread", "array", "micropython", "random", "struct", "sys", "time", "tlc59"}
FOR_TYPES = {"collections", "typing", "typing_extensions"}
RUNTIMES = {
    "micropython": {"framebuf", "machine", "rp2", "uctypes", "vfs"},
    "circuitpython": {"adafruit_bus_device", "bitbangio", "bitops", "busio", "digitalio"}
    | {"adafruit_framebuf", "microcontroller", "pwmio", "rp2pio"},
}
CHOOSERS = {"tlc59.loops": {"tlc59_viper", "bitops"}, "tlc59.ports.__init__": {"uctypes"}}
CHOOSERS["tlc59.ports.viper"] = {"tlc59_viper"}
CHOOSERS["tlc59.ports.tracebacks"] = {"io", "traceback"}
# A module may import its own layer and those below. Whatever is not named here is a driver.
LAYERS = {"__init__": 5, "bank": 4, "pixels": 4, "links": 2, "ports": 1}
LAYERS |= {"channel": 0, "checks": 0, "turn": 0}
LAYERS |= {"display": 4, "gamma": 0, "loops": 1}


def imports(module):
    """All that it imports: at the top, in a function, or only for type checkers."""
    for node in ast.walk(MODULES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            name = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            for alias in node.names:
                member = f"{name}.{alias.name}"
                candidates = member, member + ".__init__", name + ".__init__"
                yield next((found for found in candidates if found in MODULES), name)


def runtime(module):
    return module.removeprefix("tlc59.ports.").partition(".")[0]


def layer(module):
    return LAYERS.get(module.split(".")[1], 3)


@pytest.mark.parametrize("module", MODULES)
def test_only_a_runtimes_own_ports_import_its_modules(module):
    allowed = EVERYWHERE | FOR_TYPES | RUNTIMES.get(runtime(module), CHOOSERS.get(module, set()))
    for name in imports(module):
        assert name.partition(".")[0] in allowed
        assert name == "micropython" or runtime(name) not in RUNTIMES.keys() - {runtime(module)}


@pytest.mark.parametrize("module", MODULES)
def test_imports_run_one_way(module):
    for name in imports(module):
        assert name not in MODULES or layer(name) <= layer(module), name


def test_there_is_no_import_circle():
    graph = {module: set(imports(module)) & MODULES.keys() for module in MODULES}
    assert "tlc59.channel" in graph["tlc59.driver"]
    TopologicalSorter(graph).prepare()


CLASSES = {
    node.name: node
    for tree in MODULES.values()
    for node in tree.body
    if isinstance(node, ast.ClassDef)
}


def private_members(cls):
    """Those that a class or one of its bases defines."""
    names = set()
    for node in ast.walk(cls):
        if isinstance(node, ast.FunctionDef):
            names.add(node.name)
        elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
            text = ast.unparse(node).removeprefix("self.")
            names |= {text} if text.isidentifier() else set()
    for base in map(ast.unparse, cls.bases):
        names |= private_members(CLASSES[base]) if base in CLASSES else set()
    return names


def trespasses(tree):
    classes = (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    own = set().union(*map(private_members, classes))
    return {
        ast.unparse(node)
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.endswith("__")
        and node.attr not in own
    }


@pytest.mark.parametrize("module", MODULES)
def test_no_module_touches_the_private_fields_of_anothers_class(module):
    assert not trespasses(MODULES[module])


def test_a_trespass_is_seen_and_a_subclass_is_let_in():
    code = "class Group(Driver):\n def use(self, leds): leds._count, leds._chip, self._link"
    assert trespasses(ast.parse(code)) == {"leds._chip", "self._link"}
