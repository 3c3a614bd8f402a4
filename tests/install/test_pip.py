"""tlc59[sim], installed by pip into a new environment and run outside the checkout."""

import ast
import re
import shutil
import subprocess
import sys
import venv

import pytest

from tools import ROOT


def wheel(checkout, folder):
    command = [sys.executable, "-m", "build", "--outdir", folder, checkout]  # through an sdist
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    (path,) = folder.glob("*.whl")
    return f"{path}[sim]"


def git_url(checkout, folder):
    return f"tlc59[sim] @ git+file://localhost{checkout}"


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


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_simulator_runs_main_py(checkout, tmp_path, source):
    venv.create(tmp_path / "env")
    python = tmp_path / "env/bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "-q", "--no-compile"]
    copy = shutil.copytree(checkout, tmp_path / "source", symlinks=True)  # building litters
    subprocess.run([*pip, source(copy, tmp_path)], check=True)
    shutil.rmtree(copy)
    project = tmp_path / "project"
    project.mkdir()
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
