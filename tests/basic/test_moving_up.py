"""A program moves up to the package by changing its import and its constructor."""

import inspect
import re

import pytest

import tlc59
from basic_rig import BASIC, PARTS, BasicRig
from rig import Rig
from tlc59_sim import Bench
from tools import ROOT

# Each line is a step, after which the light and what the program can read are compared.
PROGRAM = """
leds[0] = leds.max_level
leds[-1] = leds[0] // 3
leds[1:5] = 1
leds[2:6] = range(2)[1], True, 0, leds.max_level
leds[::-3] = (level // 2 for level in leds[::3])
leds.auto_write = False; leds.fill(leds.max_level)
leds.show()
leds.auto_write = True; leds[3] = 0
"""
OWN_STEPS = {
    "TLC59116": "leds.brightness = 0.25\nleds.blink(1, duty=0)\nleds.stop_blink()",
    "TLC59108": "leds.brightness = 0.25\nleds.blink(period=1, duty=0)\nleds.stop_blink()",
    "TLC59281": "leds.blanked = True\nleds.blanked = False",
    "TLC59482": "leds.brightness = 0.25\nleds[3] = 9",
}


def history(kind, board, part, link):
    with Bench(board) as bench:
        rig, seen = kind(bench, part, link), []
        with rig.driver(chips=2) as leds:
            for step in (PROGRAM + OWN_STEPS[part]).strip().splitlines():
                exec(step, {"leds": leds})
                seen.append((step, list(leds), rig.light))
        return [*seen, ("the end", len(leds), rig.light)]


@pytest.mark.parametrize("board", ["rp2040", "circuitpython"])
@pytest.mark.parametrize("part", PARTS)
def test_the_same_program_gives_the_same_levels_and_light(board, part):
    before, after = history(BasicRig, board, part, BASIC), history(Rig, board, part, "SPILink")
    for (step, levels, light), full in zip(before, after, strict=True):
        # Dimmed, the basic I2C driver rounds each level to one of the chip's 256 steps.
        margin = 1 / 256 if part in ("TLC59116", "TLC59108") else 0
        assert (step, levels, pytest.approx(light, abs=margin)) == full


@pytest.mark.parametrize("part", PARTS)
def test_the_package_has_every_name_and_option_that_the_basic_driver_has(bench, part):
    small, full = BasicRig(bench, part, BASIC).driver_class, getattr(tlc59, part)
    for name in (name for name in dir(small) if not name.startswith("_")):
        if inspect.isfunction(getattr(small, name)):
            ours, theirs = (inspect.signature(getattr(c, name)).parameters for c in (small, full))
            assert list(ours) == list(theirs)[: len(ours)]
            assert all(ours[key].default == theirs[key].default for key in ours)
        else:
            assert hasattr(full, name)
    for_the_link = {"spi", "sin", "sclk", "lat", "aux_sclk", "baudrate"}
    options = inspect.signature(small).parameters.keys() - for_the_link
    assert options <= inspect.signature(full).parameters.keys()


RECIPES = re.findall(r"\| `(TLC.*Link.*)` \|$", (ROOT / "docs/basic.md").read_text(), re.M)
# The manual's wiring, and the buses that a program keeps when it moves up.
WIRING = {"TLC59116": {}, "TLC59281": dict(sin=3, sclk=2, lat=5), "TLC59482": {}}
USERS_OWN = {
    "i2c": "I2C(1, scl=Pin(7), sda=Pin(6))",
    "spi": "SPI(1, sck=Pin(10), mosi=Pin(11), miso=Pin(12))",
}


@pytest.mark.parametrize("recipe", ["TLC59116(i2c)", *RECIPES])
def test_the_manuals_recipe_breaks_no_timing_as_it_starts_recovers_and_ends(bench, recipe):
    assert len(RECIPES) == 3
    part = recipe.partition("(")[0]
    rig = Rig(bench, part, "SharedSPILink" if "aux" in recipe else "SPILink")
    rig.wire(**WIRING[part])
    names = {name: getattr(tlc59, name) for name in tlc59.__all__}
    exec("from machine import I2C, SPI, Pin", names)
    names |= {bus: eval(code, names) for bus, code in USERS_OWN.items() if f"({bus}" in recipe}
    for _ in range(2):  # The second starts on chips that are lit.
        leds = eval(recipe, names)
        rig.assert_dark()
        leds[0] = leds.max_level
        rig.assert_shows([leds.max_level] + [0] * 15)
    if "PIOLink" in recipe:  # Its frame writes no pin, so there is nothing to cut short.
        leds[1] = leds.max_level
    else:
        bench.fail("i2c" if part == "TLC59116" else "pin", KeyboardInterrupt(), 0)
        with pytest.raises(KeyboardInterrupt):
            leds[1] = leds.max_level
    leds.show()
    rig.assert_shows([leds.max_level] * 2 + [0] * 14)
    leds.deinit()
    rig.assert_dark()
    assert not bench.violations
