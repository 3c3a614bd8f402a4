"""tlc59-sim, as a user runs it."""

import os
import re
import shutil
import signal
import struct
import subprocess
import sys

import pytest

from rig import BOARDS, frames_of
from tlc59_sim.emulator import contents
from tlc59_sim.emulator.firmware import Firmware
from tools import ROOT

PANEL = "import time, tlc59\nleds = tlc59.TLC59116(tlc59.open_i2c(scl=7, sda=6))\n"
ONE_CHIP = "--chip", "TLC59116"


def last_frame(result):
    return frames_of(result.stdout)[-1]


def test_a_pipe_gets_plain_labelled_frames(sim):
    result = sim(*ONE_CHIP, code=PANEL + "leds[:4] = 1, 128, 200, 255; time.sleep(1); leds.fill(0)")
    assert result.stdout.splitlines() == [
        "-- 0.10 s",
        "TLC59116 0x60  158#............",
        "-- 1.00 s",
        "TLC59116 0x60  ................",
    ]


def test_what_is_drawn_comes_from_the_chips_and_not_the_driver(sim):
    code = PANEL + "leds.fill(255); leds._chip.device.bus.writeto(0x60, b'\\x14\\x00')"
    assert last_frame(sim(*ONE_CHIP, code=code)) == {"TLC59116 0x60": "...." + "#" * 12}


@pytest.mark.parametrize(
    ("option", "pixel"),
    [("--rgb", "#ff0000"), ("--order=grb", "#00ff00"), ("--order=WRGB", "#ffffff")],
)
def test_outputs_can_be_drawn_as_pixels(sim, option, pixel):
    frame = last_frame(sim(*ONE_CHIP, option, code=PANEL + "leds.force(0, True)"))
    assert frame["TLC59116 0x60"].startswith(pixel + "#000000")


def test_a_terminal_gets_colour_and_ctrl_c_ends_the_script(tmp_path):
    (tmp_path / "s.py").write_text(PANEL + "with leds:\n leds[0] = 255\n time.sleep(1000)")
    ours, its = os.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "tlc59_sim", "s.py", *ONE_CHIP],
        cwd=tmp_path,
        env={"TERM": "xterm-256color", "COLORTERM": "truecolor", "PYTHONUTF8": "1"},
        stdout=its,
    )
    os.close(its)
    with open(ours, encoding="utf-8") as terminal:
        lit = next(line for line in terminal if "●" in line)
        process.send_signal(signal.SIGINT)
        dark = next(line for line in terminal if line.count("○") == 16)
    assert re.search(r"TLC59116 0x60.*\x1b\[38;2;25\d;17\d;\d+m●", lit)
    assert (process.wait(), "●" in dark) == (0, False)


@pytest.mark.slow
@pytest.mark.parametrize("body", ["time.sleep(0.3)", "leds[0] ^= 1", "busy = True"])
def test_seconds_presses_ctrl_c(sim, body):
    code = (
        PANEL
        + f"try:\n leds.show()\n while True: {body}\nexcept KeyboardInterrupt: print('stopped')"
    )
    assert "stopped" in sim(*ONE_CHIP, "--seconds", 0.5, code=code).stdout


def test_a_violation_is_put_in_plain_words_with_its_own_status(sim):
    code = "from machine import Pin\nPin(2, Pin.OUT).on()\nPin(5, Pin.OUT).on()"
    assert sim("--chip", "TLC59281", code=code, status=3).stderr == (
        "protocol violation: TLC59281 x2: LAT rose after 1 of the chain's 32 bits\n"
    )


def test_an_exception_is_shown_from_the_scripts_own_line(sim):
    lines = sim(code=PANEL + "leds[16] = 1", status=1).stderr.splitlines()
    assert lines[1] == '  File "script.py", line 3, in <module>'
    assert lines[-1] == "IndexError: index must be an integer from -16 to 15, not 16"


def test_a_scripts_exit_status_is_kept(sim):
    assert not sim(code="raise SystemExit(7)", status=7).stderr


def test_a_circuitpython_script_gets_blinka(sim):
    code = "import board, busio, tlc59\ntlc59.TLC59108(busio.I2C(board.SCL, board.SDA))[7] = 255"
    assert last_frame(sim(code=code))["TLC59108 0x40"] == ".......#"


@pytest.mark.parametrize("imports", ["import gc, board", "import time; import board"])
def test_any_import_of_board_selects_circuitpython(sim, imports):
    assert "found" in sim(code=imports + "\nboard.GP2; print('found')").stdout


def test_the_wiring_is_that_of_the_file_beside_the_script_or_the_one_named(sim, tmp_path):
    for name, address in (("wiring.py", 0x41), ("other.py", 0x42)):
        chip = dict(part="TLC59108", scl=1, sda=0, address=address, brightness=0.5)
        (tmp_path / name).write_text(f"CHIPS = [{chip}]")
    code = "import wiring; print('at', wiring.CHIPS[0]['address'])"
    for options, address in (((), 0x41), (("--wiring", "other.py"), 0x42)):
        result = sim(*options, code=code)
        assert f"at {address}" in result.stdout
        assert list(last_frame(result)) == [f"TLC59108 {address:#x}"]


