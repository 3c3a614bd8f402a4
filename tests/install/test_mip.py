"""mip's packages, whole and by family, and freezing."""

import ast
import json
import runpy
import subprocess
import sys
from contextlib import closing
from importlib.util import resolve_name

import pytest

import tlc59
from install_rig import in_lib, one_file, outcome, write
from rig import LINKS, RP2040, light_of, wiring_of
from tlc59_install import sources
from tlc59_sim import Bench
from tools import ROOT
from tools.emulator import BoardError
from tools.packages import FAMILIES, packages
from unix_port import UnixPort

CHAIN = "sin=11, sclk=10, lat=13, sout=12"
PINS = {
    "open_i2c": "scl=7, sda=6",
    "SharedSPILink": "machine.SPI(1, sck=10, mosi=11, miso=12), lat=13, aux_sclk=9",
}
PARTS = {"i2c": "TLC59116", "tlc59281": "TLC59281", "tlc59482": "TLC59482"}
OPTIONS = {"i2c": {"rext": 470}, "tlc59281": {"blank": 8}, "tlc59482": {"gsclk": 14}}
# Between them, these reach every module that a family can load, but for the matrix's.
USES = {
    "i2c": """
leds.blink(1); leds.stop_blink(); leds.force(0, None); leds.current_ma = 99; leds.verify()
leds.check_outputs(); tlc59.scan(bus); tlc59.Broadcast(leds, call=1)
tlc59.TLC59108, tlc59.TLC59108F, tlc59.TLC59116F, tlc59.TLC59208F
""",
    "tlc59281": """
leds.brightness = 0.5; leds.brightness = 1; tlc59.count_chips(bus)
tlc59.TLC5928, tlc59.TLC59282, tlc59.TLC59283, tlc59.TLC59281Matrix
""",
    "tlc59482": """
leds.verify(); leds.trim(0, 1); tlc59.count_chips(bus)
""",
}
ADAPTERS = """
tlc59.Pixels(tlc59.Bank(leds)).fill(0); tlc59.Display(leds, 4, 4).show(); leds.channel(1).on()
tlc59.gamma_table(leds.max_level); tlc59.Fader(leds).fade(0, 1, 0)
"""
MATRIX = """
import sys, tlc59, tlc59_sim
with tlc59_sim.Bench():
    link = tlc59.PIOLink(sin=11, sclk=10, lat=13)
    with tlc59.TLC59281Matrix(link, blank=8, rows=(0, 1)) as matrix:
        matrix.fill(1)
        print(*(name for name in sys.modules if name.startswith("tlc59.")))
"""

each_family = pytest.mark.parametrize("family", FAMILIES)


def micropythons_files():
    return sources.modules("micropython")


def files_of(family):
    return list(dict(json.loads(packages()[f"package-{family}.json"])["urls"]))


