"""Display, judged by what the LEDs show. The simulator plays each runtime's frame buffer."""

import copy
import random
import subprocess
import sys
from types import SimpleNamespace

import pytest

import tlc59
from rig import every, frames_of, on_rp2
from scanned import LINK, board_of
from tlc59 import Bank, Display
from tlc59_sim import Bench
from tlc59_sim.shims import framebuf
from tlc59_sim.shims.font import as_adafruit_file
from tools import ROOT

RUNTIMES = ["rp2040", "circuitpython"]


@pytest.fixture
def font(tmp_path, monkeypatch):
    (tmp_path / "font5x8.bin").write_bytes(as_adafruit_file())
    monkeypatch.chdir(tmp_path)


def matrix(bench, chips=2, rows=8, **options):
    wiring = board_of(chips, rows)
    model = bench.add("TLC59281Matrix", **LINK, **wiring)
    return tlc59.TLC59281Matrix(tlc59.PIOLink(**LINK), **wiring, **options), model


def lit(levels, width):
    """A string for each row, with # for what is not dark."""
    dots = "".join("#" if level else "." for level in levels)
    return [dots[start : start + width] for start in range(0, len(dots), width)]


def cropped(rows):
    columns = [x for row in rows for x, dot in enumerate(row) if dot == "#"]
    return min(columns), [row[min(columns) : max(columns) + 1] for row in rows if "#" in row]


@on_rp2
@pytest.mark.parametrize("board", ["mirrored matrix", "TLC59482s", "bank"])
def test_text_scrolls_the_right_way_round(bench, font, board):
    if board == "mirrored matrix":
        leds, model = matrix(bench, chips=1, bits=4)
        display, models = Display(leds, layout=lambda x, y: 16 * y + 15 - x), [model]
    elif board == "TLC59482s":
        models = [bench.add("TLC59482", **LINK, gsclk=14, chips=8)]
        display = Display(tlc59.TLC59482(tlc59.SPILink(**LINK), gsclk=14, chips=8), 16, 8)
    else:
        models = [bench.add("TLC59116", scl=7, sda=6, address=0x60 + y) for y in range(8)]
        bus = tlc59.open_i2c(scl=7, sda=6)
        display = Display(Bank(*(tlc59.TLC59116(bus, 0x60 + y) for y in range(8))), 16, 8)

    def seen(x):
        display.fill(0)
        display.text("L", x, 0)
        display.show()
        bench.settle()
        rows = lit([light for model in models for light in model.outputs], 16)
        return cropped([row[::-1] for row in rows] if "mirrored" in board else rows)

    left, letter = seen(6)
    assert letter == ["#...."] * 6 + ["#####"]
    assert seen(5) == (left - 1, letter)
    assert seen(6 - left - 2) == (0, ["###"])  # What slides off an edge is gone.
    assert max(display.buffer) == 255


@pytest.mark.parametrize(
    ("rotation", "size", "board"),
    [
        (0, (3, 2), [1, 2, 3, 4, 5, 6]),
        (90, (2, 3), [5, 3, 1, 6, 4, 2]),
        (180, (3, 2), [6, 5, 4, 3, 2, 1]),
        (270, (2, 3), [2, 4, 6, 1, 3, 5]),
    ],
)
@on_rp2
def test_rotation_turns_the_picture_clockwise(rig, rotation, size, board):
    display = Display(rig.driver(), 3, 2, rotation=rotation, gamma=1)
    assert (display.width, display.height, display.rotation) == (*size, rotation)
    for y in range(display.height):
        for x in range(display.width):
            display.pixel(x, y, 1 + y * display.width + x)
    display.show()
    rig.assert_shows(board + [0] * 10)
    assert display.buffer == bytes(range(1, 7))
    with pytest.raises(AttributeError):
        display.rotation = 1  # adafruit_framebuf would take it, and framebuf would ignore it.


@every(["TLC59116", "TLC59281", "TLC59482"], ["rp2040"])
@pytest.mark.parametrize("banked", [False, True])
def test_a_layout_has_gaps_and_leaves_other_channels_alone(rig, banked):
    leds = rig.driver()
    leds.fill(1)
    asked = []

    def layout(x, y):
        asked.append((x, y))
        return [[9, None, 3], [4, 15, 0]][y][x]

    display = Display(Bank(leds) if banked else leds, 3, 2, rotation=180, layout=layout)
    rig.assert_shows([1] * 16)
    display.buffer[:] = bytes([0, 255, 0, 255, 255, 0])
    display.show()
    expected = dict.fromkeys(range(16), 1) | {0: 0, 4: 0, 9: 0}
    rig.assert_shows(list((expected | {15: leds.max_level, 3: leds.max_level}).values()))
    assert sorted(asked) == [(x, y) for x in range(3) for y in range(2)]


