"""A script that does not fit the wiring is told so, with a command that does fit."""

import re
import shlex

import pytest

from rig import frames_of

MICROPYTHON = "from machine import *\nfrom tlc59 import *\nimport time\n"
CIRCUITPYTHON = "import board, busio, pwmio\nfrom digitalio import DigitalInOut as IO\n"
LINK = "SPILink(sin=3, sclk=2, lat=5)"
WALL = "SPILink(sin=11, sclk=10, lat=13)"
BASIC_LAMPS = "from tlc59.basic.tlc59281 import TLC59281 as Lamps\n"
BASIC_WALL = "from tlc59.basic.tlc59482 import TLC59482 as Wall\n"
BY_HAND = """
sin, sclk, lat, blank = Pin(20, Pin.OUT), Pin(21, Pin.OUT), Pin(22, Pin.OUT), Pin(26, Pin.OUT)
for frame in (0, 1, 2, 0xFFFFFFFFFFFF):
    for bit in range(48):
        sin(frame >> bit & 1); sclk(1); sclk(0)
    blank(1); lat(1); lat(0); blank(0)
"""
# A script that lights every LED, its exit status, and the chip that it is found to drive.
CASES = {
    "other pins": (
        "TLC59281(SPILink(sin=19, sclk=18, lat=17), blank=16).fill(1)",
        2,
        "TLC59281,sin=19,sclk=18,lat=17,chips=1,blank=16",
    ),
    "fewer chips": (f"TLC59281({LINK}, blank=8).fill(1)", 3, "chips=1,blank=8\n    It sends to 1"),
    "more chips": (f"TLC59281({LINK}, blank=Pin(8), chips=3).fill(1)", 0, "the chain has 2"),
    "no BLANK": (f"TLC59281({LINK}, chips=2).fill(1)", 2, "Nothing takes BLANK low"),
    "no GSCLK": (f"TLC59482({WALL}, chips=2).fill(65535)", 2, "stays dark.\n    Pass gsclk=14"),
    "another part": (f"TLC59482({LINK}, gsclk=20).fill(65535)", 3, "TLC59482,sin=3,sclk=2,lat=5"),
    "a shared bus": (
        "spi = SPI(0, sck=Pin(18), mosi=Pin(19)); TLC59281(SharedSPILink(spi, lat=17)).fill(1)",
        2,
        "TLC59281,sclk=18,sin=19,lat=17,chips=1,blank=None",
    ),
    "a matrix": (
        "TLC59281Matrix(PIOLink(sin=3, sclk=2, lat=5), blank=8, chips=2, rows=range(15, 17), bits=2"
        ", row_on=1).fill(3)",
        0,
        "rows=15-16,row_on=1",
    ),
    "a decoder": (
        "TLC59281Matrix(PIOLink(sin=3, sclk=2, lat=5), blank=8, chips=2, row_address=(15, 16), "
        "height=3, bits=2).fill(3)",
        0,
        "row_address=15-16,row_on=0,height=3",
    ),
    "another address": (
        "TLC59108(open_i2c(scl=7, sda=6)).fill(255)\n"
        "TLC59116F(open_i2c(scl=7, sda=6), 0x62).fill(255)",
        1,
        "TLC59116F,address=0x62,scl=7,sda=6",
    ),
    "another bus": ("TLC59116(open_i2c(scl=1, sda=0)).fill(255)", 1, "address=0x60,scl=1,sda=0"),
    "one file, I2C": (
        "from tlc59.basic.tlc591xx import TLC59108 as Bar\n"
        "Bar(I2C(0, scl=Pin(1), sda=Pin(0)), 0x41).fill(255)",
        1,
        "TLC59108,address=0x41,scl=1,sda=0",
    ),
    "one file, on/off": (
        BASIC_LAMPS + "spi = SPI(0, sck=Pin(18), mosi=Pin(19))\n"
        "Lamps(spi, lat=Pin(17), blank=Pin(20), chips=3).fill(1)",
        2,
        "TLC59281,sin=19,sclk=18,lat=17,chips=3,blank=20",
    ),
    "one file, fewer chips": (
        BASIC_LAMPS + "Lamps(SPI(0, sck=Pin(2), mosi=Pin(3)), lat=Pin(5), blank=Pin(8)).fill(1)",
        3,
        "TLC59281,sin=3,sclk=2,lat=5,chips=1,blank=8",
    ),
    "one file, greyscale": (
        BASIC_WALL + "PWM(Pin(22), freq=5_000_000, duty_u16=32768)\n"
        "Wall(sin=Pin(19), sclk=Pin(18), lat=Pin(17), chips=3).fill(65535)",
        2,
        "TLC59482,sin=19,sclk=18,lat=17,chips=3,gsclk=22",
    ),
    "one file, no GSCLK": (
        BASIC_WALL + "Wall(sin=Pin(11), sclk=Pin(10), lat=Pin(13), chips=2).fill(65535)",
        2,
        "sent light, but has no GSCLK, so it stays dark.\n    Start a PWM on GPIO 14",
    ),
    "by hand": (BY_HAND, 2, "TLC59281,sin=20,sclk=21,lat=22,chips=3,blank="),
    "CircuitPython, one file": (
        CIRCUITPYTHON + BASIC_LAMPS + "spi = busio.SPI(board.GP18, board.GP19)\n"
        "Lamps(spi, lat=IO(board.GP17), blank=IO(board.GP20)).fill(1)",
        2,
        "TLC59281,sin=19,sclk=18,lat=17,chips=1,blank=20",
    ),
    "CircuitPython, a shared bus": (
        CIRCUITPYTHON + "from tlc59 import *\nspi = busio.SPI(board.GP18, board.GP19)\n"
        "TLC59281(SharedSPILink(spi, lat=board.GP17), blank=IO(board.GP20)).fill(1)",
        2,
        "TLC59281,sclk=18,sin=19,lat=17,chips=1,blank=20",
    ),
    "CircuitPython, another bus": (
        CIRCUITPYTHON + "from tlc59 import *\nbus = busio.I2C(board.GP1, board.GP0)\n"
        "TLC59116(bus).fill(255); TLC59108(bus).fill(255)",
        1,
        "driven: an I2C bus with nothing on it, scl=1,sda=0\n  wired",
    ),
}


