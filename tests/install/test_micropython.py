"""mip, make deploy and freezing."""

import json
import runpy
import subprocess
import sys
from contextlib import closing

import pytest

from rig import CHAIN_PARTS, I2C_PARTS, LINKS, RP2040, light_of, wiring_of
from tlc59_sim import Bench
from tools import ROOT
from tools.emulator import library
from tools.packages import packages
from unix_port import UnixPort

CHAIN = "sin=11, sclk=10, lat=13, sout=12"
PINS = {
    "open_i2c": "scl=7, sda=6",
    "SharedSPILink": "machine.SPI(1, sck=10, mosi=11, miso=12), lat=13, aux_sclk=9",
}
# Between them, these reach every module that a part can load.
USES = {
    "TLC59116": "leds.blink(1); leds.stop_blink(); leds.force(0, None); leds.current_ma = 99;"
    "leds.check_outputs(); tlc59.scan(bus); tlc59.TLC59116F; tlc59.Broadcast(leds, call=1)",
    "TLC59281": "leds.brightness = 0.5; leds.brightness = 1; tlc59.count_chips(bus)",
    "TLC59482": "leds.verify(); leds.trim(0, 1); tlc59.count_chips(bus)",
}
ADAPTERS = "tlc59.Pixels(tlc59.Bank(leds)).fill(0); leds.channel(1).on()"


def files_in(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.glob("**/*.py")
    }


def micropythons_files():
    return {path.removeprefix("lib/"): data for path, data in library("micropython").items()}


def mpremote(port, *command):
    subprocess.run(
        [sys.executable, "-m", "mpremote", "connect", port, "resume", *command],
        cwd=ROOT,
        check=True,
    )


def deploy(port, *options):
    command = [sys.executable, "-m", "tools.deploy", "--port", port, *options]
    return subprocess.check_output(command, cwd=ROOT, text=True)


def test_the_package_files_are_in_step_with_lib():
    on_disk = {path.name: path.read_text() for path in ROOT.glob("package*.json")}
    assert on_disk == packages(), "run `make packages`"


def test_mpremote_installs_the_whole_package(port, flash):
    mpremote(port, "mip", "install", "package.json")
    assert files_in(flash / "lib") == micropythons_files()


@pytest.mark.parametrize("part", ["TLC59116", *CHAIN_PARTS])
def test_a_familys_package_is_smaller_and_all_that_its_chips_need(port, flash, part):
    i2c = part in I2C_PARTS
    name = f"package-{'i2c' if i2c else part.lower()}.json"
    assert "deps" not in json.loads((ROOT / name).read_text())
    mpremote(port, "mip", "install", name)
    assert files_in(flash / "lib").keys() < micropythons_files().keys()

    own = {"TLC59116": {"rext": 470}, "TLC59281": {"blank": 8}, "TLC59482": {"gsclk": 14}}[part]
    for link in ["open_i2c"] if i2c else LINKS:
        with closing(UnixPort(flash / "lib")) as board, Bench() as bench:
            model = bench.add(part, **wiring_of(RP2040, part, link, 1) | own)
            board.run(f"import machine, tlc59; bus = tlc59.{link}({PINS.get(link, CHAIN)})")
            board.run(f"leds = tlc59.{part}(bus, **{own}); {USES[part]}; {ADAPTERS}")
            top = int(board.run("print(leds.max_level)"))
            bench.settle()
            assert model.outputs == light_of([0, top] + [0] * 14, top)


def test_deploy_copies_the_library_and_the_board_files(port, flash):
    deploy(port)
    assert files_in(flash / "lib") == micropythons_files()
    for name in ("boot.py", "main.py", "wiring.py"):
        assert (flash / name).read_bytes() == (ROOT / name).read_bytes()


def test_deploy_keeps_a_users_own_files_unless_asked(port, flash):
    for name in ("boot.py", "main.py", "wiring.py"):
        (flash / name).write_text("mine")
    said = deploy(port, "--overwrite", "main.py")
    assert (flash / "boot.py").read_text() == (flash / "wiring.py").read_text() == "mine"
    assert (flash / "main.py").read_bytes() == (ROOT / "main.py").read_bytes()
    assert "make deploy OVERWRITE=wiring.py" in said


def test_the_manifest_freezes_what_mip_installs(monkeypatch):
    frozen = {}

    def module(name, base_path):
        frozen[name] = (ROOT / base_path / name).read_bytes()

    monkeypatch.chdir(ROOT)  # as MicroPython's build does
    runpy.run_path("manifest.py", {"module": module, "metadata": dict})
    assert frozen == micropythons_files()
