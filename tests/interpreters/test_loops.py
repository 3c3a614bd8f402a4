"""Whole frames on a real interpreter, by the viper loops and by their plain twins."""

import shutil
from contextlib import closing

import pytest

from rig import pattern
from snippets import CHECK
from tools import ROOT
from tools.emulator import BoardError
from unix_port import UnixPort

AGAINST_A_LIST = """
from array import array
kind, count, top = "BH"[leds.max_level > 255], len(leds), leds.max_level
expected = [0] * count
for start, size in ((0, count), (3, 2), (5, count - 5), (7, 9), (count - 1, 1), (2, 0)):
    for how in range(4):
        levels = [(i * 40503 + start + how) // 3 % (top + 1) for i in range(size)]
        expected[start : start + size] = levels
        if how < 2:
            view = memoryview(array(kind, [0] + levels))[1:]
            leds.load(view if how else array(kind, levels), start)
        else:
            leds[start : start + size] = array(kind, levels) if how == 2 else levels
        assert leds[:] == expected, (start, size, how)
leds.fill(top // 3)
assert leds[:] == [top // 3] * count
leds[:] = expected
leds.show()
"""
each_part = pytest.mark.parametrize("part", ["TLC59116", "TLC59281", "TLC59482"])


def pytest_generate_tests(metafunc):
    """An image runs the loops that it picks. The unix port runs both."""
    if "loops" in metafunc.fixturenames:
        both = not metafunc.config.getoption("firmware")
        metafunc.parametrize("loops", ["its own", "plain"] if both else ["its own"])


@pytest.fixture
def leds(rig, loops):
    if loops == "plain":
        rig.run("sys.modules['tlc59_viper'] = gc  # which has no loops to offer")
    rig.driver(chips=3, auto_write=False)
    rig.run("from tlc59.loops import quickest_loops")
    is_viper = rig.value("quickest_loops('pixels').__name__") == "tlc59_viper.pixels"
    assert is_viper == (rig.target.name == "micropython" and loops != "plain")


@each_part
def test_load_and_slices_agree_with_a_list(rig, leds):
    rig.run(AGAINST_A_LIST)
    rig.assert_shows(rig.value("expected"))


@pytest.mark.parametrize("part", ["TLC59482"])
def test_and_on_a_chain_so_long_that_the_plain_loop_stores_four_words_at_a_time(rig, loops):
    if loops == "plain":
        rig.run("sys.modules['tlc59_viper'] = gc")
    rig.driver(chips=5, auto_write=False)
    rig.run(AGAINST_A_LIST)
    rig.assert_shows(rig.value("expected"))


@each_part
def test_bad_buffers_and_lists_change_nothing(rig, leds):
    rig.run("from array import array; kind = 'BH'[leds.max_level > 255]")
    for statement, error in {
        "leds.load(array(kind, [1] * (len(leds) + 1)))": "ValueError",
        "leds.load(array(kind.lower(), [1]))": "TypeError: load",
        "leds.load(array('BH'[kind == 'B'], [1]))": "TypeError: load",
        "leds.load(array('I', [1]))": "TypeError: load",
        "leds.load(array('f', [1]))": "TypeError: load",
        "leds.load([1])": "TypeError: load",
        "leds.load('1')": "TypeError: load",
        "leds[:2] = [1, 1 << 32]": "ValueError: level",
        "leds[:3] = [1, 65536, -65536]": "ValueError: level",
        "leds[:2] = [1, None]": "TypeError: level",
        "leds[:2] = array('i', [1, -1])": "ValueError: level",
    }.items():
        with pytest.raises(BoardError, match=error):
            rig.run(statement)
    assert not rig.value("any(leds)")


@each_part
def test_pixels(rig, leds):
    rig.run("pixels = tlc59.Pixels(leds, order='GRBW', gamma=1)")
    top, count = rig.value("(leds.max_level, len(leds))")
    frame = pattern(count, 255)
    rig.run(f"pixels.fill((9, 8, 7, 255)); pixels.load(bytes({frame[:-4]}))")
    rig.run("pixels[0] = 0xFF8001; pixels[1] = [1, 254, True]; pixels[-2] = 200.5, 0, 0, 255")
    frame[:8], frame[-8:] = [255, 128, 1, 0, 1, 254, 1, 0], [200, 0, 0, 255, 9, 8, 7, 255]
    for statement in ("[4 << 30] = 0", "[len(pixels)] = 0", "[0] = 1 << 32", "[0] = -1") + (
        "[0] = 0, 0, 1 << 32",
        "[0] = 0, 256, 0",
        "[0] = -1, 0, 0",
        "[0] = 1, 2",
        "[0] = 1, 2, 3, 4, 5",
    ):
        with pytest.raises(BoardError, match="(Index|Value)Error"):
            rig.run("pixels" + statement)
    assert rig.value("[part for colour in pixels for part in colour]") == frame
    wired = [frame[i + (1, -1, 0, 0)[i % 4]] for i in range(count)]
    rig.assert_shows([round(top * value / 255) for value in wired])
    rig.run("leds.deinit()")
    with pytest.raises(BoardError, match="deinitialised"):
        rig.run("pixels.auto_write = False; pixels[0] = 0")


