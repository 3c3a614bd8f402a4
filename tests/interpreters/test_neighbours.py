"""On real firmware, the drivers take only what they were given."""

import pytest

from neighbours import Watch
from snippets import PINS
from tools.emulator import BoardError

pytestmark = pytest.mark.firmware


@pytest.fixture
def part():
    return "TLC59281"


def test_dimming_spares_a_pwm_on_its_slice(rig):
    wire = rig.bench._circuit.wires[9]  # asked for before connecting, so that the emulator plays it
    rig.driver()
    rig.run(PINS + "mine = pwm(9, 2000); leds.fill(1)")
    watch = Watch(rig.bench, [9])
    assert wire.pwm
    for brightness in (0.3, 1, 0.5, 0):
        rig.run(f"leds.brightness = {brightness}")
        assert rig.light[0] == pytest.approx(brightness, abs=0.001)
        watch.check("dimming")
    rig.run("mine.deinit(); mine = pwm(9, 50)")
    watch = Watch(rig.bench, [9])
    assert wire.pwm
    with pytest.raises(BoardError, match="ValueError.*slice"):
        rig.run("leds.brightness = 0.5")
    watch.check("dimming")
    rig.run("mine.deinit(); leds.brightness = 0.5")
    assert rig.light[0] == pytest.approx(0.5, abs=0.001)
    assert not wire.pwm
    if rig.target.name == "micropython":
        rig.run("native(9, native.IN)")


def test_open_i2c_neither_moves_nor_hurries_the_programs_bus(rig, micropython):
    rig.run(PINS + "from machine import I2C; mine = I2C(0, scl=5, sda=4, freq=100_000)")
    before = rig.value("str(mine)")
    assert rig.value("type(tlc59.open_i2c(scl=17, sda=16)).__name__") == "SoftI2C"
    assert rig.value("tlc59.open_i2c(scl=5, sda=4) is mine")
    assert rig.value("str(mine)") == before
    rig.run("for gpio in (4, 5): native(gpio, native.IN)")  # I2C(0) is free, but not its pins
    assert rig.value("type(tlc59.open_i2c(scl=17, sda=16)).__name__") == "SoftI2C"
    rig.run("for gpio in (4, 5, 16, 17): native(gpio, native.IN)")


def test_spilink_spares_the_programs_spi_and_the_default_miso(rig, micropython):
    rig.run(PINS + "from machine import SPI; mine = SPI(1, 1_000_000, sck=26, mosi=27, miso=28)")
    before = rig.value("str(mine)")
    rig.driver()
    rig.run("leds.fill(1)")
    rig.assert_shows([1] * 16)
    assert rig.value("str(mine)") == before
    rig.run("leds.deinit(); native(28, native.OUT, value=1); native(26, native.IN)")
    rig.driver()
    rig.run("leds.fill(1)")
    rig.assert_shows([1] * 16)
    assert "alt=SPI" in rig.value("str(native(10))")
    assert rig.target.level(28) == 1
    rig.run("for gpio in (27, 28): native(gpio, native.IN)")
