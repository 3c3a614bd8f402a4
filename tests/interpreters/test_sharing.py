"""On real firmware, our drivers share pins and buses with one another."""

import pytest

from rig import light_of, pattern
from snippets import LOCKED, PINS

pytestmark = pytest.mark.firmware


@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize(
    ("link", "second"), [("PIOLink", "PIOLink"), ("SPILink", "SPILink"), ("PIOLink", "SPILink")]
)
def test_two_chains_share_sin_and_sclk(rig, second):
    model = rig.bench.add("TLC59281", sin=11, sclk=10, lat=5)
    rig.driver(auto_write=False)
    rig.run(f"lamps = keep(tlc59.TLC59281(tlc59.{second}(sin=11, sclk=10, lat=5)))")
    rig.run(f"leds[:] = {pattern(16, 65535)}; lamps[:] = {pattern(16, 1)}")
    rig.run("def both(): lamps.show(); leds.show(); lamps.show()")
    rig.run(LOCKED + "locked(both)" if rig.target.name == "micropython" else "both()")
    rig.assert_shows(pattern(16, 65535))
    assert model.outputs == pattern(16, 1)
    rig.run("lamps.deinit(); leds.fill(9); leds.show()")
    assert rig.light == light_of([9] * 16, 65535)
    assert not any(model.outputs)


@pytest.mark.parametrize("part", ["TLC59116"])
def test_open_i2c_can_be_called_again_and_chips_can_share_reset(rig):
    other = rig.bench.add("TLC59116", scl=7, sda=6, address=0x61, reset=0)
    rig.driver(reset=0)
    rig.run(PINS + "again = tlc59.open_i2c(scl=native(7), sda=6)")
    assert rig.value("again is bus")
    rig.run("keep(tlc59.TLC59116(again, 0x61, reset=native(0))).fill(255); leds.reset()")
    assert other.outputs == light_of([255] * 16, 255)
    rig.run("leds.deinit()")
    assert rig.target.level(0) == 1
