"""Chains on one SIN and SCLK, with a LAT each."""

import itertools

import pytest

import tlc59
from rig import BOARDS, light_of, pattern

OWNING = ["BitBangLink", "SPILink", "PIOLink"]
PAIRS = [
    (board, first, second)
    for board in BOARDS
    for first, second in itertools.product(OWNING, repeat=2)
    if board != "esp32" or "PIOLink" not in (first, second)
]


@pytest.fixture
def part():
    return "TLC59482"


@pytest.mark.parametrize("ends", ["wall", "lamps"])
@pytest.mark.parametrize(("tlc59_board", "link", "second"), PAIRS)
def test_each_shows_its_own_frames_and_outlives_the_other(rig, second, ends):
    wires = dict(sin=rig.pins["sin"], sclk=rig.pins["sclk"], lat=5)
    model = rig.bench.add("TLC59281", **wires)
    fast = {} if second == "BitBangLink" else {"baudrate": 35_000_000}  # too fast for the wall
    drivers = {"wall": rig.driver()}
    drivers["lamps"] = tlc59.TLC59281(getattr(tlc59, second)(**wires, **fast))
    models = {"wall": rig.model, "lamps": model}
    for seed in range(4):
        if seed == 2:
            drivers.pop(ends).deinit()
        for leds in drivers.values():
            leds[:] = pattern(16, leds.max_level, seed)
        rig.bench.settle()
        for name, leds in drivers.items():
            assert models[name].outputs == light_of(leds[:], leds.max_level)
    assert not any(models[ends].outputs)


@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
@pytest.mark.parametrize("link", OWNING)
def test_a_link_made_again_and_again_needs_no_more_hardware(rig):
    rig.wire(gsclk=None)
    for _ in range(14):
        leds = rig.driver(gsclk=None)
    leds[:] = levels = pattern(16, 65535)
    rig.assert_shows(levels)


@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
@pytest.mark.parametrize("part", ["TLC59281"])
def test_two_chains_can_share_sin_alone(bench, part):
    wirings = [dict(sin=3, sclk=2, lat=5), dict(sin=3, sclk=10, lat=13)]
    models = [bench.add(part, **pins) for pins in wirings]
    links = tlc59.SPILink(**wirings[0]), tlc59.PIOLink(**wirings[1])
    for channel, leds in enumerate([tlc59.TLC59281(link) for link in links]):
        leds[channel] = 1
    bench.settle()
    assert [model.outputs[:2] for model in models] == [[1, 0], [0, 1]]