@pytest.mark.parametrize("board", BOARDS)
def test_the_repl_draws_after_each_statement_and_outlives_mistakes(sim, board):
    keys = "import tlc59\npins = bench.chips[0].pins\n"
    keys += "leds = tlc59.TLC59116(tlc59.open_i2c(**pins))\nleds[0] = 999\nleds[1] = 255\nleds\n"
    result = sim(*ONE_CHIP, "--board", board, keys=keys)
    assert [frame["TLC59116 0x60"][:3] for frame in frames_of(result.stdout)] == ["...", ".#."]
    assert "TLC59116(address=0x60)" in result.stdout
    assert "not 999" in result.stderr


@pytest.mark.parametrize(
    ("faults", "shown"),
    [
        (["open,channel=1,at=1"], ["####", "#.##"]),
        (["overheat,chip=0x60,channel=2,at=1", "repair,at=1.5"], ["####", "##.#", "####"]),
        (["brown-out,chip=TLC59116,at=1"], ["####", "...."]),
    ],
)
def test_a_fault_strikes_when_it_is_told_to(sim, faults, shown):
    options = [f"--fault={fault}" for fault in faults]
    result = sim(*ONE_CHIP, *options, code=PANEL + "leds.fill(255); time.sleep(2)")
    assert [frame["TLC59116 0x60"][:4] for frame in frames_of(result.stdout)] == shown


def test_a_chip_that_does_not_acknowledge(sim):
    assert "no answer at 0x60" in sim("--fault", "nack,chip=0x60", code=PANEL, status=1).stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("missing.py", "there is no file missing.py"),
        ("--seconds 1", "needs a script"),
        ("--order RGX", "R, G, B"),
        ("--chip TLC5940", "part must be one of"),
        ("--chip TLC59281,address=1", "a TLC59281 takes"),
        ("--chip TLC59116,address=0xC0", "cannot be strapped to 0xc0"),
        ("--fault fire", "a fault must be one of"),
        ("--fault open", "open takes chip, at, channel"),
        ("--fault open,channel=99", "fits none"),
        ("--vcd no/such/folder.vcd", "No such file"),
        ("--firmware some.uf2", "--firmware needs a script"),
        ("s.py --firmware some.uf2 --board esp32", "--board cannot go with --firmware"),
    ],
)
def test_a_mistaken_command_is_explained(sim, options, words):
    assert words in sim(*options.split(), status=2).stderr


def uf2(payload=b"", family=0xE48BFF56, address=0x1000_0000, blocks=1):
    """An image of one block."""
    header = struct.pack("<4s7I", b"UF2\n", 0x9E5D5157, 0x2000, address, 256, 0, blocks, family)
    return (header + payload).ljust(512, b"\0")


# The note by which MicroPython says that its file system is 256 kB, and where.
FILE_SYSTEM = b"\x07\x00MP" + struct.pack("<3I", 0x1000_0000, 0x1010_0000, 0x4_0000)


@pytest.mark.parametrize(
    ("image", "words"),
    [
        (None, "there is no file some.uf2"),
        (b"", "some.uf2 is no UF2 image for an RP2040"),
        (b"<html>" * 512, "is no UF2 image for an RP2040"),
        (uf2(family=0x68ED2B88), "is no UF2 image for an RP2040"),  # a SAMD21's
        (uf2(FILE_SYSTEM, family=0xE48BFF59), "is for an RP2350"),
        (uf2(FILE_SYSTEM, blocks=2) + b"UF2\n", "is cut short"),
        (uf2(), "is neither MicroPython nor CircuitPython"),
        (uf2(FILE_SYSTEM, address=0x2000_0000), "is neither MicroPython nor CircuitPython"),
        (uf2(b"\x00\xbe" + FILE_SYSTEM), "does not boot in the emulator"),  # a breakpoint
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_firmware_is_explained(sim, tmp_path, image, words):
    if image is not None:
        (tmp_path / "some.uf2").write_bytes(image)
    assert words in sim("--firmware", "some.uf2", code="pass", status=2).stderr


def test_the_flash_gets_the_neighbours_that_fit_but_no_second_library(tmp_path):
    wanted = {"main.py": b"pass", "lib/sensor.mpy": b"M", "fonts/big/a.bin": bytes(100_000)}
    too_big = {"photos/a.jpg": bytes(60_000), "photos/b.jpg": bytes(60_000)}
    unwanted = dict.fromkeys((".git/HEAD", "lib/tlc59/__init__.py", "tlc59.mpy"), b"")
    for name, data in (wanted | too_big | unwanted | {"some.uf2": uf2(FILE_SYSTEM)}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    firmware = Firmware(tmp_path / "some.uf2")
    assert contents.neighbours(tmp_path / "main.py", firmware, {}) == (wanted, ["photos"])


def test_a_library_beside_the_script_need_not_have_the_reader_of_wiring_py(sim, tmp_path):
    (tmp_path / "wiring.py").write_text("CHIPS = [dict(part='TLC59108', scl=7, sda=6)]")
    shutil.copytree(ROOT / "lib/tlc59", tmp_path / "tlc59")
    (tmp_path / "tlc59/wiring.py").write_text("raise ImportError")  # as in an earlier release
    code = "from tlc59 import TLC59108, open_i2c\nTLC59108(open_i2c(scl=7, sda=6))[7] = 255"
    assert last_frame(sim(code=code)) == {"TLC59108 0x40": ".......#"}
