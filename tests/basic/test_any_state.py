"""The basic drivers start from any state, and carry on after whatever interrupts them."""

import sys
import time

import pytest

from basic_rig import BASIC, DIMMABLE, basic
from rig import I2C_PARTS, Rig, pattern

RP2 = ["rp2040", "circuitpython"]


def earlier_program(rig, chips=1, **options):
    """One of the package's drivers on the rig's chips. `reset()` ends its program."""
    rig.wire(chips)
    old = Rig(rig.bench, rig.part, "BitBangLink")
    old.model, old.chips = rig.model, chips
    return old.driver(**options)


def reset(rig):
    rig.bench.settle()
    rig.reboot()


def assert_no_brighter(rig, than):
    rig.bench.settle()
    assert all(peak <= most + 1e-9 for peak, most in zip(rig.model.peak(), than, strict=True))


def assert_works(rig, leds):
    leds[:] = levels = pattern(len(leds), leds.max_level, 2)
    rig.assert_shows(levels)


@basic(I2C_PARTS, ["rp2040"])
@pytest.mark.parametrize(
    "state",
    [
        "old.brightness = 0.1",
        "old.blink(3, 0.9)",
        "old.iref = 0x40",
        "old.force(0, True); old.force(1, False); old.brightness = 0.2",
        "old.change_on_ack = True; old.brightness = 0.3",
        "old.write_register(0, 0x0F)",
        "old.write_register(0, 0x10)",
    ],
)
def test_an_i2c_chip_in_any_mode_starts_dark_and_as_new(rig, state):
    old = earlier_program(rig, all_call=True)
    old.fill(200)
    exec(state)
    reset(rig)
    rig.model.peak()
    before = [200 / 256] * len(rig.model) if "blink" in state else rig.light
    leds = rig.driver()
    rig.assert_dark()
    assert_no_brighter(rig, before)
    assert_works(rig, leds)
    assert rig.bus.scan() == [rig.model.address, rig.model.address + 0x0B]  # and software reset


