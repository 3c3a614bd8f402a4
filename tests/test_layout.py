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
    for path in sorted(ROOT.glob("lib/tlc59/**/*.py"))
}
FIRMWARES = """_thread array gc io micropython random struct sys time traceback
    framebuf machine rp2 uctypes vfs bitbangio bitops busio digitalio microcontroller
    pwmio rp2pio"""
ALLOWED = {*FIRMWARES.split(), "adafruit_bus_device", "adafruit_framebuf", "tlc59"}


def imports(node, package):
    """All that code imports as it runs: at the top, or in a function."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        name = resolve_name("." * node.level + (node.module or ""), package)
        for alias in node.names:
            member = f"{name}.{alias.name}"
            candidates = member, member + ".__init__", name + ".__init__"
            yield next((found for found in candidates if found in MODULES), name)
    if not (isinstance(node, ast.If) and ast.unparse(node.test) == "False"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, package)


GRAPH = {name: set(imports(tree, name.rpartition(".")[0])) for name, tree in MODULES.items()}


def test_a_board_needs_nothing_that_its_firmware_lacks():
    assert {name.partition(".")[0] for names in GRAPH.values() for name in names} <= ALLOWED


def test_there_is_no_import_circle():
    assert "tlc59.channel" in GRAPH["tlc59.driver"]
    TopologicalSorter(GRAPH).prepare()


LINK = "(sin=11, sclk=10, lat=13)"
CORE = "checks driver loader"
CHAIN = CORE + " chain links loops ports ports.micropython ports.micropython.gpio"
SPI = CHAIN + " links.spi ports.micropython.rp2_spi"


@pytest.mark.parametrize(
    ("part", "program", "modules"),
    [
        ("TLC59116", "leds = tlc59.gamma_table(255)", "checks gamma loader"),
        (
            "TLC59116",
            "leds = tlc59.TLC59116(machine.I2C(1, scl=machine.Pin(7), sda=machine.Pin(6)))",
            CORE + " i2c i2c.device_micropython i2c.driver i2c.parts",
        ),
        (
            "TLC59281",
            f"leds = tlc59.TLC59281(tlc59.SPILink{LINK}, blank=8)",
            SPI + " chain.tlc59281 loops.bits",
        ),
        (
            "TLC59482",
            f"leds = tlc59.TLC59482(tlc59.SPILink{LINK}, gsclk=14)",
            SPI + " chain.tlc59482 loops.words ports.micropython.pwm",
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
