"""On real firmware, the drivers take only what they were given."""

import pytest

from rig import LINKS, light_of, pattern
from tools.emulator import BoardError

pytestmark = pytest.mark.firmware

PINS = """
if sys.implementation.name == "micropython":
    from machine import PWM, Pin as native
    def pwm(gpio, hertz):
        return keep(PWM(native(gpio), freq=hertz, duty_u16=0x4000))
else:
    import microcontroller, pwmio
    def native(gpio):
        return getattr(microcontroller.pin, "GPIO%d" % gpio)
    def pwm(gpio, hertz):
        return keep(pwmio.PWMOut(native(gpio), frequency=hertz, duty_cycle=0x4000))
"""
LOCKED = """
import micropython
def locked(work):
    micropython.heap_lock()
    try:
        work()
    finally:
        micropython.heap_unlock()
"""


@pytest.fixture
def part():
    return "TLC59281"


@pytest.fixture
def micropython(rig):
    if rig.target.name != "micropython":
        pytest.skip("it is about MicroPython's static peripherals, or its hard handlers")
    rig.run(LOCKED)


def watch(rig, gpio):
    """A wire that the emulator is to play, though no chip is on it. Ask before connecting."""
    return rig.bench._circuit.wires[gpio]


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


@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize("link", LINKS)
def test_a_hard_handler_can_send_command_wait_and_retune(rig, micropython):
    rig.driver(chips=2, baudrate=10_000 if rig.link == "PIOLink" else None)
    rig.run("""
import machine, time
words, done = bytearray(b"\\x89\\x50\\x8a\\xa0"), [0]
def handler(_):
    link.retune(); link.send(); link.wait(); link.command(15); link.command(10, words)
    done[0] = 1
state = machine.disable_irq()
try:
    locked(lambda: handler(None))
finally:
    machine.enable_irq(state)
""")
    assert rig.value("done") == [1]
    assert [word & 0xFFF0 for word in rig.model.control] == [0x8AA0, 0x8950]


def test_dimming_spares_a_pwm_on_its_slice(rig):
    wire = watch(rig, 9)
    rig.driver()
    rig.run(PINS + "mine = pwm(9, 2000); leds.fill(1)")
    before = wire.pwm
    for brightness in (0.3, 1, 0.5, 0):
        rig.run(f"leds.brightness = {brightness}")
        assert rig.light[0] == pytest.approx(brightness, abs=0.001)
        assert wire.pwm == before is not None
    rig.run("mine.deinit(); mine = pwm(9, 50)")
    before = wire.pwm
    with pytest.raises(BoardError, match="ValueError.*slice"):
        rig.run("leds.brightness = 0.5")
    assert wire.pwm == before is not None
    rig.run("mine.deinit(); leds.brightness = 0.5")
    assert rig.light[0] == pytest.approx(0.5, abs=0.001)
    assert not wire.pwm
    if rig.target.name == "micropython":
        rig.run("native(9, native.IN)")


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


@pytest.mark.parametrize(("part", "link"), [("TLC59482", "PIOLink")])
def test_restore_sets_gsclk_and_the_state_machine_after_machine_freq(rig, micropython):
    rig.driver(gsclk_frequency=25_000_000)
    rig.run("import machine; was = machine.freq(); machine.freq(200_000_000); leds.restore()")
    try:
        assert rig.model.gsclk_frequency == rig.value("leds.gsclk_frequency") == 25_000_000
        dividers = (0x502000C8 + (n >> 2 << 20) + 24 * (n & 3) for n in range(8))  # SMn_CLKDIV
        assert 10 in [rig.value(f"machine.mem32[{at}] >> 16") for at in dividers]
    finally:
        rig.run("machine.freq(was); leds.restore()")
        rig.bench.violations[:] = [text for text in rig.bench.violations if "GSCLK is" not in text]