def script(code):
    return code if code.startswith(CIRCUITPYTHON) else MICROPYTHON + code + "\ntime.sleep(0.05)"


@pytest.mark.parametrize("name", CASES)
def test_the_command_that_it_gives_lights_every_led(sim, name):
    code, status, driven = CASES[name]
    told = sim(code=script(code), status=status).stderr
    assert driven in told and "  wired:  TLC59" in told
    (command,) = re.findall("To match the script: tlc59-sim (.*)", told)
    result = sim(*shlex.split(command))
    assert not result.stderr
    assert set("".join(frames_of(result.stdout)[-1].values())) == {"#"}


TWO_CHAINS = """
spi = SPI(0, sck=Pin(2), mosi=Pin(3))
near, far = Lamps(spi, lat=Pin(5), blank=Pin(8), chips=2), Lamps(spi, lat=Pin(9), chips=1)
for n in range(16):
    near[n] = far[n] = 1
"""
OWN_GSCLK = f"""{BASIC_WALL}PWM(Pin(14), freq=10**6, duty_u16=32768)
Wall(sin=Pin(11), sclk=Pin(10), lat=Pin(13), chips=2).fill(9)"""
OTHER_DEVICES = """
spi, select = SPI(0, sck=Pin(18), mosi=Pin(19)), Pin(17, Pin.OUT, value=1)
bus = I2C(1, scl=Pin(7), sda=Pin(6))
for address in range(8, 120):
    select(0); spi.write(bytes([0, 1, 0, address])); select(1)
    try:
        bus.writeto(address, b"")
    except OSError:
        pass
scan(bus)
"""


@pytest.mark.parametrize(
    ("code", "options"),
    [
        (OTHER_DEVICES, ""),
        (BASIC_LAMPS + TWO_CHAINS, "--chip TLC59281 --chip TLC59281,lat=9,chips=1,blank=None"),
        (f"TLC59482({WALL}, chips=2).fill(0)", ""),
        (OWN_GSCLK, ""),
        (f"Pin(8, Pin.OUT, value=0); TLC59281({LINK}, chips=2).fill(1)", ""),
        ("TLC59116.reset_bus(open_i2c(scl=7, sda=6))", ""),
    ],
    ids=["other devices", "one SCLK", "no light", "own GSCLK", "own BLANK", "software reset"],
)
def test_a_script_that_fits_is_told_nothing(sim, code, options):
    assert not sim(*options.split(), code=script(code)).stderr


def test_a_script_that_never_ends_is_told_while_it_runs_and_only_once(sim):
    code = CASES["other pins"][0] + "\ntime.sleep(3); raise SystemExit('later')"
    told = sim(code=script(code), status=1).stderr
    assert told.count("driven:") == 1 and told.endswith("later\n")


def test_counting_chips_with_no_sout_wired(sim):
    code = script("print('found', count_chips(BitBangLink(sin=3, sclk=2, lat=5, sout=4)))")
    told = sim("--seconds", 9, code=code, status=1).stderr
    (command,) = re.findall("To match the script: tlc59-sim (script.py --seconds 9 .*)", told)
    result = sim(*shlex.split(command))
    assert "found 2" in result.stdout and not result.stderr


def test_the_repl_is_told_too(sim):
    keys = MICROPYTHON + CASES["other pins"][0] + "\n1\n"
    assert sim(keys=keys).stderr.count("To match the script: tlc59-sim --chip TLC59281,") == 1


def test_a_byte_order_mark_that_a_board_would_refuse_is_named(sim, tmp_path):
    (tmp_path / "wiring.py").write_bytes(b"\xef\xbb\xbfCHIPS = []")
    assert not sim(code="from tlc59.wiring import read; read()").stderr
    assert "wiring.py starts with a byte-order mark" in sim(code="import wiring").stderr


def test_aux_sclk_is_not_taken_for_another_chains_lat(sim):
    code = """
from machine import PWM, SPI, Pin
from tlc59482 import TLC59482
gsclk = PWM(Pin(14), freq=5_000_000, duty_u16=32768)
spi = SPI(1, sck=Pin(10), mosi=Pin(11), miso=Pin(12))
leds = TLC59482(spi=spi, lat=Pin(13), aux_sclk=Pin(9))
leds[0] = 65535
leds.brightness = 0.5
"""
    assert "differ" not in sim("--chip", "TLC59482,chips=1,aux_sclk=9", code=code).stderr