@pytest.mark.parametrize("part", ["TLC59116", "TLC59482"])
def test_each_part_of_a_pixel_has_its_own_balance(rig, leds):
    rig.run("pixels = tlc59.Pixels(leds, order='GRB', gamma=1, balance=(1, 0.5, 0.25))")
    rig.run("pixels[0] = 200, 200, 200; pixels.load(bytes([200] * 6), 1)")
    step = rig.value("leds.max_level") // 255
    assert rig.value("leds[:10]") == [100 * step, 200 * step, 50 * step] * 3 + [0]


@pytest.mark.parametrize("part", ["TLC59116", "TLC59482"])
def test_a_pixel_goes_straight_to_a_member_of_a_bank_with_no_heap(rig, leds):
    rig.run("bank, options = tlc59.Bank(leds), dict(gamma=1, balance=(1, 0.5, 0.25))")
    rig.run("pixels = tlc59.Pixels(bank, order='WGRB', auto_write=False, **options)")
    rig.run(CHECK + "def work(): pixels[1] = 200, 200, 200, 9\ncheck(work)")
    step = rig.value("leds.max_level") // 255
    assert rig.value("leds[3:9]") == [step * level for level in (0, 9, 100, 200, 50, 0)]


@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize("order", ["BRG", "BRGW"])
def test_a_whole_strip_is_filled_and_loaded_and_keeps_its_colours_when_dimmed(rig, leds, order):
    rig.run(f"pixels = tlc59.Pixels(leds, order={order!r}, gamma=1, channels=range(36))")
    size = len(order)
    for statement, parts in {
        f"fill({(9, 8, 7, 6)[:size]})": [9, 8, 7, 6][:size] * (36 // size),
        "load(bytes(range(36)))": list(range(36)),
    }.items():
        wired = [parts[i - i % size + "RGBW".index(order[i % size])] for i in range(36)]
        for then in "pixels." + statement, "pixels.brightness = 0; pixels.brightness = 1":
            rig.run(then)
            assert rig.value("[part for colour in pixels for part in colour]") == parts
            assert rig.value("leds[:]") == [257 * part for part in wired] + [0] * 12


def test_a_ulab_array_is_a_colour(rig):
    if rig.target.name != "circuitpython":
        pytest.skip("ulab is CircuitPython's")
    rig.driver()
    rig.run("from ulab import numpy as np; pixels = tlc59.Pixels(leds, gamma=1)")
    rig.run("pixels.fill(np.array([255, 0, 9], dtype=np.uint16))")
    rig.run("pixels[0] = np.array([49, 50, 51], dtype=np.uint8)")
    rig.run("pixels[1:3] = np.array([[1, 2, 3], [4, 5, 6]], dtype=np.uint8)")
    rig.assert_shows([49, 50, 51, 1, 2, 3, 4, 5, 6] + [255, 0, 9] * 2 + [0])


FAR_PLACES = """
from array import array
from tlc59.loops import quickest_loops
loops = quickest_loops("pixels")
frame, places = bytearray(70003), array("I", [70002, 65536, 1])
strip = loops.new_strip(frame, places, array("H", list(range(256)) * 3), 3, False)
loops.paint_pixels(strip, 0, 1, (7, 8, 9))
print(loops.__name__, [frame[place] for place in places])
"""


def test_viper_reaches_past_channel_65535():
    with closing(UnixPort()) as port:
        assert port.run(FAR_PLACES) == "tlc59_viper.pixels [7, 8, 9]\n"


PLAIN_COPY = """
from tlc59.loops import quickest_loops
loops = quickest_loops("planes")
into = bytearray(2)
loops.copy(into, 0, b"ab", 0, 2, False)
print(loops.__name__, into.decode(), "tlc59_viper.planes" in sys.modules)
"""


@pytest.mark.parametrize(
    ("name", "source"),
    [
        pytest.param("/planes.py", "raise MemoryError", id="short of executable RAM"),
        pytest.param("/planes.py", "raise ValueError('bad .mpy arch')", id="for another processor"),
        pytest.param("/planes.py", "@micropython.unknown\ndef copy(): pass", id="no emitter"),
        pytest.param("/__init__.py", "INTERFACE = 99", id="from a later release"),
        pytest.param(".py", "VIPER = True; copy = None", id="from before INTERFACE"),
        pytest.param(".py", "INTERFACE = 2; copy = None", id="from when it was one file"),
    ],
)
def test_the_plain_loops_stand_in_for_viper_loops_that_will_not_do(tmp_path, name, source):
    (tmp_path / "tlc59").symlink_to(ROOT / "lib/tlc59")
    if name != ".py":
        shutil.copytree(ROOT / "lib/tlc59_viper", tmp_path / "tlc59_viper")
    (tmp_path / f"tlc59_viper{name}").write_text(source)
    with closing(UnixPort(tmp_path)) as port:
        assert port.run("import sys" + PLAIN_COPY) == "tlc59.loops.planes ab False\n"


def test_a_released_package_finds_no_loop_here_that_it_would_call_with_other_arguments():
    with closing(UnixPort()) as port:
        names = port.run("import tlc59_viper; print(*dir(tlc59_viper))").split()
    assert [name for name in names if not name.startswith("__")] == ["INTERFACE"]


GROWING_LIST = """
from tlc59.loops import quickest_loops
class Level:
    def __ror__(self, other):
        levels.extend([1] * 5000)
        return other
    def __int__(self):
        return 1
levels = [Level()]
quickest_loops("slices").to_words(levels)
"""


def test_viper_stops_at_the_end_of_its_buffer_if_a_list_grows_under_it():
    with closing(UnixPort()) as port, pytest.raises(BoardError, match="ValueError"):
        port.run(GROWING_LIST)
