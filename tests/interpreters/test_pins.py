"""On real firmware, pins are taken however they are given."""

import pytest

from rig import pattern
from snippets import PINS
from tools.emulator import BoardError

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
