"""Each extra, installed by pip into a new environment and run outside the checkout."""

import ast
import re
import shutil
import subprocess
import sys
import venv

import pytest

import install_rig
from tools import ROOT


def wheel(checkout, folder, extra):
    command = [sys.executable, "-m", "build", "--outdir", folder, checkout]  # through an sdist
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    (path,) = folder.glob("*.whl")
    return f"{path}[{extra}]"


def git_url(checkout, folder, extra):
    return f"tlc59[{extra}] @ git+file://localhost{checkout}"


def files_in(folder):
    paths = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(folder) for path in paths if path.is_file()}


def test_pyproject_lists_every_folder_of_code():
    """The list cannot be left to setuptools, because the CircuitPython bundle reads it."""
    (listed,) = re.findall(
        r"^packages = (\[.*?\])", (ROOT / "pyproject.toml").read_text(), re.S | re.M
    )
    paths = [*ROOT.glob("lib/tlc59/**/*.py*"), *ROOT.glob("host/**/*.py")]
    folders = {path.parent.relative_to(ROOT) for path in paths if path.suffix != ".pyc"}
    names = {".".join(folder.parts[1:]) for folder in folders}
    assert set(ast.literal_eval(listed)) == names | {"tlc59_install.demo", "tlc59_install.viper"}


def pip_install(checkout, folder, source, extra):
    """Return the new environment's Python, and an empty folder to work in."""
    venv.create(folder / "env")
    python = folder / "env/bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "-q", "--no-compile"]
    copy = shutil.copytree(checkout, folder / "source", symlinks=True)  # building litters
    subprocess.run([*pip, source(copy, folder, extra)], check=True)
    shutil.rmtree(copy)
    (folder / "project").mkdir()
    return python, folder / "project"


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_installer_has_all_that_it_copies(checkout, tmp_path, port, flash, source):
    python, project = pip_install(checkout, tmp_path, source, "board")
    command = [python.with_name("tlc59-install"), "--port", port, "--demo"]
    subprocess.run(command, cwd=project, check=True)
    demo = {name: (ROOT / name).read_bytes() for name in ("wiring.py", "boot.py", "main.py")}
    assert install_rig.files_in(flash) == install_rig.in_lib(install_rig.one_file()) | demo


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_simulator_runs_main_py(checkout, tmp_path, source):
    python, project = pip_install(checkout, tmp_path, source, "sim")
    shutil.copy(checkout / "main.py", project)
    (site,) = (tmp_path / "env").glob("lib/*/site-packages")
    for package in (checkout / "lib/tlc59", checkout / "host/tlc59_sim"):
        assert files_in(site / package.name) == files_in(package)  # py.typed and stubs too
    for board in ("rp2040", "circuitpython"):
        command = [python.with_name("tlc59-sim"), "main.py", "--seconds", "1", "--board", board]
        output = subprocess.check_output(command, cwd=project, text=True)
        assert "Skipping" not in output
        for part in ("TLC59108", "TLC59116", "TLC59281", "TLC59482"):
            assert any(line.startswith(part) and "#" in line for line in output.splitlines())
