"""--trace and --vcd."""

import shutil
import subprocess

import pytest

from rig import BOARDS

SCRIPT = """
import tlc59, wiring
_, panel, lamps, wall = ({k: v for k, v in chip.items() if k != "part"} for chip in wiring.CHIPS)

def link(pins):
    return tlc59.SPILink(**{name: pins.pop(name) for name in ("sin", "sclk", "lat")})

panel = tlc59.TLC59116(tlc59.open_i2c(scl=panel["scl"], sda=panel["sda"]))
panel.blink(1, 0.25)
panel[3:5] = 0xA7, 0x15
panel.read_register(5)
lamps = tlc59.TLC59281(link(lamps), **lamps, auto_write=False)
lamps[0] = lamps[30] = 1
lamps.show()
wall = tlc59.TLC59482(link(wall), **wall, brightness=0.5)
wall[17] = 0x1234
"""


def test_the_trace_speaks_the_datasheets_words(sim):
    trace = sim("--trace", code=SCRIPT).stdout
    for words in (
        "TLC59116 0x60: MODE2=0x20 (DMBLNK)",
        "GRPPWM=64 GRPFREQ=23",
        "TLC59116 0x60: PWM3=167 PWM4=21\n",
        "TLC59281 x2: LAT: on/off data 0x0001 0x4000",
        "TLC59482 x2: WRTFC: chip 1 BC=32 XRFRESH=0",
        "TLC59482 x2: WRTGS: OUT1 = 0 4660",
        "TLC59482 x2: LATGS",
    ):
        assert words in trace


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
@pytest.mark.parametrize("board", BOARDS)
def test_sigroks_decoders_read_back_the_bytes_sent(sim, tmp_path, board):
    sim("--vcd", "wires.vcd", "--board", board, code=SCRIPT)

    def decode(decoder, annotations):
        command = f"sigrok-cli -I vcd:compress=10000 -i wires.vcd -P {decoder} -A {annotations}"
        lines = subprocess.check_output(command.split(), cwd=tmp_path, text=True).splitlines()
        return [line.split(": ", 1)[1] for line in lines]

    scl, sda, sclk, sin, lat = (22, 21, 18, 23, 33) if board == "esp32" else (7, 6, 2, 3, 5)
    spi = decode(f"spi:clk=sclk_{sclk}:mosi=sin_{sin}:cs=lat_{lat}", "spi=mosi-data")
    first = ["00"] * 4 * (board == "circuitpython")  # before Blinka's low moment on BLANK
    assert spi == first + ["00", "00", "00", "00", "40", "00", "00", "01"]
    i2c = decode(f"i2c:scl=scl_{scl}:sda=sda_{sda}", "i2c=address-write:data-write:data-read")
    assert [text for text in i2c if text != "Write"][-7:] == [
        "Address write: 60",
        "Data write: 85",
        "Data write: A7",
        "Data write: 15",
        "Address write: 60",
        "Data write: 05",
        "Data read: A7",
    ]