@basic(I2C_PARTS, ["rp2040"])
def test_an_i2c_chip_that_sleeps_with_its_outputs_on_does_not_flash(rig):
    rig.wire()
    channels = len(rig.model)
    registers = [0x80, 0x10, 0] + [255] * channels + [255, 0] + [0x55] * (channels // 4)
    rig.open_bus().writeto(rig.model.address, bytes(registers))
    rig.driver()
    assert not any(rig.model.peak())


@basic(["TLC59116"], ["rp2040"])
def test_a_chip_at_the_all_call_address_works(rig):
    rig.wire(address=0x68)
    assert_works(rig, rig.driver(address=0x68))


@basic(I2C_PARTS, ["rp2040"])
def test_dimming_never_flashes_and_never_puts_a_lit_output_out(rig):
    leds = rig.driver()
    leds[:2] = 255, 1
    for brightness in (0.9, 0.5, 0.1, 0.01):
        rig.model.peak()
        before = rig.light
        leds.brightness = brightness
        assert_no_brighter(rig, before)
        assert rig.light[1] > 0


@basic(DIMMABLE, ["rp2040"])
def test_a_fade_that_overshoots_by_rounding_ends_dark(rig):
    leds = rig.driver()
    leds.fill(leds.max_level)
    leds.brightness = 0.3 - 0.1 - 0.1 - 0.1
    assert leds.brightness == 0
    rig.assert_dark()


@basic(I2C_PARTS)
@pytest.mark.parametrize("done", [0, 0.1, 0.5, 0.9, 1])
@pytest.mark.parametrize("error", [None, KeyboardInterrupt])
def test_after_a_nack_or_ctrl_c_at_any_byte_the_next_show_is_right(rig, error, done):
    leds = rig.driver()
    leds.blink(1)
    rig.bench.fail("i2c", error and error(), done=done)
    with pytest.raises(error or OSError):
        leds.stop_blink()
    levels = pattern(len(leds), 255)
    rig.bench.fail("i2c", error and error(), done=done)
    with pytest.raises(error or OSError):
        leds[:] = levels
    leds.show()
    rig.assert_shows(levels)


@basic(["TLC59116"], ["rp2040"])
def test_a_wrapper_of_a_bus_need_not_return_a_count(rig):
    bus = rig.open_bus()

    class Multiplexed:
        def writeto(self, address, data):
            bus.writeto(address, data)

    rig.bus = Multiplexed()
    assert_works(rig, rig.driver())


@basic(["TLC59116", "TLC59281"], ["circuitpython"])
def test_a_bus_that_stays_locked_raises_and_is_left_locked(rig):
    leds = rig.driver()
    assert rig.bus.try_lock()
    with pytest.raises(OSError, match="locked"):
        leds[0] = 1
    assert not rig.bus.try_lock()
    rig.bus.unlock()
    leds.show()
    rig.assert_shows([1] + [0] * 15)


@basic(["TLC59281"])
def test_another_device_can_change_the_buses_mode_between_frames(rig):
    leds, spi = rig.driver(chips=2), rig.bus
    leds.fill(1)
    if rig.bench.board == "circuitpython":
        assert spi.try_lock()
        spi.configure(baudrate=62_500_000, polarity=0, phase=1)
        spi.write(b"other")
        spi.unlock()
    else:
        reversible = rig.link != BASIC or rig.bench.board != "rp2040"
        spi.init(baudrate=62_500_000, phase=1, firstbit=spi.LSB if reversible else spi.MSB)
        spi.write(b"other")
    rig.assert_shows([1] * 32)
    assert_works(rig, leds)


@basic(["TLC59281"], RP2)
@pytest.mark.parametrize("model", ["TLC59281", "TLC59282"])
@pytest.mark.parametrize(("kind", "after"), [("spi", 0), *(("pin", after) for after in range(4))])
def test_a_tlc59281_never_latches_half_a_frame(rig, model, kind, after):
    rig.part = model
    rig.model = rig.bench.add(model, sin=11, sclk=10, lat=13, blank=8, chips=2)
    rig.part, rig.chips = "TLC59281", 2
    leds = rig.driver()
    levels = pattern(32, 1)
    rig.bench.fail(kind, KeyboardInterrupt(), after, done=0.5)
    with pytest.raises(KeyboardInterrupt):
        leds[:] = levels
    leds.show()
    rig.assert_shows(levels)
    assert rig.model.peak() == levels


def pin_writes(rig, work):
    operations = rig.bench._circuit.operations
    before = operations["pin"]
    work()
    return operations["pin"] - before


def interruptions(count):
    """Every pin write of the first word and of the last two, and a spread of those between."""
    return sorted({*range(min(count, 52)), *range(52, count, 37), *range(count)[-102:]})


@basic(["TLC59482"], ["rp2040"])
@pytest.mark.parametrize("statement", ["leds.show()", "leds.brightness = 0.5"])
def test_ctrl_c_anywhere_in_a_tlc59482s_transfer_lights_no_garbage(rig, statement):
    leds = rig.driver(brightness=0.5)
    leds[:] = pattern(16, 65535)
    light, names = rig.light, {"leds": leds}
    for after in interruptions(pin_writes(rig, lambda: exec(statement, names))):
        rig.bench.fail("pin", KeyboardInterrupt(), after)
        with pytest.raises(KeyboardInterrupt):
            exec(statement, names)
        time.sleep(0.02)
        leds.show()
        assert rig.light == light
        assert_no_brighter(rig, light)


@basic(["TLC59482"], RP2)
@pytest.mark.parametrize("auto_refresh", [True, False])
@pytest.mark.parametrize("share", [0, 0.3, 0.9])
def test_a_tlc59482_that_was_dimmed_and_left_in_mid_frame_does_not_flash(rig, auto_refresh, share):
    rig.gsclk_frequency = 1_000_000  # the slowest that the driver allows for
    old = earlier_program(rig, chips=2, brightness=0.1, auto_refresh=auto_refresh)
    old[:] = pattern(32, 65535)
    light = rig.light
    rig.bench.fail("pin", KeyboardInterrupt(), int(share * pin_writes(rig, old.show)))
    with pytest.raises(KeyboardInterrupt):
        old.show()
    reset(rig)
    rig.model.peak()
    leds = rig.driver()
    assert_no_brighter(rig, light)
    rig.assert_dark()
    assert_works(rig, leds)


@basic(["TLC59482"], ["rp2040"])
def test_a_tlc59482_that_another_library_left_after_five_rows_starts_right(rig):
    """That library keeps the power-up LATMODE of 0, and its rows are all fully on."""
    rig.wire()
    rig.start_gsclk()
    out = sys.modules["machine"].Pin.OUT
    sin, sclk, lat = (rig.pin(name) for name in ("sin", "sclk", "lat"))
    for pin, level in ((lat, 0), (sclk, 0), (sin, 1)):
        pin.init(out, value=level)
    for clock in range(5 * 16):
        lat(clock % 16 == 15)
        sclk(1)
        sclk(0)
    leds = rig.driver()
    assert_no_brighter(rig, [0] * 16)
    assert_works(rig, leds)


@basic(["TLC59482"], RP2)
def test_gsclk_can_start_late_after_power_up_or_deinit(rig):
    leds = rig.driver(gsclk=False)
    rig.start_gsclk()
    assert_no_brighter(rig, [0] * 16)
    leds.fill(65535)
    rig.bench.settle()
    leds.deinit()
    rig.reboot()
    rig.model.peak()
    rig.driver(gsclk=False)
    rig.start_gsclk()
    assert_no_brighter(rig, [0] * 16)
