import shutil
import subprocess
import sys

import pytest

from install_rig import files_in, mpremote, repl
from tlc59_install import cli


@pytest.fixture(scope="session")
def checkout(pytestconfig, tmp_path_factory):
    """A clean, tagged git repository of the project as it now stands."""
    root, copy = pytestconfig.rootpath, tmp_path_factory.mktemp("checkout") / "tlc59"
    junk = [line.strip("/") for line in (root / ".gitignore").read_text().split()]
    shutil.copytree(root, copy, symlinks=True, ignore=shutil.ignore_patterns(".git", *junk))
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"]
    for command in (
        "init -q",
        "add -A",
        "commit -qm test",
        "tag 1.2.3",
        f"remote add origin {copy}",
    ):
        subprocess.run(git + command.split(), cwd=copy, check=True)
    return copy


@pytest.fixture
def flash(tmp_path):
    """The file system of a new board, which has no lib folder yet."""
    (tmp_path / "flash").mkdir()
    return tmp_path / "flash"


@pytest.fixture
def port(flash):
    """What mpremote connects to: a board whose files are in the folder `flash`."""
    with repl(flash) as address:
        yield address


@pytest.fixture(autouse=True)
def no_download(monkeypatch):
    """Or the installer would have that package fetch Adafruit's compiler."""
    monkeypatch.setitem(sys.modules, "circuitpython_build_tools", None)


@pytest.fixture
def mip(port):
    """Installs one of the project's package files on the board, with the real mpremote."""
    return lambda package: mpremote(port, "mip", "install", package)


@pytest.fixture
def installed(flash):
    """Gives every file in the board's lib folder, by its path there."""
    return lambda: files_in(flash / "lib")


@pytest.fixture
def install(capsys):
    """Runs tlc59-install with these options, and returns what it printed."""

    def run(*options):
        cli.main(list(map(str, options)))
        return capsys.readouterr().out

    return run
