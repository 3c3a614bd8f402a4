"""How lib/ hangs together: who imports whom, who knows a runtime, and whose fields are whose."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tools import ROOT

PATHS = {
    ".".join(path.relative_to(ROOT / "lib").with_suffix("").parts): path
    for path in sorted(ROOT.glob("lib/tlc59/**/*.py"))
}
MODULES = {name: ast.parse(path.read_text()) for name, path in PATHS.items()}

EVERYWHERE = {"array", "micropython", "random", "struct", "sys", "time", "tlc59"}
FOR_TYPES = {"collections", "typing", "typing_extensions"}
RUNTIMES = {
    "micropython": {"framebuf", "machine", "rp2", "uctypes", "vfs"},
    "circuitpython": {"adafruit_bus_device", "bitbangio", "bitops", "busio", "digitalio"}
    | {"adafruit_framebuf", "microcontroller", "pwmio", "rp2pio"},
}
# The ports that serve every runtime, and what each may import besides.
CHOOSERS = {
    "tlc59.ports.__init__": {"gc"},
    "tlc59.ports.buffers": {"uctypes"},
    "tlc59.ports.interpreter": {"_thread"},
    "tlc59.ports.tracebacks": {"io", "traceback"},
}
# A module may import its own layer and those below. Whatever is not named here is a driver.
LAYERS = {"__init__": 5, "bank": 4, "display": 4, "pixels": 4, "links": 2}
LAYERS |= {"loops": 1, "ports": 1, "turn": 1, "channel": 1, "repl": 1}
LAYERS |= {"checks": 0, "gamma": 0}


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


FULL_PACKAGE = [module for module in MODULES if not module.startswith("tlc59.basic")]


@pytest.mark.parametrize(
    "module", [name for name in FULL_PACKAGE if not re.search(r"\.(ports|loops)\.", name)]
)
def test_only_the_ports_ask_which_runtime_it_is(module):
    text = ast.unparse(MODULES[module])
    assert not re.search(r"sys\.(implementation\.|platform)|\b(CPYTHON|MICROPYTHON|BLINKA)\b", text)


@pytest.mark.parametrize("module", FULL_PACKAGE)
def test_no_function_is_defined_under_a_condition(module):
    for node in ast.walk(MODULES[module]):
        if isinstance(node, ast.If) and ast.unparse(node.test) != "False":  # for type checkers
            assert not any(isinstance(part, ast.FunctionDef) for part in node.body + node.orelse)


@pytest.mark.parametrize("module", FULL_PACKAGE)
def test_no_method_is_replaced_at_run_time(module):
    for cls in (node for node in MODULES[module].body if isinstance(node, ast.ClassDef)):
        assigned = {
            node.attr
            for node in ast.walk(cls)
            if isinstance(node, ast.Attribute)
            and isinstance(node.ctx, ast.Store)
            and ast.unparse(node.value) == "self"
        }
        assert not assigned & methods(cls), cls.name


def methods(cls):
    """Those that a class or one of its bases defines, but for properties."""
    own = {
        node.name
        for node in cls.body
        if isinstance(node, ast.FunctionDef) and not node.decorator_list
    }
    bases = (CLASSES[base] for base in map(ast.unparse, cls.bases) if base in CLASSES)
    return own.union(*map(methods, bases))


@pytest.mark.parametrize(
    "module", [m for m in MODULES if m.startswith(("tlc59.chain", "tlc59.i2c"))]
)
def test_a_chips_class_leaves_recovery_and_turns_to_driver(module):
    used = {node.attr for node in ast.walk(MODULES[module]) if isinstance(node, ast.Attribute)}
    assert not used & {"_pending", "stale", "_turn", "busy"}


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


@pytest.mark.parametrize("module", sorted(MODULES.keys() - {"tlc59.canvas"}))  # the one way in
def test_no_module_touches_the_private_fields_of_anothers_class(module):
    assert not trespasses(MODULES[module])


def test_a_trespass_is_seen_and_a_subclass_is_let_in():
    code = "class Group(Driver):\n def use(self, leds): leds._count, leds._chip, self._link"
    assert trespasses(ast.parse(code)) == {"leds._chip", "self._link"}
