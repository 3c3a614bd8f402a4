"""What `mypy --strict` makes of a user's program."""

import os
import re
import subprocess
import sys

from tools import ROOT

PROGRAM = """
from array import array
from typing_extensions import assert_type
from tlc59 import TLC59116, TLC59281, TLC59482, Bank, Broadcast, PIOLink, Pixels, open_i2c
from tlc59 import Display
from tlc59 import TLC5940  # error

panel = TLC59116(open_i2c(scl=7, sda=6))
lamps = TLC59281(PIOLink(sin=3, sclk=2, lat=5))
wall = TLC59482(panel)  # error
bank, group = Bank(panel), Broadcast(panel)
with Pixels(wall) as pixels:
    assert_type(pixels[0], tuple[int, ...])
    pixels[0] = pixels[1:3] = 255, 0, 0.5
    pixels.load(b"123")
    pixels.fill(None)  # error
    pixels[0] = "red"  # error
with Display(bank, 4, 4, layout=lambda x, y: x if y == 0 else None) as display:
    display.text("A", 0, 0)
    assert_type(display.buffer, bytearray | memoryview)
Display(bank, 4, 4, layout=lambda x, y: (x, y))  # error
"""
EACH = """
assert_type(leds[0], int)
assert_type(leds[1:3], list[int])
assert_type(list(leds), list[int])
leds[0] = True
leds[1:3] = range(2)
leds.load(array("H"))
leds[0] = "bright"  # error
leds[0] = 0.5  # error
leds[1:3] = 1
leds[1:3] = 0.5  # error
"""


def test_levels_are_ints_and_mistakes_are_errors(tmp_path):
    drivers = "panel", "lamps", "wall", "bank", "group"
    program = PROGRAM + "".join(EACH.replace("leds", name) for name in drivers)
    (tmp_path / "program.py").write_text(program)
    (tmp_path / "site").mkdir()
    (tmp_path / "site/tlc59").symlink_to(ROOT / "lib/tlc59")  # as installed, so py.typed counts
    said = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "program.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        text=True,
    ).stdout
    wanted = {n for n, line in enumerate(program.splitlines(), 1) if line.endswith("# error")}
    assert set(map(int, re.findall(r"^program.py:(\d+): error", said, re.M))) == wanted, said
