"""tlc59[sim], installed by pip into a new environment and run outside the checkout."""

import shutil
import subprocess
import sys
import venv

import pytest


def wheel(checkout, folder):
    command = [sys.executable, "-m", "build", "--outdir", folder, checkout]  # through an sdist
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    (path,) = folder.glob("*.whl")
    return f"{path}[sim]"


def git_url(checkout, folder):
    return f"tlc59[sim] @ git+file://localhost{checkout}"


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
    assert list((tmp_path / "env").glob("**/site-packages/tlc59/py.typed"))
    for board in ("rp2040", "circuitpython"):
        command = [python.with_name("tlc59-sim"), "main.py", "--seconds", "1", "--board", board]
        output = subprocess.check_output(command, cwd=project, text=True)
        assert "Skipping" not in output
        for part in ("TLC59108", "TLC59116", "TLC59281", "TLC59482"):
            assert any(line.startswith(part) and "#" in line for line in output.splitlines())
