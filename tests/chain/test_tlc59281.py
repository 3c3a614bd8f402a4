"""What only the TLC59281 and its relatives do: BLANK, one latch pulse a frame, and RIREF."""

import pytest

import tlc59
from rig import BOARDS, every, pattern, wiring_of

everywhere = every(["TLC59281"])
each_board = pytest.mark.parametrize("tlc59_board", BOARDS)


@pytest.fixture
def part():
    return "TLC59281"


@everywhere
def test_the_tlc59282s_transparent_latch_shows_no_data_going_past(rig):
    rig.model = rig.bench.add("TLC59282", **wiring_of(rig.pins, rig.part, rig.link, chips=2))
    rig.chips = 2
    leds = rig.driver()
    for seed in (1, 2):
        leds.fill(0)
        rig.bench.settle()
        rig.model.peak()
        leds[:] = levels = pattern(32, 1, seed)
        rig.assert_shows(levels)
        assert rig.model.peak() == levels


@everywhere
def test_showing_twice_does_not_latch_what_lat_left_in_the_shift_register(rig):
    leds = rig.driver(chips=2)
    leds[17] = True
    leds.show()
    leds.show()
    rig.bench.settle()
    assert rig.model.peak() == [channel == 17 for channel in range(32)]


@everywhere
@pytest.mark.parametrize("brightness", [1, 0.5])
def test_blank_stays_high_until_the_whole_first_frame_is_in(rig, brightness):
    options = {} if rig.link == "BitBangLink" else {"baudrate": 10_000}
    rig.driver(chips=4, link=rig.make_link(**options), brightness=brightness)
    rig.bench.settle()
    assert not any(rig.model.peak())


@pytest.mark.parametrize("link", ["SPILink", "PIOLink"])
def test_a_half_sent_frame_is_never_latched(rig):
    leds = rig.driver(chips=4, auto_write=False)
    leds[0] = 1
    rig.bench.fail("spi", KeyboardInterrupt(), done=0.5)
    with pytest.raises(KeyboardInterrupt):
        leds.show()
    leds.brightness = 0.5
    leds.deinit()
    assert not any(rig.model.peak()[1:])


@each_board
@pytest.mark.parametrize("brightness", [1, 0.25])
def test_blanked_switches_all_outputs_and_keeps_levels_and_brightness(rig, brightness):
    leds = rig.driver(brightness=brightness)
    leds[0] = 1
    leds.blanked = True
    rig.assert_dark()
    assert (leds.blanked, leds.brightness, leds[0]) == (True, brightness, 1)
    leds.blanked = False
    assert rig.light[:2] == [pytest.approx(brightness, abs=1e-4), 0]


@each_board
def test_nothing_lights_while_blanked(rig):
    leds = rig.driver()
    leds.blanked = True
    leds.fill(1)
    leds.brightness = 0.5
    rig.model.brown_out()
    leds.restore()
    assert not any(rig.model.peak())
    leds.blanked = False
    assert rig.light == pytest.approx([0.5] * 16, abs=1e-4)


def test_unblanking_shows_no_pending_levels(rig):
    leds = rig.driver(auto_write=False)
    leds.blanked = True
    leds.fill(1)
    leds.blanked = False
    rig.assert_dark()


@each_board
def test_brightness_is_pwm_on_blank_and_the_ends_are_steady(rig):
    leds = rig.driver()
    leds.fill(1)
    for brightness in (0.001, 0.1, 0.999, 1, 0.5, 0):
        leds.brightness = brightness
        error = 1e-4 if 0 < brightness < 1 else 0
        assert rig.light == pytest.approx([brightness] * 16, abs=error)


@each_board
@pytest.mark.parametrize("model", ["TLC59281", "TLC59282"])
def test_no_brightness_makes_blank_pulses_too_short_for_the_chip(rig, model):
    rig.model = rig.bench.add(model, **wiring_of(rig.pins, rig.part, rig.link, chips=1))
    rig.chips = 1
    leds = rig.driver()
    leds.fill(1)
    for step in range(1, 40):
        for brightness in (step / 65535, 1 - step / 65535):
            leds.brightness = brightness
            assert rig.light[0] == pytest.approx(brightness, abs=0.001)
    assert not rig.bench.violations


