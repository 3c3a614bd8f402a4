"""`tlc59-sim --firmware`, as a user runs it. Each run boots a board, so there are few."""

import re
from pathlib import Path

import pytest

from rig import frames_of
from tlc59_sim.emulator.firmware import Firmware

pytestmark = pytest.mark.firmware

LAMP = """
import time, tlc59, wiring
from helpers import levels
from tlc591xx import TLC59116
print("on", __name__, open("data/name.txt").read())
chip = wiring.CHIPS[0]
leds = TLC59116(tlc59.open_i2c(scl=chip["scl"], sda=chip["sda"]))
leds[0] = levels.FULL
try:
    time.sleep(1000)
finally:
    print("stopped")
"""
TIMER = """
from machine import ADC, Pin, Timer
def tick(_):
    print("read", ADC(26).read_u16())
    raise ValueError
timer = Timer(mode=Timer.ONE_SHOT, period=300, callback=tick)
"""


@pytest.fixture
def firmware(pytestconfig):
    found = Firmware(Path(pytestconfig.getoption("firmware")))
    if found.chip != "RP2040":
        pytest.skip("the option takes only an RP2040's image")
    return found


@pytest.fixture
def run(sim, firmware, pytestconfig, tmp_path):
    """Runs the first of `files`."""

    def run(files, *options, status=0):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        image = Path(pytestconfig.getoption("firmware")).absolute()
        return sim(next(iter(files)), "--firmware", image, *options, status=status)

    return run


@pytest.fixture
def micropython(firmware):
    if firmware.runtime != "micropython":
        pytest.skip("it needs MicroPython's machine")


def test_a_program_lights_the_chips_until_its_time_is_up(run):
    files = {"lamp.py": LAMP, "lib/helpers/levels.py": "FULL = 255", "data/name.txt": "é"}
    result = run(files, "--chip", "TLC59116,scl=1,sda=0", "--rgb", "--trace", "--seconds", 3)
    assert "on __main__ é\n" in result.stdout and "stopped\n" in result.stdout
    assert "PWM0=255" in result.stdout
    assert frames_of(result.stdout)[-1]["TLC59116 0x60"].startswith("#fe0000#000000")
    assert "booting" in result.stderr and "Traceback" not in result.stderr
    used = re.search(r"([\d,]+) bytes of heap are in use", result.stderr)[1]
    assert 10_000 < int(used.replace(",", "")) < 100_000


def test_boot_py_runs_first_and_the_firmware_refuses_what_cpython_has(run):
    files = {"main.py": "print('sys' in dir())\nimport os\nos.environ", "boot.py": "print('boot')"}
    result = run(files, status=1)
    assert result.stdout.startswith("boot\nFalse\n")
    assert 'last):\n  File "main.py", line 3, in <module>\nAttributeError' in result.stderr


def test_a_timer_outlives_its_script_and_its_exception_counts(run, micropython):
    result = run({"timer.py": TIMER}, "--adc", "26=1", status=1)
    assert "read 65535\n" in result.stdout and "ValueError" in result.stdout


@pytest.mark.parametrize(
    ("code", "status", "words"),
    [
        ("raise SystemExit(7)", 7, "bytes of heap"),
        ("Pin(2, Pin.OUT, value=0).on(); Pin(5, Pin.OUT).on()", 3, "violation: TLC59281 x2: LAT"),
        ("reset()", 1, "it reset itself"),
    ],
)
def test_the_exit_status_says_how_it_ended(run, micropython, code, status, words):
    assert words in run({"end.py": "from machine import *\n" + code}, status=status).stderr