@pytest.mark.parametrize("bits", [1, 8, 12])
def test_gamma_is_at_the_drivers_depth_and_never_dark(bench, bits):
    leds, _ = matrix(bench, bits=bits)
    with Display(leds) as display:
        display.buffer[:] = bytes(range(256))
        display.show()
        top = 2**bits - 1
        assert leds[:] == [0] + [round(top * (i / 255) ** 2.2) or 1 for i in range(1, 256)]


def test_rows_narrower_than_a_matrixs_start_where_they_are_wired(bench):
    leds, _ = matrix(bench, chips=1, rows=3)
    with Display(leds, 14, 2) as display:
        display.vline(13, 0, 2, 255)
        display.show()
        assert lit(leds, 16) == ["." * 13 + "#.."] * 2 + ["." * 16]


def test_a_matrix_with_no_rows_can_be_folded_into_a_grid(bench):
    leds, _ = matrix(bench, chips=1, rows=0)
    with Display(leds, 4, 4) as display:
        display.line(0, 0, 3, 3, 255)
        display.show()
        assert lit(leds, 4) == ["#...", ".#..", "..#.", "...#"]


@pytest.mark.parametrize("auto_write", [True, False])
def test_a_subclass_sees_each_level_and_a_frame_is_one_transaction(rig, auto_write):
    class Halved(tlc59.TLC59116):
        def __setitem__(self, index, level):
            super().__setitem__(index, level // 2)

    rig.wire()
    leds = Halved(rig.open_bus(), auto_write=auto_write)
    display = Display(leds, 4, 2)
    before = rig.i2c.transactions
    display.fill(255)
    assert rig.i2c.transactions == before
    display.show()
    rig.assert_shows([127] * 8 + [0] * 8)
    assert (rig.i2c.transactions, leds.auto_write) == (before + 1, auto_write)


@on_rp2
@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ("leds", ValueError, "no width"),
        ("leds, 4", ValueError, "no height"),
        ("leds, 0, 4", ValueError, "width must .* not 0"),
        ("leds, 4, 2.0", TypeError, "height must .* not 2.0"),
        ("leds, 6, 3", ValueError, "width of 6 and a height of 3 need 18 .* only 16"),
        ("leds, 4, 4, rotation=1", ValueError, "rotation must .* degrees, not 1"),
        ("leds, 4, 4, rotation='90'", TypeError, "rotation"),
        ("leds, 4, 4, gamma=0", ValueError, "gamma"),
        ("leds, 4, 4, layout=[0, 1]", TypeError, "layout must be a function"),
        ("leds, 4, 4, layout=lambda x, y: 3 * y + x", ValueError, r"\(3, 0\) and .*\(0, 1\).* 3"),
        ("leds, 4, 4, layout=lambda x, y: 4 * y + x + 1", IndexError, r"layout\(3, 3\).*not 16"),
        ("leds, 4, 4, layout=lambda x, y: 4 * y - x", IndexError, r"layout\(1, 0\).*not -1"),
        ("leds, 4, 4, layout=lambda x, y: (x, y)", TypeError, r"layout\(0, 0\).*not \(0, 0\)"),
        ("[0] * 16, 4, 4", TypeError, "leds must be"),
    ],
)
def test_a_bad_argument_is_named_and_changes_nothing(rig, arguments, error, words):
    leds = rig.driver()
    leds.fill(9)
    before = leds[:], rig.traffic
    with pytest.raises(error, match=words):
        eval(f"Display({arguments})")
    assert (leds[:], rig.traffic) == before


@on_rp2
@pytest.mark.parametrize("size", [15, 17])
def test_the_buffer_takes_a_picture_of_its_own_length_and_no_other(rig, size):
    display = Display(rig.driver(), 4, 4, gamma=1)
    display.buffer[:] = list(range(16))
    with pytest.raises(ValueError, match="keep its 16 bytes"):
        display.buffer[:] = b"\xff" * size
    with pytest.raises(BufferError):
        display.buffer.append(1)
    display.show()
    rig.assert_shows(list(range(16)))
    assert copy.deepcopy(display.buffer) == bytes(range(16))
    with pytest.raises(AttributeError):
        display.buffer = bytearray(16)


