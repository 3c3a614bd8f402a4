"""Whole frames on a real interpreter, by the viper loops and by their plain twins."""

import pytest

from rig import pattern
from tools.emulator import BoardError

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
    both = not metafunc.config.getoption("firmware")
    metafunc.parametrize("loops", ["its own", "plain"][: 1 + both])


@pytest.fixture
def leds(rig, loops):
    if loops == "plain":
        rig.run("sys.modules['tlc59_viper'] = gc  # which has no loops to offer")
    rig.driver(chips=3, auto_write=False)
    rig.run("from tlc59.loops import VIPER")
    assert rig.value("VIPER") == (rig.target.name == "micropython" and loops != "plain")


@each_part
def test_load_and_slices_agree_with_a_list(rig, leds):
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
