"""Each chip and link on a real interpreter, judged by what the LEDs show."""

import pytest

from rig import CHAIN_PARTS, F_PARTS, I2C_PARTS, LINKS, combinations, pattern
from tools.emulator import BoardError

each = pytest.mark.parametrize(
    ("part", "link"), [row[1:] for row in combinations(I2C_PARTS + CHAIN_PARTS, ["rp2040"])]
)
each_link = pytest.mark.parametrize("link", LINKS)
each_part = pytest.mark.parametrize("part", I2C_PARTS + CHAIN_PARTS)


@each
def test_levels_brightness_restore_and_deinit(rig):
    rig.driver(chips=3)
    assert not any(rig.model.peak())
    count, top = rig.value("(len(leds), leds.max_level)")
    levels = pattern(count, top)
    rig.run(f"leds[:] = {levels}")
    rig.assert_shows(levels)
    rig.run("leds[-1] = 1; leds[5:0:-2] = (0, 1, True)")
    levels[-1], levels[5:0:-2] = 1, (0, 1, 1)
    assert rig.value("list(leds)") == levels
    rig.assert_shows(levels)

    full = rig.light
    for brightness in (0.5, 0, 0.25):
        rig.run(f"leds.brightness = {brightness}")
        assert rig.light == pytest.approx([light * brightness for light in full], rel=0.02)
    rig.model.brown_out()
    rig.run("leds.restore(); leds.brightness = 1")
    rig.assert_shows(levels)

    rig.run("leds.fill(leds.max_level)")
    rig.assert_shows([top] * count)
    rig.run("leds.deinit()")
    rig.assert_dark()


@each_part
def test_bad_input_changes_nothing_though_buffers_wrap_silently_here(rig):
    rig.driver()
    for statement, error in {
        "leds[0] = leds.max_level + 1": "ValueError: level must be an integer from 0",
        "leds[0] = -1": "ValueError: level",
        "leds[0] = 1 << 32": "ValueError: level",
        "leds[0] = 1.0": "TypeError: level",
        "leds[len(leds)] = 1": "IndexError: index must be an integer from",
        "leds[-1 - len(leds)]": "IndexError: index must be an integer from",
        "leds[1 << 64]": "IndexError: index",
        "leds[1 << 32] = 1": "IndexError: index must be an integer from",
        "leds['a']": "TypeError: index must be an integer",
        "leds[:2] = 1, 65536": "ValueError: level",
        "leds[:2] = 1, -1": "ValueError: level",
        "leds[:2] = 1, 1.0": "TypeError: level",
        "leds[:2] = [1]": "ValueError: the slice takes 2 values, not 1",
        "leds.brightness = 2": "ValueError: brightness must be a number from 0 to 1.0, not 2",
    }.items():
        with pytest.raises(BoardError, match=error):
            rig.run(statement)
    rig.run("leds.show()")
    assert not any(rig.value("leds[:]"))
    assert not any(rig.model.peak())


@pytest.mark.parametrize("part", F_PARTS)
def test_open_drain_parts(rig):
    rig.driver()
    rig.run("leds.fill(100)")
    rig.assert_shows([100] * len(rig.model))
    with pytest.raises(BoardError, match="open-drain"):
        rig.run("leds.check_outputs()")


@pytest.mark.parametrize("part", I2C_PARTS)
def test_the_i2c_parts_features(rig):
    rig.wire(rext=470)
    rig.driver(rext=470, reset=0)
    rig.model.open_led(3)
    rig.run("leds[0] = 255; leds.force(1, True); leds.current_ma = 20")
    assert rig.value("leds.check_outputs()") == [3]
    assert 18 < rig.model.current_ma == pytest.approx(rig.value("leds.current_ma"))
    lit = rig.light
    rig.run("leds.sleep()")
    rig.assert_dark()
    rig.run("leds.wake(); leds.blink(10.73, 1.0); leds.stop_blink(); leds.reset()")
    assert rig.light == lit
    rig.run("leds.reset_bus(bus)")
    assert "MODE1" in rig.value("leds.verify()")
    rig.run("leds.restore()")
    assert (rig.value("leds.verify()"), rig.light) == ([], lit)
    with pytest.raises(BoardError, match="8-bit form"):
        rig.run(f"type(leds)(bus, {rig.model.address << 1})")


