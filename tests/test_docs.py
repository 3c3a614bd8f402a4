"""The manual's code runs, and prints what it says; its links lead somewhere.

A block runs as its reader would run it: by the command in its first line, such as
`# To simulate: tlc59-sim sign.py --chip TLC59281Matrix`, or else by tlc59-sim with no options.
A block whose first line is only a file's name is saved under it, for the page's commands to run.
"""

import re
import subprocess
import sys

import pytest

import tlc59
from tools import ROOT
from tools.picture import matrix_picture, picture

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(pattern):
    return [
        pytest.param(found, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, found in enumerate(re.findall(pattern, page.read_text(), re.S | re.M))
    ]


@pytest.mark.parametrize("code", blocks(r"```python\n(?!# \w+\.py$)(.*?)```"))
def test_a_python_block(sim, tmp_path, code):
    given = re.match(r"# To (?:simulate|run): (.*)", code)
    program, script, *options = (given[1] if given else "tlc59-sim script.py").split()
    (tmp_path / script).write_text(code)
    if program == "pytest":
        subprocess.run([sys.executable, "-m", "pytest", script, *options], cwd=tmp_path, check=True)
        return
    assert program == "tlc59-sim"
    result = sim(script, *options)
    assert "wiring differ" not in result.stderr
    lines = result.stdout.splitlines()
    for printed in re.findall(r"# prints: (.*)", code):
        assert printed in lines


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_nothing_is_hidden_from_the_reader(page):
    assert "<!--" not in page.read_text()


@pytest.fixture
def saved(tmp_path):
    """A folder with each file that the manual has its reader save."""
    for page in PAGES:
        for name, code in re.findall(r"```python\n# (\w+\.py)\n(.*?)```", page.read_text(), re.S):
            (tmp_path / name).write_text(code)
    return tmp_path


@pytest.mark.parametrize("command", blocks(r"^tlc59-sim (\S+\.py[^\n#]*)"))
def test_a_simulator_command(sim, saved, command):
    script, *options = command.split()
    folder = saved if (saved / script).exists() else ROOT
    assert "TLC59" in sim(folder / script, *options).stdout


@pytest.mark.parametrize("script", blocks(r"^pytest (\S+\.py)"))
def test_a_pytest_command(saved, script):
    subprocess.run([sys.executable, "-m", "pytest", script], cwd=saved, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


def test_the_reference_names_all_that_is_public():
    words = set(re.findall(r"\w+", (ROOT / "docs/api.md").read_text()))
    for name in tlc59.__all__:
        members = {member for member in dir(getattr(tlc59, name)) if member[0] != "_"}
        assert {name} | ({"deinit"} if name.endswith("Link") else members) <= words


@pytest.mark.parametrize(("name", "draw"), [("demo", picture), ("matrix", matrix_picture)])
def test_the_picture_is_what_the_simulator_draws(name, draw):
    def leds(svg):
        return re.findall("[●○]", svg)

    assert "●" in leds(draw()) == leds((ROOT / f"docs/{name}.svg").read_text()), (
        "run `make picture`"
    )