def module_at(path):
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def imports(node, package):
    """The names that code may import on a board, in its functions too."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from (module, *(f"{module}.{alias.name}" for alias in node.names))
    for_types = isinstance(node, ast.If) and ast.unparse(node.test) in ("False", "TYPE_CHECKING")
    for child in node.orelse if for_types else ast.iter_child_nodes(node):
        yield from imports(child, package)


def test_the_package_files_are_in_step_with_lib():
    on_disk = {path.name: path.read_text() for path in ROOT.glob("*.json")}
    assert on_disk == packages(), "run `make packages`"


@pytest.mark.slow
def test_mpremote_installs_the_whole_package_and_no_stub(mip, installed):
    mip("package.json")
    assert installed() == micropythons_files()


@each_family
def test_a_family_holds_all_that_its_modules_import(family):
    files = micropythons_files()
    left_out = set(map(module_at, files.keys() - files_of(family)))
    for path in files_of(family):
        package = path.rpartition("/")[0].replace("/", ".")
        needed = {package, *imports(ast.parse(files[path]), package)}
        assert not needed & left_out, f"{path} needs it: see FAMILIES in tools/packages.py"


def test_every_public_name_is_tried_below():
    code = " ".join([*PARTS.values(), *USES.values(), ADAPTERS, *LINKS, *PINS])
    words = code.replace(",", " ").replace("(", " ").replace(".", " ").split()
    assert set(tlc59.__all__) <= set(words)


@pytest.mark.slow
@each_family
def test_a_familys_package_is_smaller_and_all_that_its_chips_need(mip, installed, flash, family):
    name, part, options = f"package-{family}.json", PARTS[family], OPTIONS[family]
    assert "deps" not in json.loads((ROOT / name).read_text())
    mip(name)
    assert installed().keys() < micropythons_files().keys()

    with closing(UnixPort(flash / "lib")) as board:
        for path in installed():
            board.run(f"import {module_at(path)}")
    assert any(path.startswith("tlc59/basic/tlc59") for path in installed())

    for link in ["open_i2c"] if family == "i2c" else LINKS:
        with closing(UnixPort(flash / "lib")) as board, Bench() as bench:
            model = bench.add(part, **wiring_of(RP2040, part, link, 1) | options)
            board.run(f"import machine, tlc59; bus = tlc59.{link}({PINS.get(link, CHAIN)})")
            board.run(f"leds = tlc59.{part}(bus, **{options}){USES[family]}{ADAPTERS}")
            top = int(board.run("print(leds.max_level)"))
            bench.settle()
            assert model.outputs == light_of([0, top] + [0] * 14, top)


@pytest.mark.slow
@each_family
def test_a_family_that_is_not_installed_names_its_package(mip, flash, family):
    mip(f"package-{family}.json")
    with closing(UnixPort(flash / "lib")) as board:
        for other in FAMILIES.keys() - {family}:
            code = f"try: from tlc59 import {PARTS[other]}\nexcept ImportError as e: print(e)"
            assert board.run(code).strip().endswith(f"mip install tlc59's package-{other}.json")


@pytest.mark.slow
def test_a_later_mip_install_hides_the_whole_of_the_one_file(mip, flash):
    """Or its chains would run on the new source of what they share with I2C."""
    write(flash / "lib", one_file())
    mip("package-i2c.json")
    with closing(UnixPort(flash / "lib")) as board:
        assert board.run("import tlc59.driver; print(tlc59.driver.__file__)").endswith(".py\n")
        with pytest.raises(BoardError, match="is not installed"):
            board.run("from tlc59 import TLC59482")


@pytest.mark.parametrize("name", ["i2c/parts", "i2c/bus", "driver", "adapters/pixels"])
def test_a_module_that_a_copy_by_hand_left_empty_says_to_install_again(name):
    said = outcome(in_lib(micropythons_files() | {f"tlc59/{name}.py": b""}))
    assert said.startswith("ImportError: tlc59 is incomplete, so install it again")


def test_an_empty_viper_file_is_passed_over():
    files = micropythons_files()
    files |= {name: b"" for name in files if name.startswith(sources.VIPER) and "__" not in name}
    assert outcome(in_lib(files)) == tlc59.__version__


def test_a_matrix_needs_only_the_tlc59281s_package():
    """The unix port cannot scan one, so this runs on the shims."""
    loaded = set(subprocess.check_output([sys.executable, "-c", MATRIX], text=True).split())
    assert "tlc59.ports.micropython.matrix" in loaded
    assert loaded - {"tlc59.ports.micropython", "tlc59.cpython"} <= set(
        map(module_at, files_of("tlc59281"))
    )


def test_the_manifest_freezes_what_mip_installs_and_gives_its_version(monkeypatch):
    frozen, metadata = {}, {}

    def module(name, base_path):
        frozen[name] = (ROOT / base_path / name).read_bytes()

    monkeypatch.chdir(ROOT)  # as MicroPython's build does
    runpy.run_path("manifest.py", {"module": module, "metadata": metadata.update})
    assert frozen == micropythons_files()
    assert metadata["version"] == tlc59.__version__
