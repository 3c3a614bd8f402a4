"""The manual's code runs, and prints what it says; its links lead somewhere.

A comment before a block can give it options for tlc59-sim, or hand it to pytest.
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


@pytest.mark.parametrize("block", blocks(r"(?:<!-- ([^\n]*) -->\n)?```python\n(.*?)```"))
def test_a_python_block(sim, tmp_path, block):
    command, code = block
    if command == "pytest":
        (tmp_path / "test_block.py").write_text(code)
        subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, check=True)
        return
    lines = sim(*command.split()[1:], code=code).stdout.splitlines()
    for printed in re.findall(r"# prints: (.*)", code):
        assert printed in lines


@pytest.mark.parametrize("command", blocks(r"^tlc59-sim (\S+\.py[^\n#]*)"))
def test_a_simulator_command(sim, command):
    script, *options = command.split()
    assert "TLC59" in sim(ROOT / script, *options).stdout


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
