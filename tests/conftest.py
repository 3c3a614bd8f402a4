import compileall
import subprocess
import sys
import zlib
from collections import defaultdict
from py_compile import PycInvalidationMode

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("neighbours", "rig")

from basic_rig import make_rig  # noqa: E402

COSTLY_FIXTURES = {"board", "port", "rig", "sim", "tlc59_bench"}

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--firmware", help="run tests/interpreters on this UF2 image, emulated")
    parser.addoption("--node", action="store_true", help="emulate an RP2040 in Node too")
    parser.addoption("--quick", action="store_true", help="run a sample of each test's cases")


def pytest_configure(config):
    # Each bench imports the ports anew, and each tlc59-sim everything. Where Python is told to
    # write no bytecode, as in many containers, they would be compiled thousands of times.
    if not hasattr(config, "workerinput"):  # pytest-xdist's workers start after this
        for folder in ("lib", "host"):
            compileall.compile_dir(
                config.rootpath / folder,
                quiet=2,
                invalidation_mode=PycInvalidationMode.CHECKED_HASH,
            )


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        kept = quick_selection(items)
        config.hook.pytest_deselected(items=[item for item in items if item not in kept])
        items[:] = [item for item in items if item in kept]


def quick_selection(items):
    """Every test that is not marked slow, but only one case of each that runs a board or a process.

    The case is picked by a hash of its name. So it is the same on every run, while the tests of a
    file spread over its boards, chips and links.
    """
    kept, cases = set(), defaultdict(list)
    for item in items:
        if item.get_closest_marker("slow"):
            continue
        if COSTLY_FIXTURES.isdisjoint(item.fixturenames):
            kept.add(item)
        else:
            cases[item.nodeid.partition("[")[0]].append(item)
    for group in cases.values():
        kept.add(min(group, key=lambda item: zlib.crc32(item.nodeid.encode())))
    return kept


def pytest_terminal_summary(terminalreporter):
    for outcome in ("passed", "failed"):
        for report in terminalreporter.getreports(outcome):
            if figure := dict(report.user_properties).get("figure"):
                terminalreporter.write_line(figure)


@pytest.fixture
def bench(tlc59_bench):
    return tlc59_bench


@pytest.fixture
def part():
    return "TLC59116"


@pytest.fixture
def link():
    return "SPILink"


@pytest.fixture
def rig(bench, part, link):
    return make_rig(bench, part, link)


@pytest.fixture
def sim(tmp_path):
    """Runs tlc59-sim in an empty folder. `code` becomes its script, and `keys` its input."""

    def run(*arguments, code=None, keys="", status=0):
        if code:
            (tmp_path / "script.py").write_text(code)
            arguments = ("script.py", *arguments)
        command = [sys.executable, "-m", "tlc59_sim", *map(str, arguments)]
        result = subprocess.run(
            command, cwd=tmp_path, input=keys, capture_output=True, text=True, timeout=120
        )
        assert result.returncode == status, result.stdout + result.stderr
        return result

    return run
