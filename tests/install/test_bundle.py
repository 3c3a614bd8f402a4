"""The CircuitPython bundle, built by the real circuitpython-build-tools."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import tlc59

TOOLS = Path(sys.executable).parent


@pytest.fixture(scope="module")
def built(checkout, tmp_path_factory):
    """Built as the Community Bundle builds it: from a folder of libraries."""
    bundle = tmp_path_factory.mktemp("bundle")
    subprocess.run(["git", "clone", "-q", checkout, bundle / "libraries/drivers/tlc59"], check=True)
    subprocess.run(["git", "clone", "-q", checkout, bundle / "top"], check=True)
    (bundle / "top/.git").rename(bundle / ".git")  # the bundle's own tag names the zips
    command = "--filename_prefix test --library_location libraries --library_depth 2 --ignore mpy"
    subprocess.run(
        [TOOLS / "circuitpython-build-bundles", *command.split()],
        cwd=bundle,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        check=True,
    )
    return bundle / "bundles"


def test_the_zip_holds_the_drivers_and_the_examples_and_no_host_code(built, checkout):
    with zipfile.ZipFile(built / "test-py-1.2.3.zip") as archive:
        names = {name.partition("/")[2] for name in archive.namelist() if name[-1] != "/"}
    drivers = {path.relative_to(checkout).as_posix() for path in checkout.glob("lib/tlc59/**/*.py")}
    examples = {"examples/tlc59/" + path.name for path in checkout.glob("examples/*.py")}
    assert "lib/tlc59/i2c/chip.py" in drivers
    assert {name for name in names if name.endswith(".py")} == drivers | examples


def test_circup_learns_the_name_version_and_dependencies(built):
    entry = json.loads((built / "test-1.2.3.json").read_text())["tlc59"]
    assert (entry["package"], entry["path"], entry["version"]) == (True, "lib/tlc59", "1.2.3")
    needs = entry["dependencies"] + entry["external_dependencies"]
    assert needs == ["adafruit-circuitpython-busdevice"]


def test_the_repository_has_what_the_community_bundle_asks_for(checkout):
    assert "MIT" in (checkout / "LICENSE").read_text()
    assert [part.isdigit() for part in tlc59.__version__.split(".")] == [True] * 3
    examples = [path.name for path in (checkout / "examples").iterdir()]
    assert all(name.startswith("tlc59") for name in examples)  # they share a folder with others
    assert sum(name.endswith("_simpletest.py") for name in examples) == 7
