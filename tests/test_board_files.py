"""wiring.py, boot.py and main.py, unmodified, on each board."""

import runpy
import sys

import pytest

from rig import BOARDS, LINKS, frames_of
from tlc59_sim import wiring
from tools import ROOT

each_board = pytest.mark.parametrize("tlc59_board", BOARDS)
MAIN = ROOT / "main.py"
ESP32_UNSAFE = {0, 1, 2, 3, 5, *range(6, 13), 15, 16, 17, 19, *range(34, 40)}


def assert_a_show_that_ends_dark(output, chips):
    frames = frames_of(output)
    assert len(frames[-1]) == chips
    for label, leds in frames[-1].items():
        assert len({frame[label] for frame in frames}) > 5, label
        assert set(leds) == {"."}, label


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize("ctrl_c", [(), ("--seconds", 1.234)])
def test_main_plays_on_all_four_and_leaves_them_dark(sim, board, ctrl_c):
    result = sim(MAIN, "--board", board, *ctrl_c)
    assert_a_show_that_ends_dark(result.stdout, 4)
    assert not result.stderr


@pytest.mark.parametrize("board", BOARDS)
def test_main_skips_an_absent_chip(sim, board):
    output = sim(MAIN, "--board", board, "--fault", "nack,chip=0x40", "--seconds", 1).stdout
    assert "Skipping the TLC59108: " in output
    assert "no answer at 0x40" in output
    assert len({frame["TLC59116 0x60"] for frame in frames_of(output)}) > 5


@pytest.mark.parametrize("link", sorted(set(LINKS) - {"SharedSPILink"}))
def test_main_follows_an_edited_wiring(sim, tmp_path, link):
    chain = dict(part="TLC59482", link=link, sin=19, sclk=18, lat=17, gsclk=0, brightness=0.9)
    (tmp_path / "mine.py").write_text(f"CHIPS = [{chain}]")
    assert_a_show_that_ends_dark(sim(MAIN, "--wiring", "mine.py", "--seconds", 1).stdout, 1)


@each_board
def test_boot_holds_blank_high_and_lat_low(bench, monkeypatch):
    chips = wiring.read(ROOT / "wiring.py")
    monkeypatch.setitem(sys.modules, "wiring", None)
    wiring.offer(chips)
    runpy.run_path(ROOT / "boot.py")
    driven = {gpio: wire.level for gpio, wire in bench._circuit.wires.items() if wire.driven}
    assert driven == {chips[2]["blank"]: 1, chips[2]["lat"]: 0, chips[3]["lat"]: 0}


@each_board
def test_the_simulators_default_wiring_is_wiring_pys(bench):
    assert wiring.read(ROOT / "wiring.py") == wiring.defaults(bench.board)


@pytest.mark.parametrize(
    ("mcu", "unsafe", "parts"),
    [
        ("RP2350", {23, 24, 25, 29}, 4),  # the radio of a Pico W
        ("ESP32", ESP32_UNSAFE, 4),
        ("ESP32-D0WD-V3", ESP32_UNSAFE, 4),
        ("ESP32-S2FN4R2", {0, 13, 19, 20, *range(22, 33), 43, 44, 45, 46}, 4),
        ("ESP32S3", {0, 3, 13, 19, 20, *range(22, 38), 43, 44, 45, 46}, 4),
        ("ESP32-C3FN4", {2, 8, 9, *range(11, 22)}, 3),
        ("STM32F405", set(), 0),
    ],
)
def test_the_default_pins_are_safe_on_the_board_they_find(monkeypatch, mcu, unsafe, parts):
    monkeypatch.setattr(sys.implementation, "_machine", "Board with " + mcu, raising=False)
    chips = wiring.read(ROOT / "wiring.py")
    others = ("part", "address", "chips")
    signals = {item for chip in chips for item in chip.items() if item[0] not in others}
    gpios = {gpio for _, gpio in signals}
    assert (len(chips), len(gpios), gpios & unsafe) == (parts, len(signals), set())


@pytest.mark.parametrize("lat", [19, 33])
@pytest.mark.parametrize("chips", [(), ("--chip", "TLC59281")])
def test_with_no_wiring_py_an_esp32s_lat_is_on_either_pin(sim, lat, chips):
    code = f"""
from tlc59 import TLC59281, SPILink
TLC59281(SPILink(sin=23, sclk=18, lat={lat}), blank=4, chips=2).fill(1)
"""
    frames = frames_of(sim("--board", "esp32", *chips, code=code).stdout)
    assert frames[-1]["TLC59281 x2"] == "#" * 32
