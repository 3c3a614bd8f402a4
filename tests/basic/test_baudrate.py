"""A basic chain driver's `baudrate` is the highest rate of every edge on SCLK."""

import pytest

from basic_rig import BASIC, BASIC_SOFT, BASIC_SPI, basic, fastest_clock, rises_of
from rig import BOARDS, pattern

HIGHEST = {"TLC59281": 35_000_000, "TLC59482": 30_000_000}
ON_HARDWARE = [("TLC59281", BASIC), ("TLC59482", BASIC_SPI)]
on_hardware = pytest.mark.parametrize(("part", "link"), ON_HARDWARE)


def fastest_sclk(rig, **options):
    """Make a driver and use each of its transfers. Return the highest rate at the chips, in Hz."""
    rig.wire(chips=2)
    rises = rises_of(rig, "sclk", *["aux"] * rig.has_aux_sclk)
    with rig.driver(**options) as leds:
        leds[:] = levels = pattern(32, leds.max_level)
        rig.assert_shows(levels)
        if rig.part == "TLC59482":
            leds.brightness = 0.5
    return fastest_clock(rises)


@pytest.mark.parametrize("tlc59_board", BOARDS)
@pytest.mark.parametrize(
    ("part", "link"), [*ON_HARDWARE, *((part, BASIC_SOFT) for part in HIGHEST)]
)
@pytest.mark.parametrize("baudrate", [10_000, 130_000])
def test_frames_and_commands_slow_down_for_a_long_cable(rig, baudrate):
    assert baudrate / 2 < fastest_sclk(rig, baudrate=baudrate) <= baudrate


@pytest.mark.parametrize("tlc59_board", BOARDS)
@on_hardware
@pytest.mark.parametrize("baudrate", [7_000_000, 25_000_000])
def test_a_rate_that_the_bus_cannot_make_is_rounded_down(rig, baudrate):
    assert baudrate / 3 < fastest_sclk(rig, baudrate=baudrate) <= baudrate


@pytest.mark.parametrize("tlc59_board", ["esp32"])
@on_hardware
def test_the_default_rates(rig):
    default = {"TLC59281": 1_000_000, "TLC59482": 4_000_000}[rig.part]
    assert fastest_sclk(rig) == default


@on_hardware
def test_a_rate_out_of_range_is_refused_before_anything_is_sent(rig):
    rig.driver()
    before, highest = rig.traffic, HIGHEST[rig.part]
    for baudrate, error in ((9_999, ValueError), (highest + 1, ValueError), (1e6, TypeError)):
        with pytest.raises(error, match=f"baudrate .* 10000 to {highest}, not {baudrate}"):
            rig.driver(baudrate=baudrate)
    assert rig.traffic == before


@basic(["TLC59482"], ["rp2040"], [BASIC])
def test_three_gpios_refuse_a_rate_that_they_might_exceed(rig):
    assert fastest_sclk(rig, baudrate=4_000_000) <= 4_000_000
    before = rig.traffic
    with pytest.raises(ValueError, match="baudrate below 4000000 needs spi"):
        rig.driver(baudrate=3_999_999)
    assert rig.traffic == before
