"""Ctrl-C at every call and every jump of a chain's setters, and of deinit()."""

import pytest

import tlc59
from rig import CHAIN_PARTS, combinations, every
from tlc59_sim import Bench
from tracing import CtrlC

SETTINGS = {
    "TLC59281": [
        ("leds.brightness = 0.5", "leds.brightness = 1"),
        ("leds.brightness = 1", "leds.brightness = 0.5"),
        ("leds.brightness = 0", "leds.brightness = 0.5"),
        ("leds.blanked = False", "leds.brightness = 0.5; leds.blanked = True"),
    ],
    "TLC59482": [
        ("leds.brightness = 0.5", "leds.brightness = 1"),
        ("leds.auto_refresh = False", "leds.auto_refresh = True"),
        ("leds.auto_refresh = True", "leds.auto_refresh = False"),
    ],
}


@pytest.mark.parametrize(
    ("tlc59_board", "part", "link", "setting", "undo"),
    [
        (board, part, link, *pair)
        for board, part, link in combinations(CHAIN_PARTS)
        for pair in SETTINGS[part]
        if link in ("SPILink", "PIOLink")
    ],
)
def test_show_makes_the_light_agree_with_the_property(rig, setting, undo):
    leds, ctrl_c = rig.driver(), CtrlC(rig.bench)
    leds.fill(leds.max_level)
    for code in (setting, undo):  # These load what they need.
        exec(code)
    while ctrl_c.run(setting, leds=leds):
        leds.show()
        expected = 0 if getattr(leds, "blanked", False) else leds.brightness
        assert rig.light == pytest.approx([expected] * 16, abs=0.02)
        if rig.part == "TLC59482":
            assert bool(rig.model.control[0] >> 10 & 1) != leds.auto_refresh
        exec(undo)
    assert len(ctrl_c.places) > 15


@every(["TLC59482"], ["rp2040"])
def test_a_trim_that_was_cut_short_is_sent_whole_or_not_at_all(rig):
    leds, ctrl_c = rig.driver(), CtrlC(rig.bench)
    leds.fill(65535)
    leds.trim(0, 1)
    while ctrl_c.run("leds.trim(0, 0.5)", leds=leds):
        leds.show()
        shown = rig.light
        leds.brightness = 1
        assert rig.light == shown
        leds.trim(0, 1)
    assert len(ctrl_c.places) > 15


@every(CHAIN_PARTS)
@pytest.mark.parametrize("ending", ["leds.deinit()", "link.deinit()"])
def test_a_second_deinit_goes_dark_and_frees_the_pins(rig, ending):
    rig.wire()
    ctrl_c, interrupted = CtrlC(rig.bench), True
    while interrupted:
        link = rig.make_link()  # With no reboot, so this needs the last round's pins.
        leds = rig.driver(link=link, brightness=0.5)
        leds.fill(leds.max_level)
        interrupted = ctrl_c.run(ending, leds=leds, link=link)
        exec(ending)
        rig.assert_dark()
    assert len(ctrl_c.places) > 30


@pytest.mark.slow
@pytest.mark.parametrize("board", ["rp2040", "circuitpython"])
def test_a_matrixs_second_deinit_goes_dark(board):
    link, rows = dict(sin=11, sclk=10, lat=13), dict(blank=8, rows=(0, 1))
    places, interrupted = set(), True
    while interrupted:
        with Bench(board) as bench:
            model = bench.add("TLC59281Matrix", **link, **rows)
            leds = tlc59.TLC59281Matrix(tlc59.PIOLink(**link), **rows, bits=1, refresh_rate=20_000)
            leds.fill(1)
            ctrl_c = CtrlC(bench)
            ctrl_c.places = places
            interrupted = ctrl_c.run("leds.deinit()", leds=leds)
            leds.deinit()
            bench.settle()
            assert not any(model.outputs)
    assert len(places) > 30
