"""Pixels, Display and Bank over a one-file driver, and over an object of the user's own."""

import subprocess
import sys

import pytest

import tlc59
from basic_rig import BASIC, DIMMABLE, basic
from rig import light_of
from tlc59 import TLC59116, Bank, Display, Pixels

on_rp2 = basic(boards=["rp2040", "circuitpython"])


class Lamps:
    """It has only what is asked of it, and checks nothing. `shown` has each frame."""

    def __init__(self, count=7, max_level=1000):
        self.max_level, self.auto_write = max_level, True
        self.levels, self.shown = [0] * count, []

    def __len__(self):
        return len(self.levels)

    def __setitem__(self, index, level):
        self.levels[index] = level
        if self.auto_write:
            self.show()

    def show(self):
        self.shown.append(self.levels[:])


@on_rp2
def test_pixels_over_a_one_file_driver(rig):
    leds = rig.driver()
    top, spare = leds.max_level, [0] * (len(leds) % 3)
    with Pixels(leds, order="GRB") as pixels:
        pixels.fill((255, 0, 0))
        rig.assert_shows([0, top, 0] * len(pixels) + spare)
        pixels[1] = 0x0000FF
        pixels.load(b"\0\xff\0")
        rig.assert_shows([top, 0, 0, 0, 0, top] + [0, top, 0] * (len(pixels) - 2) + spare)
    rig.assert_dark()
    with pytest.raises(ValueError, match="deinitialised"):
        pixels[0] = 0


@on_rp2
def test_a_display_over_a_one_file_driver(rig):
    leds = rig.driver()
    with Display(leds, 4, 2, rotation=180) as display:
        display.hline(0, 0, 3, 255)
        display.show()
        rig.assert_shows([0] * 5 + [leds.max_level] * 3 + [0] * (len(leds) - 8))
    rig.assert_dark()


@basic(DIMMABLE, ["rp2040"])
def test_a_display_and_a_bank_dim_a_one_file_driver(rig):
    leds = rig.driver()
    leds.fill(leds.max_level)
    for thing, brightness in (Display(leds, 2, 2), 0.5), (Bank(leds), 0.25):
        thing.brightness = brightness
        assert thing.brightness == leds.brightness == brightness
        assert rig.light[0] == pytest.approx(brightness, abs=0.01)


@pytest.mark.parametrize("link", [BASIC])
def test_a_bank_joins_a_one_file_driver_to_one_of_the_packages(rig):
    first, second = rig.driver(), rig.add("TLC59116", 0x61)
    with Bank(first, TLC59116(rig.bus, 0x61)) as bank:
        bank.fill(9)
        bank[14:18] = 1, 2, 3, 4
        bank[0] = 5
        bank.restore()
        rig.assert_shows([5] + [9] * 13 + [1, 2])
        assert second.outputs == light_of([3, 4] + [9] * 14, 255)
        assert bank[13:19] == [9, 1, 2, 3, 4, 9]
    assert not any(rig.light + second.outputs)


@pytest.mark.parametrize("auto_write", [True, False])
def test_each_statement_is_one_frame_and_the_drivers_auto_write_is_left_as_it_was(auto_write):
    lamps = Lamps()
    lamps.auto_write = auto_write
    pixels = Pixels(lamps, gamma=1)
    pixels.fill((255, 51, 0))
    pixels[1] = 0x0000FF
    assert lamps.shown == [[0] * 7, [1000, 200, 0] * 2 + [0], [1000, 200, 0, 0, 0, 1000, 0]]
    assert lamps.auto_write is auto_write


def test_a_banks_members_may_be_of_any_length_and_it_checks_their_levels():
    members = Lamps(7), Lamps(2), Lamps(12)
    bank = Bank(*members)
    bank[:] = range(21)
    bank[8] = 1000
    with pytest.raises(ValueError, match="0 to 1000, not 1001"):
        bank[8] = 1001
    assert [lamps.shown[-1] for lamps in members] == [[*range(7)], [7, 1000], [*range(9, 21)]]


@pytest.mark.parametrize("make", [Pixels, Bank, lambda lamps: Display(lamps, 3, 2)])
def test_a_driver_with_no_deinit_is_left_dark(bench, make):
    lamps = Lamps()
    with make(lamps):
        lamps[6] = 5
    assert lamps.shown[-1] == [0] * 7


@pytest.mark.parametrize("make", [Bank, lambda lamps: Display(lamps, 3, 2)])
def test_a_driver_with_no_brightness_cannot_be_dimmed(bench, make):
    lamps = Lamps()
    thing = make(lamps)
    thing.brightness = 1
    with pytest.raises(ValueError, match="Lamps.* cannot be dimmed"):
        thing.brightness = 0.5
    assert thing.brightness == 1 and not hasattr(lamps, "brightness")


@pytest.mark.parametrize("make", [Pixels, Bank, lambda lamps: Display(lamps, 3, 2)])
def test_what_a_driver_lacks_is_named(bench, make):
    with pytest.raises(ValueError, match="max_level must .* 1 to 65535, not 65536"):
        make(Lamps(max_level=65536))
    lamps = Lamps()
    del lamps.auto_write
    with pytest.raises(TypeError, match="it has no auto_write"):
        make(lamps)


def test_a_wrapper_that_passes_every_name_on_to_a_driver_sees_each_store(rig):
    class Reversed:
        def __init__(self, leds):
            self.leds = leds

        def __getattr__(self, name):
            return getattr(self.leds, name)

        def __len__(self):
            return len(self.leds)

        def __setitem__(self, index, level):
            self.leds[~index] = level

    Pixels(Reversed(rig.driver()), gamma=1)[0] = 1, 2, 3
    rig.assert_shows([0] * 13 + [3, 2, 1])


def test_a_subclass_that_claims_too_many_channels_is_refused_by_its_own_stores(rig):
    class Long(TLC59116):
        def __len__(self):
            return 48

    rig.wire()
    with pytest.raises(IndexError, match="not 16"):
        Pixels(Long(rig.open_bus()))


def test_a_bank_joins_a_16_bit_chip_of_a_lower_max_level_to_an_8_bit_one(rig):
    class Shallow(tlc59.TLC59482):
        max_level = 255

    rig.bench.add("TLC59482", sin=3, sclk=2, lat=5)
    members = rig.driver(), Shallow(tlc59.SPILink(sin=3, sclk=2, lat=5))
    for order in members, members[::-1]:
        Bank(*order)[:] = range(32)
        assert order[0][:] + order[1][:] == list(range(32))


ON_A_ONE_FILE_DRIVER = """
import sys
from tlc59_sim import Bench
with Bench() as bench:
    bench.add("TLC59116", scl=7, sda=6)
    from machine import I2C, Pin
    from tlc59 import Display, Pixels
    from tlc59.basic.tlc591xx import TLC59116
    leds = TLC59116(I2C(1, scl=Pin(7), sda=Pin(6)))
    Pixels(leds)[0] = 1, 2, 3
    Display(leds, 4, 4).show()
    print(*sys.modules)
"""


def test_pixels_and_display_load_none_of_the_packages_drivers():
    loaded = subprocess.check_output(
        [sys.executable, "-c", ON_A_ONE_FILE_DRIVER], text=True
    ).split()
    assert "tlc59.adapters.pixels" in loaded and "tlc59.driver" not in loaded
