"""The real adafruit_led_animation, on Pixels over each dimmable chip."""

import pkgutil
import random
import time
from importlib import import_module
from types import SimpleNamespace

import pytest

import tlc59
from basic_rig import BASIC
from rig import F_PARTS, I2C_PARTS, light_of

ORANGE, TEAL = (255, 40, 0), 0x00FF78
# By module: the class, and its arguments after the pixels and the speed.
ANIMATIONS = {
    "blink": ("Blink", ORANGE),
    "chase": ("Chase", TEAL),
    "colorcycle": ("ColorCycle",),
    "comet": ("Comet", ORANGE),
    "customcolorchase": ("CustomColorChase",),
    "multicolor_comet": ("MulticolorComet", [ORANGE, (0, 0, 255)]),
    "pacman": ("Pacman",),
    "pulse": ("Pulse", ORANGE, 1),
    "rainbow": ("Rainbow",),
    "rainbowchase": ("RainbowChase",),
    "rainbowcomet": ("RainbowComet",),
    "rainbowsparkle": ("RainbowSparkle",),
    "solid": ("Solid",),
    "sparkle": ("Sparkle", ORANGE),
    "sparklepulse": ("SparklePulse", ORANGE, 1),
    "volume": ("Volume", ORANGE, SimpleNamespace(rms_level=300)),
}

pytestmark = pytest.mark.parametrize("tlc59_board", ["circuitpython"])
dimmable = pytest.mark.parametrize("part", [*I2C_PARTS, *F_PARTS, "TLC59482"])


def load(name):
    """Only on the bench: it keeps the clock that it finds when first imported."""
    return import_module("adafruit_led_animation." + name)


@pytest.fixture
def pixels(rig):
    """Sixteen of them, over several chips."""
    if rig.part == "TLC59482":
        return tlc59.Pixels(rig.driver(chips=3), gamma=1)
    first = rig.wire()
    addresses = range(first.address, first.address + 48 // len(first))
    for address in addresses[1:]:
        rig.wire(address=address)
    make = getattr(tlc59, rig.part)
    return tlc59.Pixels(tlc59.Bank(*(make(rig.open_bus(), at) for at in addresses)), gamma=1)


def colours_shown(rig, pixels):
    """Check that the LEDs show the pixels' colours, and return those."""
    rig.bench.settle()
    top = 65535 if rig.part == "TLC59482" else 255
    levels = [part * top // 255 for colour in pixels for part in colour]
    assert [light for chip in rig.bench.chips for light in chip.outputs] == light_of(levels, top)
    return tuple(pixels)


def test_every_single_strip_animation_is_listed(bench):
    modules = {module.name for module in pkgutil.iter_modules(load("animation").__path__)}
    assert modules - {"grid_rain"} == ANIMATIONS.keys()


@dimmable
@pytest.mark.parametrize("module", ANIMATIONS)
def test_an_animation(rig, pixels, module):
    random.seed(1)
    name, *arguments = ANIMATIONS[module]
    make = getattr(load("animation." + module), name)
    animation = make(pixels, TEAL if module == "solid" else 0.05, *arguments)
    frames = set()
    for _ in range(8):
        time.sleep(0.06)
        if animation.animate():
            frames.add(colours_shown(rig, pixels))
    assert any(any(colour) for frame in frames for colour in frame)
    assert len(frames) > 1 or module in ("solid", "volume")


@pytest.mark.parametrize(("part", "link"), [("TLC59482", BASIC)])
@pytest.mark.parametrize("module", ["comet", "pulse", "rainbowchase"])
def test_an_animation_on_a_one_file_driver(rig, pixels, module):
    test_an_animation(rig, pixels, module)


@dimmable
def test_a_pixel_map(rig, pixels):
    halves = load("helper").PixelMap(pixels, [(0, 8), (8, 16)])
    halves[:] = [ORANGE, TEAL]
    assert colours_shown(rig, pixels) == (ORANGE,) * 8 + ((0, 255, 120),) * 8

    backwards = load("helper").PixelMap(pixels, range(15, -1, -1), individual_pixels=True)
    backwards.fill(0)
    comet = load("animation.comet").Comet(backwards, 0.01, ORANGE, tail_length=2)
    for _ in range(4):
        time.sleep(0.02)
        comet.animate()
    lit = [i for i, colour in enumerate(colours_shown(rig, pixels)) if any(colour)]
    assert lit and min(lit) > 10