@each_board
def test_going_between_dark_and_dim_does_not_flash(rig):
    leds = rig.driver(brightness=0.01)
    leds.fill(1)
    for blanked in (True, False):
        leds.blanked = blanked
        assert max(rig.model.peak()) < 0.011, blanked


@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
def test_blank_cannot_be_dimmed_on_the_pwm_slice_of_a_gsclk_and_stays_as_it_was(rig):
    rig.wire(blank=15)
    leds = rig.driver(blank=15)
    leds[0] = 1
    wall = rig.bench.add("TLC59482", sin=3, sclk=2, lat=5, gsclk=14)
    rate = tlc59.TLC59482(tlc59.SPILink(sin=3, sclk=2, lat=5), gsclk=14).gsclk_frequency
    with pytest.raises(ValueError, match="PWM slice"):
        leds.brightness = 0.5
    assert (leds.brightness, rig.light[0], wall.gsclk_frequency) == (1, 1, rate)
    leds[1] = 1
    rig.assert_shows([1, 1] + [0] * 14)
    leds.blanked, leds.brightness = True, 0.5
    with pytest.raises(ValueError, match="PWM slice"):
        leds.blanked = False
    assert (leds.blanked, leds.brightness, any(rig.light)) == (True, 0.5, False)


@each_board
def test_without_a_blank_pin_it_switches_but_cannot_dim_or_blank(rig):
    rig.wire(blank=None)
    with pytest.raises(ValueError, match="BLANK.*blank="):
        rig.driver(blank=None, brightness=0.5)
    leds = rig.driver(blank=None)
    rig.assert_dark()
    leds[0] = 1
    for name, value in (("brightness", 0.5), ("brightness", 0), ("blanked", True)):
        with pytest.raises(ValueError, match="BLANK.*blank="):
            setattr(leds, name, value)
    assert (leds.brightness, leds.blanked, rig.light[0]) == (1, False, 1)
    leds.deinit()
    rig.assert_dark()


@each_board
@pytest.mark.parametrize("link", ["SPILink", "SharedSPILink"])
def test_35_mhz_can_be_asked_for_and_is_never_exceeded(rig):
    leds = rig.driver(chips=2, link=rig.make_link(baudrate=35_000_000))
    leds[:] = levels = pattern(32, 1)
    rig.assert_shows(levels)


@pytest.mark.parametrize("name", ["TLC59282", "TLC59283", "TLC5928"])
def test_a_relative_has_a_class_of_its_own_that_sends_the_same(bench, name):
    pins = dict(sin=3, sclk=2, lat=5)
    model = bench.add(name, blank=8, chips=2, **pins)
    leds = getattr(tlc59, name)(tlc59.SPILink(**pins), blank=8, chips=2)
    leds[:] = levels = pattern(32, 1)
    assert model.outputs == levels
    assert repr(leds) == f"{name}(chips=2)"
    assert isinstance(leds, tlc59.TLC59281)


@pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])
def test_blanking_works_while_another_chain_is_dimming_the_same_pin(rig):
    leds, pins = rig.driver(brightness=0.5), rig.pins
    link = tlc59.BitBangLink(sin=pins["sin"], sclk=pins["sclk"], lat=5)
    tlc59.TLC59281(link, blank=pins["blank"], brightness=0.5)
    leds.fill(1)
    leds.blanked = True
    rig.assert_dark()


@pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])
def test_deinit_releases_the_link_though_blanks_expander_has_gone(rig):
    class Expander:
        is_there = True

        def init(self, *_, **__):
            if not self.is_there:
                raise OSError(5)

        value = init

    rig.wire(blank=None)
    blank, link = Expander(), rig.make_link()
    leds = rig.driver(link=link, blank=blank)
    blank.is_there = False
    with pytest.raises(OSError):
        leds.deinit()
    leds.deinit()
    rig.driver(link=link, blank=None).fill(1)
    rig.assert_shows([1] * 16)
