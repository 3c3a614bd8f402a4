"""What every driver does, basic or full, on every link and runtime shim, judged by the LEDs."""

import pydoc
import time
from enum import IntEnum

import pytest

import tlc59
from basic_rig import DIMMABLE, BasicRig, both
from rig import CHAIN_PARTS, F_PARTS, I2C_PARTS, LINKS, every, pattern

ALL_PARTS = I2C_PARTS + F_PARTS + CHAIN_PARTS
on_one_board = both(boards=["rp2040"])


def dimmed(rig, brightness):
    """The keyword for a brightness, which every driver takes but the basic TLC59281."""
    return (
        {} if isinstance(rig, BasicRig) and rig.part == "TLC59281" else {"brightness": brightness}
    )


@both(ALL_PARTS)
def test_starts_dark_without_lighting_garbage(rig):
    leds = rig.driver(chips=2)
    rig.assert_dark()
    assert not any(rig.model.peak())
    assert list(leds) == [0] * len(rig.model)


@both(CHAIN_PARTS)
@pytest.mark.parametrize("chips", [1, 2, 3, 7])
def test_each_channel_of_a_chain_shows_its_own_level(rig, chips):
    leds = rig.driver(chips)
    assert len(leds) == 16 * chips
    for seed in (1, 2):
        leds[:] = levels = pattern(len(leds), leds.max_level, seed)
        rig.assert_shows(levels)
        assert leds[:] == levels


