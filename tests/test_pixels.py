"""Pixels, judged by what the LEDs show."""

import itertools
import subprocess
import sys

import pytest

from rig import every
from scanned import LINK, board_of
from tlc59 import TLC59116, TLC59482, Bank, PIOLink, Pixels, TLC59281Matrix, open_i2c

dimmable = every(["TLC59116", "TLC59482"], ["rp2040"])


@dimmable
@pytest.mark.parametrize("colour", [(255, 0, 51), [255, 0, 51], 0xFF0033, (255.0, 0.9, 51.5)])
def test_a_colour_lights_three_outputs_and_reads_back(rig, colour):
    leds = rig.driver()
    pixels = Pixels(leds, gamma=1)
    pixels[1] = colour
    rig.assert_shows([0, 0, 0, leds.max_level, 0, leds.max_level // 5] + [0] * 10)
    assert (len(pixels), pixels[1], pixels[-4], pixels[0]) == (5, *[(255, 0, 51)] * 2, (0, 0, 0))


@pytest.mark.parametrize(
    ("order", "colour", "levels"),
    [
        ("GRB", (1, 2, 3), [2, 1, 3, 0]),
        ("BRG", 0x010203, [3, 1, 2, 0]),
        ("RGBW", (1, 2, 3, 4), [1, 2, 3, 4]),
        ("WGRB", (1, 2, 3), [0, 2, 1, 3]),
    ],
)
def test_order(rig, order, colour, levels):
    pixels = Pixels(rig.driver(), order=order, gamma=1)
    pixels[0] = colour
    rig.assert_shows(levels + [0] * 12)
    assert (pixels.bpp, pixels.n, pixels[0][:3]) == (len(order), 16 // len(order), (1, 2, 3))


def test_channels_maps_a_board_that_skips_and_shuffles_outputs(rig):
    pixels = Pixels(rig.driver(), gamma=1, channels=[15, 14, 13, 0, 2, 4])
    pixels[:] = [(1, 2, 3), (4, 5, 6)]
    rig.assert_shows([4, 0, 5, 0, 6] + [0] * 8 + [3, 2, 1])


@every(["TLC59281", "TLC59482"], ["rp2040"])
def test_a_pixel_can_span_two_chips(rig):
    leds = rig.driver(chips=2)
    Pixels(leds)[5] = 0xFF00FF
    rig.assert_shows([0] * 15 + [leds.max_level, 0, leds.max_level] + [0] * 14)


@pytest.mark.parametrize("part", ["TLC59482"])
def test_gamma_uses_the_chips_full_depth(rig):
    pixels = Pixels(rig.driver())
    lights = []
    for red in range(256):
        pixels[0] = red, 0, 0
        lights.append(rig.light[0])
        assert lights[-1] == pytest.approx(max((red / 255) ** 2.2, bool(red) / 65535), abs=1e-5)
    assert len(set(lights)) == 256  # 8 bits would keep 184


@dimmable
def test_brightness_scales_the_light_and_not_the_colours(rig):
    pixels = Pixels(rig.driver(), brightness=0.25)
    pixels.fill((255, 255, 255))
    assert rig.light[:15] == pytest.approx([0.25] * 15, rel=0.01)
    pixels.brightness = 0
    rig.assert_dark()
    pixels.brightness = 0.5
    assert rig.light[:15] == pytest.approx([0.5] * 15, rel=0.01)
    assert list(pixels) == [(255, 255, 255)] * 5


@pytest.mark.parametrize("drivers_own", [True, False])
def test_auto_write_is_its_own_and_a_statement_is_one_transaction(rig, drivers_own):
    leds = rig.driver(auto_write=drivers_own)
    pixels = Pixels(leds, gamma=1, auto_write=False)
    before = rig.i2c.transactions
    pixels.fill(0x010101)
    pixels.brightness = 1
    assert rig.i2c.transactions == before
    pixels.show()
    pixels.auto_write = True
    pixels[::2] = [0x020202] * 3
    rig.assert_shows([2, 2, 2, 1, 1, 1] * 2 + [2, 2, 2, 0])
    assert (rig.i2c.transactions, leds.auto_write) == (before + 2, drivers_own)


@pytest.mark.parametrize(
    ("statement", "error", "words"),
    [
        ("pixels[5] = 0", IndexError, "-5 to 4, not 5"),
        ("pixels['a']", TypeError, "index"),
        ("pixels[0] = 0x1000000", ValueError, "0 to 16777215"),
        ("pixels[0] = (1, 2, 256)", ValueError, "0 to 255.0, not 256"),
        ("pixels[0] = (1, 2, 3, 4)", ValueError, "3 parts"),
        ("pixels[0] = None", TypeError, "0xRRGGBB"),
        ("pixels[0] = 'red'", TypeError, "not 'r'"),
        ("pixels.fill((1, 2))", ValueError, "3 parts"),
        ("pixels[:2] = [1, -1]", ValueError, "not -1"),
        ("pixels[:2] = [1]", ValueError, "takes 2 values"),
        ("pixels.brightness = 1.5", ValueError, "not 1.5"),
        ("Pixels(leds, order='RGG')", ValueError, "once each"),
        ("Pixels(leds, gamma=0)", ValueError, "gamma"),
        ("Pixels(leds, channels=[0, 1, 1])", ValueError, "different"),
        ("Pixels(leds, channels=[0, 1])", ValueError, "3 different"),
        ("Pixels(leds, channels=[0, 1, 16])", IndexError, "not 16"),
        ("Pixels(leds, balance=(1, 1.1, 1))", ValueError, "balance .* 0 to 1.0, not 1.1"),
        ("Pixels(leds, balance=(1, 1, 1, 1))", ValueError, "balance must have 3 factors"),
        ("Pixels(leds, balance=0.5)", TypeError, "balance"),
        ("Pixels([0] * 3)", TypeError, "driver"),
    ],
)
def test_bad_input_changes_and_sends_nothing(rig, statement, error, words):
    leds = rig.driver()
    pixels = Pixels(leds)
    pixels.fill(0xFF8040)
    before = pixels[:], leds[:], rig.traffic
    with pytest.raises(error, match=words):
        exec(statement)
    assert (pixels[:], leds[:], rig.traffic) == before


def test_with_ends_dark_and_later_use_raises(rig):
    with Pixels(rig.driver()) as pixels:
        pixels.fill(0xFFFFFF)
    rig.assert_dark()
    with pytest.raises(ValueError, match="deinitialised"):
        pixels[0] = 1


def test_a_micropython_neopixel_script_needs_only_its_constructor_changed(rig):
    np = Pixels(rig.driver(), gamma=1)  # was neopixel.NeoPixel(machine.Pin(4), 5)
    np.fill((0, 0, 128))
    np.write()
    for i in range(np.n):
        r, g, b = np[i]
        np[i] = (r + i, g, b // 2) + (0,) * (np.bpp - 3)
    np.write()
    rig.assert_shows([level for i in range(len(np)) for level in (i, 0, 64)] + [0])


def test_new_pixels_are_black_and_leave_spare_outputs_alone(rig):
    leds = rig.driver()
    leds.fill(200)
    Pixels(leds)
    rig.assert_shows([0] * 15 + [200])


@dimmable
@pytest.mark.parametrize("brightness", [1, 0.01])
def test_a_dim_part_is_never_dark(rig, brightness):
    Pixels(rig.driver(), brightness=brightness)[0] = 14, 1, 0
    assert [bool(light) for light in rig.light[:3]] == [True, True, False]


@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_dim_part_does_not_switch_a_1_bit_output_fully_on(rig):
    Pixels(rig.driver())[0] = 14, 255, 0
    assert rig.light[:3] == [0, 1, 0]


@pytest.mark.parametrize("colour", [(255, 0, 51), [255.0, 0, 51], 0xFF0033])
def test_one_colour_fills_a_slice(rig, colour):
    pixels = Pixels(rig.driver())
    pixels[1::2] = pixels[:0] = colour
    assert list(pixels) == [(0, 0, 0), (255, 0, 51)] * 2 + [(0, 0, 0)]


def test_three_integers_for_three_pixels_are_still_three_colours(rig):
    pixels = Pixels(rig.driver())
    pixels[:3] = 1, 2, 3
    assert pixels[:3] == [(0, 0, 1), (0, 0, 2), (0, 0, 3)]
    with pytest.raises(ValueError, match="takes 5 values, not 3"):
        pixels[:] = [(1, 2, 3)] * 3


def test_clamp_takes_a_part_out_of_range_as_the_nearer_end(rig):
    pixels = Pixels(rig.driver(), gamma=1, clamp=True)
    pixels.fill((-0.5, 255.9, 7))
    pixels[0] = 300, -20, 1 << 70
    rig.assert_shows([255, 0, 255] + [0, 255, 7] * 4 + [0])
    with pytest.raises(TypeError, match="each part"):
        pixels[0] = "red"


def test_changing_n_cannot_take_a_store_out_of_bounds(rig):
    pixels = Pixels(rig.driver(), gamma=1)
    pixels.n, pixels.bpp = 20000, 4
    pixels.fill(0x010101)
    rig.assert_shows([1] * 15 + [0])


@dimmable
@pytest.mark.parametrize(
    ("order", "balance", "shares"),
    [
        ("RGB", (1, 0.6, 0.5), [1, 0.6, 0.5]),
        ("BRG", [1, 0.6, 0.5], [0.5, 1, 0.6]),
        ("WRGB", (0.8, 0.6, 0.5), [1, 0.8, 0.6, 0.5]),
        ("RGBW", (1, 0.6, 0.5, 0.25), [1, 0.6, 0.5, 0.25]),
    ],
)
def test_balance_scales_each_colour_after_gamma_and_with_brightness(rig, order, balance, shares):
    pixels = Pixels(rig.driver(), order=order, balance=balance)
    grey = (186,) * len(order)  # half of the light
    pixels[0] = grey
    pixels.load(bytes(grey), 1)
    assert rig.light[: 2 * len(order)] == pytest.approx([s / 2 for s in shares] * 2, abs=0.01)
    pixels.brightness = 0.5
    assert rig.light[: 2 * len(order)] == pytest.approx([s / 4 for s in shares] * 2, abs=0.01)
    assert pixels[:2] == [grey] * 2


def test_a_balanced_part_is_dark_only_if_its_factor_is_0(rig):
    Pixels(rig.driver(), balance=(0.001, 0, 1))[0] = 1, 255, 0
    rig.assert_shows([1] + [0] * 15)


def scanned(bench, chips, rows):
    wiring = board_of(chips, rows)
    bench.add("TLC59281Matrix", **LINK, **wiring)
    return TLC59281Matrix(PIOLink(**LINK), **wiring)


@pytest.mark.parametrize(
    ("chips", "order", "reds"),
    [
        (1, "RGB", [*range(0, 15, 3), *range(16, 31, 3)]),
        (3, "RGB", [*range(0, 96, 3)]),
        (1, "RGBW", [*range(0, 32, 4)]),
    ],
)
def test_no_pixel_spans_two_rows_of_a_matrix(bench, chips, order, reds):
    matrix = scanned(bench, chips, rows=2)
    with Pixels(matrix, order=order) as pixels:
        pixels.fill((255, 0, 0))
        assert [i for i, level in enumerate(matrix) if level] == reds
        assert len(pixels) == len(reds)


def test_nor_does_one_in_a_bank_and_none_runs_into_a_matrix_or_out_of_it(bench):
    for address in (0x60, 0x61, 0x62):
        bench.add("TLC59116", scl=27, sda=26, address=address)
    bus = open_i2c(scl=27, sda=26)
    before, *after = (TLC59116(bus, address) for address in (0x60, 0x61, 0x62))
    bank = Bank(before, scanned(bench, chips=1, rows=2), *after)
    with Pixels(bank) as pixels:
        pixels.load(b"\xff\0\0" * len(pixels))
        reds = [*range(0, 15, 3), *range(16, 31, 3), *range(32, 47, 3), *range(48, 78, 3)]
        assert [i for i, level in enumerate(bank) if level] == reds


def test_channels_brings_back_the_numbering_that_ran_on_from_row_to_row(bench):
    matrix = scanned(bench, chips=1, rows=2)
    with Pixels(matrix, channels=range(len(matrix) // 3 * 3)) as pixels:
        pixels.fill((255, 0, 0))
        assert [i for i, level in enumerate(matrix) if level] == [*range(0, 30, 3)]


def test_channels_may_take_a_pixel_from_several_rows(bench):
    matrix = scanned(bench, chips=1, rows=3)
    with Pixels(matrix, gamma=1, channels=[5, 21, 37]) as pixels:
        pixels[0] = 1, 2, 3
        assert matrix[5::16] == [1, 2, 3]


@pytest.mark.parametrize("colour", [{0: 255, 1: 0, 2: 51}, dict(r=255, g=0, b=51).values()])
def test_a_colour_is_indexed_if_it_can_be_and_else_iterated(rig, colour):
    pixels = Pixels(rig.driver())
    pixels[0] = colour
    assert pixels[0] == (255, 0, 51)


def test_a_closed_member_of_a_bank_stops_only_the_stores_that_reach_it(rig):
    first = rig.driver()
    rig.add("TLC59116", 0x61)
    second = TLC59116(rig.bus, 0x61)
    pixels = Pixels(Bank(first, second), auto_write=False)
    second.deinit()
    pixels[0] = 0x00FF00
    with pytest.raises(ValueError, match="deinitialised"):
        pixels[5] = 0xFFFFFF  # It has one channel on the first chip.
    with pytest.raises(ValueError, match="deinitialised"):
        pixels[6] = 0xFFFFFF
    first.show()
    rig.assert_shows([0, 255] + [0] * 14)
    assert pixels[5] == pixels[6] == (0, 0, 0)


@pytest.mark.parametrize("channels", [None, [*range(47, -1, -2), *range(0, 48, 2)]])
@pytest.mark.parametrize("order", ["GRB", "WRGB"])
def test_single_pixels_in_a_bank_get_the_levels_that_they_would_on_one_chain(rig, order, channels):
    def chain(pins, chips):
        rig.bench.add("TLC59482", chips=chips, **pins)
        return TLC59482(PIOLink(**pins), chips=chips, auto_write=False)

    whole = chain(dict(sin=3, sclk=2, lat=5), 3)
    bank = Bank(chain(dict(sin=11, sclk=10, lat=13), 1), chain(dict(sin=19, sclk=18, lat=21), 2))
    options = dict(order=order, channels=channels, balance=(1, 0.5, 0.2), auto_write=False)
    strips = [Pixels(leds, **options) for leds in (whole, bank)]
    for brightness in 1, 0.3:
        for pixels in strips:
            pixels.brightness = brightness
            for i in range(len(pixels)):
                pixels[i] = (200 + i, 9 * i, round(100 * brightness), 77)[: len(order)]
        assert any(bank) and bank[:] == whole[:] and strips[0][:] == strips[1][:]


def test_a_subclass_of_bank_sees_each_level_of_a_pixel(rig):
    class Inverted(Bank):
        def __setitem__(self, index, level):
            super().__setitem__(index, 255 - level)

    Pixels(Inverted(rig.driver()), gamma=1)[0] = 1, 2, 3
    rig.assert_shows([254, 253, 252] + [255] * 12 + [0])


def test_after_ctrl_c_in_setting_the_brightness_show_makes_the_light_agree_with_it(rig):
    pixels = Pixels(rig.driver(), balance=(1, 1, 0.2), auto_write=False)
    pixels.fill(0xFFFFFF)

    def press_ctrl_c(frame, event, _):
        if frame.f_code.co_name != "level_table" and next(lines_left) == 0:
            raise KeyboardInterrupt
        return press_ctrl_c

    for point in itertools.count():
        pixels.brightness, lines_left = 1, itertools.count(point, -1)
        sys.settrace(press_ctrl_c)
        try:
            pixels.brightness = 0
            break
        except KeyboardInterrupt:
            pixels.show()
            rig.assert_shows([pixels.brightness * level for level in (255, 255, 51)] * 5 + [0])
        finally:
            sys.settrace(None)
    assert point > 50


PLAIN_PROGRAM = """
import sys
from tlc59_sim import Bench
with Bench() as bench:
    import tlc59
    bench.add("TLC59482", sin=3, sclk=2, lat=5)
    leds = tlc59.TLC59482(tlc59.SPILink(sin=3, sclk=2, lat=5))
    leds[:] = bytes(16)
    before = set(sys.modules)
    pixels = tlc59.Pixels(leds, order="GRB", brightness=0.5)
    pixels.fill(0x010203)
    pixels[-1] = 1, 2, 3
    pixels.load(b"123")
    print(*(name for name in set(sys.modules) - before if name.startswith("tlc59.")))
"""


def test_a_program_of_plain_colours_loads_no_rare_part():
    loaded = subprocess.check_output([sys.executable, "-c", PLAIN_PROGRAM], text=True).split()
    wanted = "adapters adapters.canvas adapters.colours adapters.gamma adapters.pixels loops.pixels"
    assert {name.removeprefix("tlc59.") for name in loaded} == set(wanted.split())