@each_link
@pytest.mark.parametrize("part", ["TLC59482"])
def test_the_tlc59482s_features(rig):
    rig.driver(chips=2, gsclk_frequency=33_000_000, auto_refresh=False)
    assert 30e6 <= rig.model.gsclk_frequency == pytest.approx(rig.value("leds.gsclk_frequency"))
    rig.run("leds.fill(65535); leds.trim(1, 0.5); leds.reset_timing()")
    assert rig.light == pytest.approx([1] * 16 + [32 / 63] * 16)
    assert rig.value("leds.read_control()") == rig.model.control
    rig.model.brown_out(1)
    assert rig.value("leds.verify()") == [1]
    assert rig.value("tlc59.count_chips(link)") == 2
    rig.run("leds.restore(); leds.trim(1, 1); leds.auto_refresh = True; leds.fill(7)")
    rig.assert_shows([7] * 32)


def test_the_adapters(rig):
    other = rig.bench.add("TLC59116", scl=7, sda=6, address=0x61)
    rig.driver()
    rig.run("other = keep(tlc59.TLC59116(bus, 0x61)); tlc59.Broadcast(leds, other).fill(9)")
    assert rig.light == other.outputs != [0] * 16
    rig.run("pixels = tlc59.Pixels(tlc59.Bank(leds, other), order='GRB'); pixels.fill(0)")
    rig.run("pixels[5:6] = [0xFF00FF]; leds.channel(0).duty_cycle = 0x8080")
    rig.assert_shows([128] + [0] * 15)
    assert [bool(light) for light in other.outputs[:3]] == [True, True, False]
    assert rig.value("pixels[5]") == (255, 0, 255)


@pytest.mark.parametrize(("part", "link"), [("TLC59482", "PIOLink")])
def test_two_pio_links_send_at_once_and_later_stores_stay_out(rig):
    lamps = rig.bench.add("TLC59281", sin=3, sclk=2, lat=5, chips=8)
    rig.driver(baudrate=50_000, auto_write=False)
    rig.run("other = tlc59.PIOLink(sin=3, sclk=2, lat=5, baudrate=20_000)")
    rig.run("lamps = keep(tlc59.TLC59281(other, chips=8, auto_write=False))")
    rig.run("leds.fill(257); lamps.fill(1); leds.show(); lamps.show(); leds[0] = lamps[0] = 0")
    rig.target.wait(0.01)
    rig.assert_shows([257] * 16)
    assert lamps.outputs == [1] * 128


@pytest.mark.parametrize(("part", "link"), [("TLC59281", "PIOLink")])
def test_a_pio_link_frees_its_state_machine_and_dma_channel_after_an_exception(rig):
    for _ in range(13):  # there are 8 machines and 12 channels
        rig.driver()
        with pytest.raises(BoardError, match="ZeroDivisionError"):
            # restore() returns once the LEDs are lit, and show() while its frame is going out.
            rig.run("with leds:\n leds.fill(1)\n leds.restore()\n leds.show()\n 1 / 0")
        assert all(rig.model.peak())
        rig.assert_dark()


@pytest.mark.firmware
@pytest.mark.parametrize(("part", "link"), [("TLC59482", "SharedSPILink")])
def test_a_chain_can_be_read_over_a_software_bus(rig):
    if rig.target.name == "micropython":
        rig.run("from machine import Pin, SoftSPI")
        rig.run("open_spi = lambda: SoftSPI(sck=Pin(10), mosi=Pin(11), miso=Pin(12))")
    else:
        rig.run("import bitbangio; from microcontroller import pin")
        rig.run("open_spi = lambda: keep(bitbangio.SPI(pin.GPIO10, pin.GPIO11, pin.GPIO12))")
    rig.driver(chips=2, baudrate=500_000)
    rig.run("leds.trim(1, 0.5)")
    assert rig.value("leds.read_control()") == rig.model.control
    assert rig.value("(leds.verify(), tlc59.count_chips(link))") == ([], 2)
