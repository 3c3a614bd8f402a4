"""Display on a real interpreter, over the firmware's framebuf or the real adafruit_framebuf."""

import importlib.util
from pathlib import Path

import pytest

from interpreters.test_heap import check
from tlc59_sim.shims.font import as_adafruit_file
from tools.emulator import BoardError


@pytest.fixture
def rig(rig):
    if rig.target.name == "circuitpython" and "font5x8.bin" not in rig.target.files:
        source = Path(importlib.util.find_spec("adafruit_framebuf").origin).read_bytes()
        rig.target.install({"lib/adafruit_framebuf.py": source, "font5x8.bin": as_adafruit_file()})
        rig.target.soft_reset()  # An earlier test may have imported Display without the library.
        rig.begin()
    return rig


@pytest.mark.parametrize(("part", "link"), [("TLC59482", "PIOLink")])
def test_text_is_the_right_way_round_on_a_mirrored_grid(rig):
    rig.driver(chips=4)
    rig.run("display = tlc59.Display(leds, 8, 8, layout=lambda x, y: 8 * y + 7 - x)")

    def seen(drawing):
        rig.run(drawing + "; display.show()")
        assert max(rig.light) == 1
        return {(7 - i % 8, i // 8) for i, light in enumerate(rig.light) if light}

    letter = seen("display.text('L', 0, 0)")
    left, bottom = min(x for x, _ in letter), max(y for _, y in letter)
    assert all(x <= left + 1 or y == bottom for x, y in letter)
    assert {(left, 0), (left + 4, bottom)} <= letter
    moved = {(x - 3, y) for x, y in letter if x >= 3}
    assert seen("display.scroll(-3, 0); display.fill_rect(5, 0, 3, 8, 0)") == moved
    assert seen("display.fill(0); display.text('L', -3, 0, 255)") == moved


def test_nothing_changes_the_length_of_the_buffer_that_framebuf_draws_in(rig):
    rig.driver()
    rig.run("display = tlc59.Display(leds, 4, 4, gamma=1); display.buffer[:] = bytes(range(16))")
    for statement, error in {
        "display.buffer[:] = b'123'": "ValueError",
        "display.buffer[:] = bytearray(1000)": "ValueError",
        "display.buffer[4:8] = bytes(1000)": "ValueError",
        "getattr(display, 'buf', display.buffer)[:] = bytes(1000)": "ValueError",
        "display.buffer.extend(bytes(1000))": "AttributeError",
        "alias = display.buffer; alias += bytes(1000)": "TypeError",
    }.items():
        with pytest.raises(BoardError, match=error):
            rig.run(statement)
    rig.run("saved = bytearray(16); saved[:] = display.buffer; display.fill(0)")
    rig.run("display.buffer[:] = saved; display.pixel(0, 0, 99); display.show()")
    rig.assert_shows([99, *range(1, 16)])


@pytest.mark.parametrize(
    ("thing", "own", "inherited"),
    [
        ("Display(leds, 4, 4)", "brightness buffer deinit rotation show", "text scroll width"),
        ("Pixels(leds)", "brightness deinit fill load show write", "auto_write bpp n"),
    ],
)
def test_dir_and_help_list_the_members_even_after_deinit(rig, thing, own, inherited):
    rig.driver()
    rig.run(f"thing = tlc59.{thing}; thing.deinit()")
    assert {*own.split(), *inherited.split()} <= set(rig.value("dir(thing)"))
    assert set(own.split()) <= set(rig.run("help(thing)").split())


OWN_DRIVER = """
class Lamps:
    max_level, auto_write = 255, True
    def __len__(self): return 6
    def __setitem__(self, index, level): levels[index] = level
    def show(self): pass
levels = bytearray(6)
"""


@pytest.mark.parametrize("driver", ["leds", "Lamps()"])
def test_every_name_in_dir_can_be_read(rig, driver):
    rig.driver()
    rig.run(OWN_DRIVER + f"bank = tlc59.Bank({driver})")
    things = f"bank, leds.channel(0), tlc59.Pixels({driver}), tlc59.Display({driver}, 3, 2)"
    read = f"[len([getattr(thing, name) for name in dir(thing)]) for thing in ({things})]"
    assert min(rig.value(read)) > 8


def test_the_adapters_take_no_heap_over_a_users_own_driver(rig):
    rig.run(OWN_DRIVER + "bank, pixels = tlc59.Bank(Lamps()), tlc59.Pixels(Lamps(), gamma=1)")
    rig.run("display = tlc59.Display(Lamps(), 3, 2)")
    check(rig, " display.show(); bank.fill(9); pixels.fill(0x010203); pixels[0] = 7; bank[5] = 8")
    assert rig.value("list(levels)") == [0, 0, 7, 1, 2, 8]


@pytest.mark.parametrize(("part", "link"), [("TLC59482", "PIOLink")])
@pytest.mark.parametrize("leds", ["leds", "tlc59.Bank(leds)"])
def test_a_rotated_layout_with_gaps(rig, leds):
    rig.driver()
    rig.run("leds.fill(7); layout = lambda x, y: [[9, None, 3], [4, 15, 0]][y][x]")
    rig.run(f"display = tlc59.Display({leds}, 3, 2, rotation=90, layout=layout, gamma=1)")
    rig.run("display.buffer[:] = bytes(range(1, 7)); display.show()")
    colours = {9: 5, 3: 1, 4: 6, 15: 4, 0: 2}
    rig.assert_shows([257 * colours[i] if i in colours else 7 for i in range(16)])


@pytest.mark.parametrize(
    ("part", "link"), [("TLC59116", None), ("TLC59281", "PIOLink"), ("TLC59482", "PIOLink")]
)
@pytest.mark.parametrize("leds", ["leds", "tlc59.Bank(leds)"])
def test_show_takes_no_heap(rig, leds):
    rig.driver()
    rig.run(f"display = tlc59.Display({leds}, 3, 4, layout=lambda x, y: 4 * y + x)")
    check(rig, " display.buffer[0] ^= 255; display.show()")


@pytest.mark.firmware
def test_nor_does_it_on_a_matrix(rig):
    rig.run("link = keep(tlc59.PIOLink(sin=3, sclk=2, lat=5))")
    rig.run("leds = keep(tlc59.TLC59281Matrix(link, blank=4, rows=(15, 16), bits=12))")
    rig.run("display = tlc59.Display(leds, rotation=180); display.pixel(0, 0, 128)")
    check(rig, " display.show()")
    assert rig.value("leds[:]") == [0] * 31 + [round(4095 * (128 / 255) ** 2.2)]
