"""The releases, from git's history. Neither mip nor copying one folder over another deletes."""

import subprocess
import tarfile
from functools import cache
from io import BytesIO

import pytest

from tlc59_install import compilers
from tools import ROOT
from tools.emulator import library

RELEASES = ["638fb73", "1e3a024", "3a2740c", "9381942"]
# Not ImportError, which the library catches where it has a fallback.
STALE = b"raise RuntimeError('loaded the stale ' + __name__)\n"


@cache
def _tree(release):
    """A release's files by their paths. It is empty if this copy of the project lacks history."""
    try:
        command = ["git", "-c", "core.autocrlf=false", "archive", release]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return {}
    with tarfile.open(fileobj=BytesIO(archive)) as tar:
        return {each.name: tar.extractfile(each).read() for each in tar if each.isfile()}


def files_of(release, folder=""):
    """A release's files whose paths begin with `folder`. With no history, the test is skipped."""
    if not _tree(release):
        pytest.skip(f"git's history does not have the release {release}")
    return {path: data for path, data in _tree(release).items() if path.startswith(folder)}


def checkout(release, folder):
    """Write all of a release's files into a folder, and return that."""
    for path, data in files_of(release).items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    return folder


def released(runtime, releases=RELEASES):
    """A file that fails if it is loaded, at each path that these releases put on a board."""
    folder = "lib/" if runtime == "micropython" else "lib/tlc59/"
    paths = (path for release in releases for path in files_of(release, folder))
    return {path: STALE for path in paths if path.endswith(".py")}


def released_compiled(release):
    """Likewise for one release compiled: by hand, and where its deploy put the modules."""
    paths = [path.removesuffix(".py") + ".mpy" for path in released("micropython", [release])]
    if "tools/mpy.py" in files_of(release):
        paths += [path.replace("lib/tlc59/", "lib/tlc59/mpy/") for path in paths]
    return dict.fromkeys(paths, compilers.micropython().compile("stale.py", STALE))


def upgraded(runtime):
    """The library's files, over those of every release that git's history has."""
    return released(runtime, list(filter(_tree, RELEASES))) | library(runtime)
