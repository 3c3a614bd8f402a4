"""A fault at every pin write and bus transfer of the constructor, show() and a brightness change.

A pin write fails before it acts. A transfer fails before it starts, half way, and at its end.
Each run of a sweep starts on the chips that the run before it left behind.
"""

import itertools

import pytest

from rig import CHAIN_PARTS, I2C_PARTS, combinations, pattern

COMBINATIONS = combinations(I2C_PARTS + CHAIN_PARTS)
FAULTS = [("pin", KeyboardInterrupt, 0)] + [
    (kind, error, done)
    for kind, errors in (
        ("spi", (KeyboardInterrupt, OSError)),
        ("i2c", (KeyboardInterrupt, OSError, None)),  # None: a NACK, or a short count
    )
    for error in errors
    for done in (0, 0.5, 1)
]


class Constructing:
    def __init__(self, rig):
        self.rig = rig
        # One chip of the TLC59482, bit-banged, is already a thousand points.
        rig.wire(chips=1 if (rig.part, rig.link) == ("TLC59482", "BitBangLink") else 2)
        self.runs = itertools.count()
        self.leds = None

    def new_driver(self):
        options = {"reset": self.rig.pins["reset"]} if self.rig.part in I2C_PARTS else {}
        self.leds = self.rig.driver(auto_write=False, **options)

    def store(self):
        # Every bit differs from the last frame's, and a bit-banger's SIN changes just as often.
        flip = self.leds.max_level * (next(self.runs) % 2)
        self.levels = [level ^ flip for level in pattern(len(self.leds), self.leds.max_level)]
        self.leds[:] = self.levels

    def prepare(self):
        self.rig.reboot()
        if self.rig.link in (None, "SharedSPILink"):
            self.rig.open_bus()

    def act(self):
        self.new_driver()

    def carry_on(self):
        """Try again with no reboot, which needs every pin to have been released."""
        self.new_driver()
        self.rig.assert_dark()
        self.store()
        self.leds.show()
        self.rig.assert_shows(self.levels)

    def start_afresh(self):
        self.rig.reboot()
        Constructing.carry_on(self)


class Showing(Constructing):
    def prepare(self):
        if not self.leds:
            self.new_driver()
        if self.rig.link == "SPILink":
            self.leds.brightness = 1  # so that show() must first take the pins back from GPIO
        self.store()

    def act(self):
        self.leds.show()

    def carry_on(self):
        assert self.leds[:] == self.levels
        self.leds.show()
        self.rig.assert_shows(self.levels)


class Dimming(Showing):
    """Down into PWM or group dimming, along it, to dark, and back."""

    def prepare(self):
        super().prepare()
        self.leds.brightness = 1
        self.leds.show()
        self.full = self.rig.light

    def act(self):
        for brightness in (0.5, 0.25, 0, 1):
            self.leds.brightness = brightness

    def carry_on(self):
        self.leds.show()
        expected = [light * self.leds.brightness for light in self.full]
        assert self.rig.light == pytest.approx(expected, rel=0.02)


def count_points(scene):
    scene.prepare()
    before = scene.rig.bench._circuit.operations.copy()
    scene.act()
    counts = scene.rig.bench._circuit.operations - before
    return [(*fault, after) for fault in FAULTS for after in range(counts[fault[0]])]


@pytest.mark.parametrize("scene", [Constructing, Showing, Dimming])
@pytest.mark.parametrize(("tlc59_board", "part", "link"), COMBINATIONS)
def test_recovers_from_a_fault_at_every_point(rig, scene):
    scene = scene(rig)
    points = count_points(scene)
    assert points
    for (kind, error, done, after), recover in itertools.product(
        points, (scene.carry_on, scene.start_afresh)
    ):
        scene.prepare()
        rig.bench.fail(kind, error and error(), after, done)
        with pytest.raises(error or OSError):
            scene.act()
        assert not getattr(rig.bus, "_locked", False)
        if rig.link == "SharedSPILink":  # or the bus's other traffic would reach the LEDs
            assert not rig.bench._circuit.wires[rig.pins["lat"]].level
        recover()
        assert not rig.bench.violations, (kind, error, done, after)


@pytest.mark.parametrize("error", [MemoryError, RuntimeError])
@pytest.mark.parametrize(("tlc59_board", "part", "link"), COMBINATIONS)
def test_a_second_deinit_finishes_what_anything_but_a_bus_fault_cut_short(rig, error):
    if error is RuntimeError and rig.bench.board == "circuitpython" and not rig.link:
        pytest.skip("on Blinka, that is how some adapters report a NACK")
    leds = rig.driver(**{"blank": None} if rig.part == "TLC59281" else {})
    leds.fill(leds.max_level)
    rig.bench.fail("pin" if rig.link else "i2c", error())
    with pytest.raises(error):
        leds.deinit()
    leds.deinit()
    rig.assert_dark()
