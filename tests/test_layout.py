"""What users rely on in how lib/ hangs together: no circles, and loading only what is used."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tools import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT / "lib").with_suffix("").parts): ast.parse(path.read_text())
    for path in sorted(ROOT.glob("lib/tlc59/**/*.py*"))
    if path.suffix == ".py" or path.name == "contract.pyi"
}
FIRMWARES = """_thread array gc io micropython os random struct sys time traceback
    framebuf machine rp2 uctypes vfs bitbangio bitops busio digitalio microcontroller
    pwmio rp2pio supervisor"""
ALLOWED = {*FIRMWARES.split(), "adafruit_bus_device", "adafruit_framebuf", "tlc59"}
# The functions that import by a string, and the folders in which each looks
IMPORTERS = {
    "port_module": ("tlc59.ports.micropython.", "tlc59.ports.circuitpython."),
    "quickest_loops": ("tlc59.loops.",),
}


def imports(node, package, for_types):
    """All that code imports: at the top, in a function, by a string, and perhaps for types."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        name = resolve_name("." * node.level + (node.module or ""), package)
        for alias in node.names:
            member = f"{name}.{alias.name}"
            candidates = member, member + ".__init__", name + ".__init__"
            yield next((found for found in candidates if found in MODULES), name)
    elif isinstance(node, ast.Call) and ast.unparse(node.func) in IMPORTERS:
        names = [start + ast.literal_eval(node.args[0]) for start in IMPORTERS[node.func.id]]
        assert MODULES.keys() & names, names
        yield from MODULES.keys() & names
    elif isinstance(node, ast.Constant) and node.value in MODULES:  # It is for `__import__`.
        yield node.value
    if for_types or not (isinstance(node, ast.If) and ast.unparse(node.test) == "False"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, package, for_types)


def graph(for_types):
    return {
        name: set(imports(tree, name.rpartition(".")[0], for_types))
        for name, tree in MODULES.items()
    }


def test_a_board_needs_nothing_that_its_firmware_lacks():
    on_boards = graph(for_types=False)
    del on_boards["tlc59.ports.contract"], on_boards["tlc59.ports.circuitpython.blinka"]
    assert {name.partition(".")[0] for names in on_boards.values() for name in names} <= ALLOWED


def test_there_is_no_import_circle():
    edges = graph(for_types=True)
    assert {"tlc59.channel", "tlc59.checks"} <= edges["tlc59.driver"]
    assert "tlc59.convert" in edges["tlc59.checks"]
    assert "tlc59.ports.micropython.rp2_spi" in edges["tlc59.links.spi"]
    assert "tlc59.ports.contract" in edges["tlc59.links.__init__"]
    TopologicalSorter(edges).prepare()


def test_the_top_folder_shows_the_design():
    assert len(list(ROOT.glob("lib/tlc59/*.py"))) <= 9


LINK = "(sin=11, sclk=10, lat=13)"
CORE = "checks convert cpython driver loader"
CHAIN = CORE + " chain links loops ports ports.micropython ports.micropython.gpio"
SPI = CHAIN + " links.byte_wires links.spi ports.micropython.pwm ports.micropython.rp2_spi"


@pytest.mark.parametrize(
    ("part", "program", "modules"),
    [
        (
            "TLC59116",
            "leds = tlc59.gamma_table(255)",
            "adapters adapters.gamma checks convert cpython loader",
        ),
        (
            "TLC59116",
            "leds = tlc59.TLC59116(machine.I2C(1, scl=machine.Pin(7), sda=machine.Pin(6)))",
            CORE + " i2c i2c.blink i2c.chip i2c.device_micropython i2c.parts",
        ),
        (
            "TLC59281",
            f"leds = tlc59.TLC59281(tlc59.SPILink{LINK}, blank=8)",
            SPI + " chain.tlc59281 loops.bits",
        ),
        (
            "TLC59482",
            f"leds = tlc59.TLC59482(tlc59.SPILink{LINK}, gsclk=14)",
            SPI + " chain.tlc59482 loops.slices loops.words",
        ),
    ],
    ids=["gamma_table", "TLC59116", "TLC59281", "TLC59482"],
)
def test_a_plain_program_loads_only_these(part, program, modules):
    own = dict(blank=8) if part == "TLC59281" else dict(gsclk=14)
    wiring = dict(scl=7, sda=6) if part == "TLC59116" else dict(sin=11, sclk=10, lat=13, **own)
    code = f"""if True:
        import sys, tlc59, tlc59_sim
        with tlc59_sim.Bench() as bench:
            bench.add({part!r}, **{wiring})
            import machine
            {program}
            leds[0] = leds[1]
            print(*sys.modules)
    """
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    ours = {name.removeprefix("tlc59.") for name in loaded if name.startswith("tlc59.")}
    assert ours == set(modules.split())
