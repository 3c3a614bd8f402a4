"""Storing, reading, fill, load and show take no heap."""

from itertools import product

import pytest

from rig import CHAIN_PARTS, I2C_PARTS, combinations
from snippets import CHECK
from tlc59_sim import Bench
from tools import ROOT
from tools.emulator import BoardError

STORE_READ_FILL_SHOW = """
    for auto_write in (False, True):
        leds.auto_write = auto_write
        leds[0] = leds.max_level
        leds[-1] = leds[0]
        leds[1] = leds[-1]
        leds.show()
        leds.fill(1)
        leds.write()
        leds.fill(0)
        leds.load(frame)
        leds.load(part, 3)
"""
BUFFERS = """
from array import array
frame = array("BH"[leds.max_level > 255], [1] * len(leds))
part = memoryview(frame)[:4]
"""


def check(rig, body):
    if "leds.load" in body:
        rig.run(BUFFERS)
    rig.run(f"{CHECK}\ndef work():{body}\ncheck(work)")


def test_the_check_can_fail(rig):
    with pytest.raises(BoardError, match="MemoryError"):
        check(rig, " return [len(made)] * 9")


@pytest.mark.parametrize(
    ("part", "link"), [row[1:] for row in combinations(I2C_PARTS + CHAIN_PARTS, ["rp2040"])]
)
def test_a_driver(rig):
    rig.driver(chips=2, brightness=0.5)
    if (rig.target.name, rig.part, rig.link) == ("circuitpython", "TLC59482", "SPILink"):
        rig.run("leds.auto_write = False")  # its show() has to rebuild the bus
        check(rig, " leds[0] = leds[1]; leds.fill(1); leds.load(frame)")
    else:
        check(rig, STORE_READ_FILL_SHOW)


def test_scaled_dimming(rig):
    rig.driver(group_dimming=False, brightness=0.5)
    check(rig, STORE_READ_FILL_SHOW)


@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize("link", ["PIOLink", "SharedSPILink", "BitBangLink"])
def test_without_auto_refresh(rig):
    rig.driver(auto_refresh=False)
    check(rig, STORE_READ_FILL_SHOW)


@pytest.mark.parametrize("group", ["Bank", "Broadcast"])
def test_a_group(rig, group):
    rig.bench.add("TLC59116", scl=7, sda=6, address=0x61)
    rig.driver()
    rig.run(f"leds = tlc59.{group}(leds, keep(tlc59.TLC59116(bus, 0x61)))")
    check(rig, STORE_READ_FILL_SHOW)


@pytest.mark.parametrize(("part", "link"), [("TLC59116", None), *product(CHAIN_PARTS, ["PIOLink"])])
def test_a_pixel_from_an_int_or_an_existing_tuple(rig):
    rig.driver()
    rig.run("pixels = tlc59.Pixels(leds, brightness=0.7); colour = (255, 128, 1)")
    check(rig, " pixels[0] = 0xFFFFFF; pixels[-1] = colour; pixels.fill(colour); pixels.fill(0)")
    check(rig, " pixels.load(b'123456', 1)")


@pytest.mark.parametrize(
    ("part", "link"), [("TLC59116", None), *product(CHAIN_PARTS, ["PIOLink", "SharedSPILink"])]
)
def test_a_show_that_has_to_restore(rig):
    """A hard handler's may be the first after a fault."""
    rig.driver(brightness=0.5)
    check(rig, " leds._pending.stale = True; leds.show()")


def test_a_broadcasts_show_that_has_to_restore_while_dimmed_and_blinking(rig):
    rig.bench.add("TLC59116", scl=7, sda=6, address=0x61)
    rig.driver(brightness=0.5)
    rig.run("group = tlc59.Broadcast(leds, keep(tlc59.TLC59116(bus, 0x61))); group.blink(1)")
    check(rig, " leds._pending.stale = group._pending.stale = True; group.fill(9); group.fill(200)")


@pytest.mark.parametrize(("part", "link"), [("TLC59482", "PIOLink")])
def test_the_loop_of_the_example_that_plays_a_file(rig, tmp_path):
    example = (ROOT / "examples/tlc59_play_frames.py").read_text()
    body = example.partition("while True:")[2].partition("\n\n")[0].replace("time.sleep(PAUSE)", "")
    frames, path = bytes(range(30)), "frames.rgb"
    if hasattr(rig.target, "install"):
        rig.target.install({path: frames})
    else:
        path = str(tmp_path / path)
        (tmp_path / "frames.rgb").write_bytes(frames)
    rig.driver()
    rig.run(f"file = open({path!r}, 'rb'); frame = bytearray(15)")
    rig.run("pixels = tlc59.Pixels(leds, gamma=1)")
    check(rig, "\n    for _ in range(3):" + body)
    rig.run("file.close(); leds.show()")
    rig.assert_shows([257 * value for value in frames[15:]] + [0])


@pytest.mark.parametrize("part", ["TLC59281"])
def test_two_chains_that_take_turns_at_the_pins(rig):
    if rig.target.name == "circuitpython":
        pytest.skip("each turn rebuilds the bus there")
    rig.driver()
    rig.run("other = keep(tlc59.TLC59281(tlc59.SPILink(sin=11, sclk=10, lat=5)))")
    check(rig, " leds.show(); other.show()")


@pytest.mark.firmware
def test_importing_from_source_leaves_room_for_a_big_buffer(board):
    board.connect(Bench())
    board.run("from tlc59 import PIOLink, Pixels, TLC59281Matrix", seconds=30)
    board.run("link = PIOLink(sin=3, sclk=2, lat=5)")
    board.run("leds = TLC59281Matrix(link, blank=8, rows=range(15, 23), chips=2)")
    assert board.run("print(len(bytearray(20_000)))").strip() == "20000"
