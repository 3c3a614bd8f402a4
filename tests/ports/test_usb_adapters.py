"""Blinka's real back ends for USB adapters, over mock USB devices.

Blinka settles on a board once, so each runs in a process of its own.
"""

import os
import subprocess
import sys

import pytest

HID = """
import sys, types
class Device:
    def open(self, *_): pass
    def close(self): pass
    def write(self, report):
        self.report = bytes(report[1:])
        reports.append(self.report)
        return len(report)
    def read(self, *_): return ([self.report[0], status(self.report[0])] + [0] * 62)
reports = []
hid = sys.modules["hid"] = types.ModuleType("hid")
hid.device = Device
"""
MCP2221 = (
    dict(BLINKA_MCP2221="1", BLINKA_MCP2221_RESET_DELAY="-1"),
    HID
    + """
hid.enumerate = lambda *_: [dict(vendor_id=0x04D8, product_id=0x00DD)]
status = lambda command: 0
def state_of(gp):
    '''Whether a pin is an output, and its level, from the Set GPIO Output Values reports.'''
    output = level = None
    for report in reports:
        if report[0] == 0x50:
            alter_level, value, alter_direction, direction = report[2 + 4 * gp : 6 + 4 * gp]
            level = value if alter_level else level
            output = not direction if alter_direction else output
    return output, level
""",
)
U2IF = (
    dict(BLINKA_FORCEBOARD="PICO_U2IF", BLINKA_FORCECHIP="RP2040_U2IF"),
    HID
    + """
hid.enumerate = lambda *_: []
status = lambda command: 1 if command in (0x10, 0x80, 0x90) else 2  # only setting up succeeds
""",
)
FT232H = (
    dict(BLINKA_FORCEBOARD="FTDI_FT232H", BLINKA_FORCECHIP="FT232H"),
    """
import pyftdi.ftdi, pyftdi.i2c, pyftdi.spi
class Ftdi(pyftdi.ftdi.Ftdi):
    '''It plays the MPSSE commands that set and read pins, and that write bytes.'''
    has_wide_port = is_H_series = True
    fifo_sizes, frequency_max, port_width, mpsse_bit_delay = (1024, 1024), 30e6, 16, 5e-7
    device_version = 0x900
    low = high = outputs = 0
    is_connected = False
    def __init__(self): self.answer = b""
    def open_mpsse_from_url(self, url, direction=0, initial=0, frequency=6e6, **_):
        self.is_connected = True
        Ftdi.high, Ftdi.outputs = initial >> 8, direction >> 8
        return frequency
    def set_frequency(self, frequency): return frequency
    def ignore(self, *_): pass
    enable_adaptive_clock = enable_3phase_clock = enable_drivezero_mode = validate_mpsse = ignore
    purge_buffers = purge_rx_buffer = set_latency_timer = ignore
    def write_data(self, data):
        data = bytes(data)
        while data:
            command, size = data[0], 1
            if command == self.SET_BITS_HIGH:
                if data[1] & data[2] & ~(Ftdi.high & Ftdi.outputs) & 1:
                    events.append("C0 rises")
                Ftdi.high, Ftdi.outputs, size = data[1], data[2], 3
            elif command == self.SET_BITS_LOW:
                Ftdi.low, size = data[1], 3
            elif command in (self.GET_BITS_LOW, self.GET_BITS_HIGH):
                self.answer += bytes([Ftdi.low if command == self.GET_BITS_LOW else Ftdi.high])
            elif command == self.WRITE_BYTES_NVE_MSB:
                size = 4 + data[1] + 256 * data[2]
                events.append(data[3:size])
            data = data[size:]
    def read_data_bytes(self, count, *_, **__):
        answer, self.answer = self.answer[:count], self.answer[count:]
        return bytearray(answer)
events = []
pyftdi.spi.Ftdi = pyftdi.i2c.Ftdi = Ftdi
""",
)
CASES = {
    "an MCP2221 drives RESET high": (
        MCP2221,
        """
TLC59116(open_i2c(scl=board.SCL, sda=board.SDA), reset=board.G3)
assert state_of(3) == (True, 1)
""",
    ),
    "an MCP2221 drives BLANK, and says that it cannot dim": (
        MCP2221,
        """
lamps = TLC59281(BitBangLink(sin=board.G0, sclk=board.G1, lat=board.G2), blank=board.G3)
assert state_of(3) == (True, 0)
with raises(ValueError, match="PWM"):
    lamps.brightness = 0.5
assert (lamps.brightness, state_of(3)) == (1, (True, 0))
lamps.blanked = True
assert state_of(3) == (True, 1)
""",
    ),
    "a U2IF's NACK is an OSError": (
        U2IF,
        """
bus = open_i2c(scl=board.SCL, sda=board.SDA)
assert scan(bus) == {}
with raises(OSError, match="0x60"):
    TLC59116(bus)
assert bus.try_lock()
""",
    ),
    "an FT232H pulses LAT after the frame, and a second link leaves the first's pins driven": (
        FT232H,
        """
lamps = TLC59281(SPILink(sin=board.MOSI, sclk=board.SCK, lat=board.C0), blank=board.C1)
for other in (False, True):
    if other:
        TLC59281(SPILink(sin=board.MOSI, sclk=board.SCK, lat=board.C2))
    events.clear()
    lamps[0] = 1
    assert events == [b"\\0\\1", "C0 rises"], events
    assert (Ftdi.outputs & 3, Ftdi.high & 3) == (3, 0)
""",
    ),
    "an FT232H cannot lend SCK for a TLC59482, but can share it": (
        FT232H,
        """
with raises(ValueError, match="SharedSPILink with aux_sclk"):
    TLC59482(SPILink(sin=board.MOSI, sclk=board.SCK, lat=board.C0))
wall = TLC59482(SharedSPILink(board.SPI(), lat=board.C0, aux_sclk=board.C1))
events.clear()
wall[15] = 0x1234
assert events[:2] == [b"\\x12\\x34", "C0 rises"] and events.count("C0 rises") == 17, events
""",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_an_adapter(case):
    (environment, mock), program = CASES[case]
    code = mock + "import board\nfrom pytest import raises\nfrom tlc59 import *\n" + program
    command = [sys.executable, "-c", code]
    result = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert not result.returncode, result.stderr
