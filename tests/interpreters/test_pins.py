"""On real firmware, pins are taken however they are given."""

import subprocess

import pytest

from rig import pattern
from snippets import PINS
from tools import ROOT
from tools.emulator import BoardError
from unix_port import find

pytestmark = pytest.mark.firmware


@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_pin_is_known_as_a_number_an_object_or_a_stand_in(rig):
    rig.wire()
    rig.connect()
    rig.run(PINS)
    with pytest.raises(BoardError, match="two signals"):
        rig.run("tlc59.BitBangLink(sin=11, sclk=10, lat=native(11))")
    with pytest.raises(BoardError, match="TypeError.*it has no"):
        rig.run("tlc59.BitBangLink(sin=11, sclk=10, lat=[])")
    rig.run("""
class Expander:
    def __init__(self, gpio):
        if sys.implementation.name == "micropython":
            self.init, self.value = native(gpio).init, native(gpio).value
        else:
            import digitalio
            self.line = keep(digitalio.DigitalInOut(native(gpio)))
    if sys.implementation.name != "micropython":
        def switch_to_output(self, value): self.line.switch_to_output(value)
        value = property(None, lambda self, level: setattr(self.line, "value", level))
link = tlc59.BitBangLink(sin=Expander(11), sclk=10, lat=Expander(13))
leds = keep(tlc59.TLC59281(link, blank=Expander(8)))
""")
    rig.run(f"leds[:] = {pattern(16, 1)}")
    rig.assert_shows(pattern(16, 1))


@pytest.mark.parametrize("part", ["TLC59281"])
def test_two_blanks_can_share_a_pwm_output_beside_a_stopped_pwm(rig, micropython):
    rig.run("""
from machine import PWM, Pin
PWM(Pin(9), freq=440, duty_u16=0).deinit()
chains = [
    keep(tlc59.TLC59281(tlc59.BitBangLink(sin=3, sclk=2, lat=lat), blank=blank))
    for lat, blank in ((4, 8), (5, 24))
]
for brightness in (0.5, 0.25, 1, 0.75):
    for chain in chains:
        chain.brightness = brightness
""")
    assert rig.value("['alt=PWM' in str(Pin(gpio)) for gpio in (8, 24)]") == [True, True]
    rig.run("""
tlc59.Bank(*chains).deinit()
wall = keep(tlc59.TLC59482(tlc59.BitBangLink(sin=3, sclk=2, lat=4), gsclk=8, gsclk_frequency=10000))
""")
    assert rig.value("wall.gsclk_frequency") == pytest.approx(10_000, rel=0.01)
    rig.run("wall.deinit(); Pin(9, Pin.IN)")


def test_the_i2c_lock_is_waited_for_only_so_long(rig):
    if rig.target.name != "circuitpython":
        pytest.skip("MicroPython's buses have no lock")
    rig.driver()
    with pytest.raises(BoardError, match="OSError.*16"):
        rig.run("bus.try_lock(); leds[0] = 255")
    rig.run("bus.unlock(); leds.restore()")
    rig.assert_shows([255] + [0] * 15)


OWN_BUS = """
import sys
sys.path.insert(0, sys.argv[1])
from tlc59 import TLC59116
class Bus:
    def writeto(self, address, data):
        self.last = bytes(data)
bus = Bus()
TLC59116(bus)[3] = 9
print(list(bus.last))
"""


def test_a_bus_of_the_users_own_works_where_there_are_no_pins(tmp_path):
    (tmp_path / "own.py").write_text(OWN_BUS)
    printed = subprocess.check_output([find(), tmp_path / "own.py", ROOT / "lib"], text=True)
    assert printed.strip() == "[5, 9]"