@both(ALL_PARTS)
def test_a_store_lights_only_its_channel(rig):
    leds = rig.driver(chips=2)
    for channel in (0, 1, 7, len(leds) // 2, len(leds) - 1):
        leds[channel] = leds.max_level
        rig.assert_shows([leds.max_level * (i == channel) for i in range(len(leds))])
        leds[channel - len(leds)] = 0
    rig.assert_dark()


@both(CHAIN_PARTS, ["rp2040"])
def test_a_long_chain(rig):
    leds = rig.driver(chips=1024 if rig.part == "TLC59281" else 33)
    leds[:] = levels = pattern(len(leds), leds.max_level)
    rig.assert_shows(levels)


@pytest.mark.parametrize(
    ("part", "link"), [*(("TLC59281", link) for link in LINKS), ("TLC59482", "SPILink")]
)
def test_a_chain_can_have_1024_chips_but_not_1025(rig):
    rig.wire(chips=1024)
    with pytest.raises(ValueError, match="1 to 1024, not 1025"):
        getattr(tlc59, rig.part)(rig.make_link(), chips=1025)
    leds = rig.driver()
    leds[-1] = leds.max_level
    assert rig.light == [0] * 16383 + [1]


@on_one_board
@pytest.mark.parametrize("chips", [1, 3])
def test_fill(rig, chips):
    leds = rig.driver(chips)
    for level in (leds.max_level, leds.max_level // 3, 0):
        leds.fill(level)
        rig.assert_shows([level] * len(leds))


@on_one_board
@pytest.mark.parametrize("kind", [list, tuple, iter, bytes, lambda levels: map(bool, levels)])
def test_a_slice_takes_any_iterable(rig, kind):
    leds = rig.driver()
    leds[6:0:-2] = kind([1, 0, 1])
    assert leds[:8] == [0, 0, 1, 0, 0, 0, 1, 0]
    rig.assert_shows(leds[:])


@on_one_board
def test_one_level_fills_a_slice(rig):
    leds = rig.driver()
    leds[:5] = leds.max_level
    leds[3:0:-2] = 0
    leds[7:7] = 1
    top = leds.max_level
    rig.assert_shows([top, 0, top, 0, top] + [0] * (len(leds) - 5))


@on_one_board
def test_without_auto_write_nothing_is_sent_until_show(rig):
    leds = rig.driver(auto_write=False)
    before = rig.traffic
    leds.fill(1)
    leds[0] = 0
    leds[1:3] = [0, 0]
    assert rig.traffic == before
    leds.show()
    rig.assert_shows([0, 0, 0] + [1] * (len(leds) - 3))


@every(boards=["rp2040"])
def test_write_is_show(rig):
    leds = rig.driver(auto_write=False)
    leds.fill(1)
    rig.assert_dark()
    leds.write()
    rig.assert_shows([1] * len(leds))


@on_one_board
def test_a_slice_or_a_fill_is_one_transfer(rig):
    leds = rig.driver()
    leds[0] = 1

    def cost(statement, *arguments):
        rig.bench.settle()
        before = rig.traffic
        statement(*arguments)
        return rig.traffic - before

    one_store = cost(leds.__setitem__, 1, 1)
    assert cost(leds.fill, leds.max_level) == one_store > 0
    assert cost(leds.__setitem__, slice(None), [0] * len(leds)) == one_store


@both(ALL_PARTS, basic_parts=DIMMABLE)
def test_brightness_acts_at_once_keeps_the_levels_and_shows_no_pending_ones(rig):
    leds = rig.driver(auto_write=False)
    leds[0] = leds.max_level
    leds.show()
    leds[1] = leds.max_level
    for brightness in (0.5, 0.25, 0, 0.75, 1):
        leds.brightness = brightness
        assert rig.light[:2] == [pytest.approx(brightness, abs=0.01), 0]
        assert bool(rig.light[0]) == bool(brightness)
        assert (leds.brightness, leds[0]) == (brightness, leds.max_level)


@both(basic_parts=DIMMABLE)
def test_a_level_set_while_dimmed_is_dimmed(rig):
    leds = rig.driver(brightness=0.5)
    leds[2] = leds.max_level
    rig.bench.settle()
    assert rig.model.peak()[2] == pytest.approx(0.5, abs=0.01)


@both(boards=["rp2040"], basic_parts=DIMMABLE)
def test_very_nearly_no_brightness_is_dark(rig):
    leds = rig.driver()
    leds.fill(leds.max_level)
    leds.brightness = 1e-6
    rig.assert_dark()


@on_one_board
def test_dir_and_help_send_nothing_even_after_deinit(rig):
    leds = rig.driver()
    for _ in range(2):
        before = rig.traffic
        assert {"fill", "show", "max_level"} <= set(dir(leds))
        assert "fill(self, level" in pydoc.plain(pydoc.render_doc(type(leds)))
        assert rig.traffic == before
        leds.deinit()


@both(["TLC59281"])
def test_blanked_switches_off_at_once_and_keeps_the_levels(rig):
    leds = rig.driver()
    leds[0] = 1
    leds.blanked = True
    leds[1] = 1
    rig.assert_dark()
    assert (leds.blanked, leds[:2]) == (True, [1, 1])
    leds.blanked = False
    rig.assert_shows([1, 1] + [0] * 14)


@both(I2C_PARTS, ["rp2040"])
@pytest.mark.parametrize("duty", [0, 0.25, 1])
def test_blink_keeps_its_period_duty_and_brightness_until_it_is_stopped(rig, duty):
    leds = rig.driver(brightness=0.5)
    leds[0] = 255
    leds.blink(0.5, duty)
    seen = []
    for _ in range(200):
        time.sleep(0.01)
        seen.append(rig.light[0])
    assert max(seen) == pytest.approx(0.5 if duty else 0, abs=0.01)
    assert sum(map(bool, seen)) / 200 == pytest.approx(duty, abs=0.03)
    assert seen[:150] == seen[50:]
    leds.stop_blink()
    for _ in range(5):
        time.sleep(0.1)
        assert rig.light[0] == pytest.approx(0.5, abs=0.01)


@both(ALL_PARTS)
@pytest.mark.parametrize("brightness", [1, 0.5])
def test_deinit_goes_dark_and_frees_the_pins(rig, brightness):
    with rig.driver(**dimmed(rig, brightness)) as leds:
        leds.fill(leds.max_level)
    rig.assert_dark()
    before = rig.traffic
    leds.deinit()
    assert rig.traffic == before
    rig.driver().fill(1)
    rig.assert_shows([1] * len(leds))


@on_one_board
def test_use_after_deinit_raises(rig):
    uses = ["leds[0]", "leds[0] = 1", "leds[:2] = 1, 1", "list(leds)", "leds.fill(0)"]
    uses += ["leds.show()", "leds.blanked = 0" if rig.part == "TLC59281" else "leds.brightness = 0"]
    if rig.part in I2C_PARTS:
        uses += ["leds.blink(1)", "leds.stop_blink()"]
    if not isinstance(rig, BasicRig):
        uses += ["leds.restore()", "leds.brightness = 0", "leds.channel(0)"]
    leds = rig.driver(auto_write=False)
    leds.deinit()
    before = rig.traffic
    for use in uses:
        with pytest.raises(ValueError, match="deinitialised"):
            exec(use)
    assert rig.traffic == before


@both()
def test_a_new_program_takes_over_lit_chips_and_shows_nothing_brighter(rig):
    old = rig.driver(chips=2, **dimmed(rig, 0.5))
    old[:] = pattern(len(old), old.max_level)
    lit = rig.light
    rig.reboot()
    rig.model.peak()
    new = rig.driver()
    rig.assert_dark()
    assert [bool(light) for light in rig.model.peak()] <= [bool(light) for light in lit]
    new[:] = levels = pattern(len(new), new.max_level, 2)
    rig.assert_shows(levels)


@pytest.mark.parametrize(
    ("part", "text"),
    [
        ("TLC59116", "TLC59116(address=0x60)"),
        ("TLC59108", "TLC59108(address=0x40)"),
        ("TLC59208F", "TLC59208F(address=0x20)"),
        ("TLC59281", "TLC59281(chips=3)"),
        ("TLC59482", "TLC59482(chips=3)"),
    ],
)
def test_repr(rig, text):
    assert repr(rig.driver(chips=3)) == text


@on_one_board
def test_any_kind_of_integer_will_do(rig):
    leds = rig.driver()
    one = IntEnum("Numbers", "ONE").ONE
    leds[one] = one
    leds[False] = True
    rig.assert_shows([1, 1] + [0] * (len(leds) - 2))
    assert leds[one] == leds[True] == 1