@on_rp2
def test_brightness_is_the_drivers_and_with_ends_dark(rig):
    leds = rig.driver()
    with Display(leds, 4, 4) as display:
        display.fill(255)
        display.show()
        display.brightness = 0.5
        assert display.brightness == leds.brightness == 0.5
        assert rig.light == pytest.approx([0.5] * 16, abs=0.01)
    rig.assert_dark()
    for use in (display.show, lambda: Display(leds, 4, 4)):
        with pytest.raises(ValueError, match="deinitialised"):
            use()


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
@pytest.mark.parametrize(
    ("method", "count"),
    [("fill", 0), ("pixel", 2), ("hline", 3), ("vline", 3), ("rect", 4), ("fill_rect", 4)],
)
def test_circuitpython_draws_what_micropython_does(rig, method, count):
    display = Display(rig.driver(), 5, 3, rotation=90)
    expected = bytearray(15)
    twin = framebuf.FrameBuffer(expected, 3, 5, framebuf.GS8)
    dice = random.Random(1)
    for _ in range(300):
        arguments = [dice.randint(-4, 7) for _ in range(count)] + [dice.randint(-1, 300)]
        step = dice.randint(-6, 6), dice.randint(-6, 6)
        for picture in (display, twin):
            getattr(picture, method)(*arguments)
            picture.scroll(*step)
        assert display.buffer == expected, (arguments, step)
        assert display.pixel(*step) == twin.pixel(*step)


@on_rp2
def test_a_mono_picture_is_blitted_through_a_palette(rig, tlc59_board):
    if tlc59_board == "rp2040":
        FrameBuffer, mono, grey = framebuf.FrameBuffer, framebuf.MONO_HLSB, framebuf.GS8
    else:
        from adafruit_framebuf import MHMSB, RGB888, FrameBuffer

        mono, grey = MHMSB, RGB888
    palette = FrameBuffer(bytearray(6), 2, 1, grey)
    palette.pixel(1, 0, 200)
    display = Display(rig.driver(), 4, 3)
    display.fill(9)
    picture = FrameBuffer(bytearray([0b11111111, 0b01010000, 0b00100111]), 8, 3, mono)
    display.blit(picture, -1, -1, 0, palette)
    assert list(display.buffer) == [200, 9, 200, 9] + [9, 200, 9, 9] + [9] * 4


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_a_character_beyond_the_font_is_a_question_mark(rig, font):
    leds = rig.driver()
    euro, question = Display(leds, 4, 4), Display(leds, 4, 4)
    euro.text("€", 0, 0)
    question.text("?", 0, 0)
    assert any(euro.buffer) and euro.buffer == question.buffer


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_an_image_is_drawn_in_its_greys(rig):
    display = Display(rig.driver(), 3, 1)
    modes = {"L": SimpleNamespace(tobytes=lambda: bytes([0, 99, 255]))}
    with pytest.raises(ValueError, match="3 by 1 pixels, not .1, 3."):
        display.image(SimpleNamespace(size=(1, 3), convert=modes.get))
    display.image(SimpleNamespace(size=(3, 1), convert=modes.get))
    assert list(display.buffer) == [0, 99, 255]


def test_it_is_each_runtimes_frame_buffer_wherever_it_was_imported():
    class Sign(Display):
        pass

    names = {"rp2040": "framebuf", "circuitpython": "adafruit_framebuf"}
    for board in RUNTIMES * 2:
        with Bench(board) as bench:
            chip = bench.add("TLC59116", scl=7, sda=6)
            sign = Sign(tlc59.TLC59116(tlc59.open_i2c(scl=7, sda=6)), 4, 4)
            assert isinstance(sign, sys.modules[names[board]].FrameBuffer)
            sign.hline(3, 0, 9, 255)
            sign.show()
            assert lit(chip.outputs, 4) == ["...#"] + ["...."] * 3


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_without_the_font_the_error_says_what_to_copy(rig, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(OSError, match="font5x8.bin, beside code.py.*examples of Adafruit"):
        Display(rig.driver(), 4, 4).text("A", 0, 0)


WITHOUT_THE_LIBRARY = """
import sys
sys.modules["adafruit_framebuf"] = None
from tlc59 import *
from tlc59_sim import Bench
with Bench("circuitpython") as bench:
    bench.add("TLC59116", scl=7, sda=6)
    Display(TLC59116(open_i2c(scl=7, sda=6)), 4, 4)
"""


def test_without_adafruit_framebuf_only_making_one_fails_and_it_says_what_to_install():
    command = [sys.executable, "-c", WITHOUT_THE_LIBRARY]
    error = subprocess.run(command, capture_output=True, text=True).stderr
    assert "line 8" in error and "ImportError: Display needs adafruit_framebuf" in error
    assert "circup install adafruit_framebuf" in error


@pytest.mark.slow
def test_the_text_example_runs_on_circuitpython_too(sim, font):
    options = "--chip", "TLC59281Matrix", "--board", "circuitpython"
    result = sim(ROOT / "examples/tlc59_matrix_text.py", *options)
    pictures = ["".join(frame.values()) for frame in frames_of(result.stdout)]
    assert len(set(pictures)) > 30 and set(pictures[-1]) == {"."} and not result.stderr
