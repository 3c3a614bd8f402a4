"""restore() sends everything again: to chips that lost their state, and after a clock change."""

import sys

import pytest

import tlc59
from rig import BOARDS, CHAIN_PARTS, F_PARTS, I2C_PARTS, every, lamps, light_of, on_rp2, pattern


@every(I2C_PARTS + F_PARTS + CHAIN_PARTS)
def test_restore_after_a_brown_out(rig):
    leds = rig.driver(chips=2, brightness=0.5)
    leds[:] = pattern(len(leds), leds.max_level)
    before = rig.light
    rig.model.brown_out()
    assert rig.light != before
    leds.restore()
    assert rig.light == before


@every(["TLC59482"])
def test_restore_heals_one_chip_and_leaves_the_other_lit(rig):
    leds = rig.driver(chips=2)
    leds[:] = levels = pattern(32, 65535)
    rig.assert_shows(levels)
    rig.model.brown_out(1)
    leds.show()  # which that chip now takes wrongly
    leds.restore()
    assert rig.model.outputs[:16] == rig.light[:16]
    rig.assert_shows(levels)


@every(["TLC59482"], ["rp2040"])
def test_restore_mends_a_row_counter_that_noise_on_lat_has_moved(rig):
    leds = rig.driver()
    leds[:] = levels = pattern(16, 65535)
    rig.bench.settle()
    for level in (1, 0):
        rig.bench._circuit.wires[rig.pins["lat"]].drive(level)
        rig.bench._circuit.advance(100)
    leds.restore()
    rig.assert_shows(levels)
    rig.bench.violations.clear()  # the frame of 17 rows


@pytest.mark.parametrize("part", I2C_PARTS)
def test_a_lowered_current_is_back_before_anything_lights(rig):
    rig.wire(rext=720)
    leds = rig.driver(rext=720)
    leds.current_ma = 10
    leds.force(0, True)
    lit = rig.light
    rig.model.brown_out()
    leds.restore()
    assert rig.model.peak() == rig.light == lit
    leds.sleep()
    leds.current_ma = 5
    rig.model.peak()
    leds.wake()
    assert 0 < rig.model.peak()[0] <= 5 / 26


def test_a_bank_restores_its_members(rig):
    parts = {0x60: "TLC59116", 0x40: "TLC59108", 0x61: "TLC59116"}
    models = [rig.add(part, address) for address, part in parts.items()]
    bank = tlc59.Bank(*(getattr(tlc59, part)(rig.open_bus(), at) for at, part in parts.items()))
    bank.fill(7)
    models[1].brown_out()
    bank.restore()
    assert [light for model in models for light in model.outputs] == light_of([7] * 40, 255)


def set_clock(hertz):
    if "machine" in sys.modules:
        sys.modules["machine"].freq(hertz, hertz)
    else:
        sys.modules["microcontroller"].cpu.frequency = hertz


@on_rp2
@pytest.mark.parametrize("link", ["SPILink", "SharedSPILink", "PIOLink"])
@pytest.mark.parametrize("megahertz", [100, 200])
@pytest.mark.parametrize("part", ["TLC59482"])
def test_restore_sets_the_clocks_right_after_the_system_clock_changes(rig, megahertz):
    leds = rig.driver(link=rig.make_link(baudrate=8_000_000), gsclk_frequency=25_000_000)
    dimmed, _ = lamps(rig, blank=4, brightness=0.5)
    set_clock(megahertz * 1_000_000)
    rig.bench.violations.clear()  # for the while that GSCLK was too fast
    leds.restore()
    dimmed.restore()
    rig.bench.settle()
    circuit, rises = rig.bench._circuit, []
    circuit.wires[rig.pins["sclk"]].listeners.append(lambda up: up and rises.append(circuit.now))
    leds.fill(7)
    rig.assert_shows([7] * 16)
    assert leds.gsclk_frequency == rig.model.gsclk_frequency == 25_000_000
    assert circuit.wires[4].pwm == pytest.approx((2000, 0.5), rel=0.001)
    assert 7e6 < 8e9 / (rises[10] - rises[2]) <= 8.1e6


@pytest.mark.parametrize("tlc59_board", BOARDS)
@pytest.mark.parametrize("part", ["TLC59482"])
def test_restore_leaves_a_pwm_alone_while_the_clock_is_the_same(rig):
    leds, changes = lamps(rig, blank=4, brightness=0.5)[0], []
    rig.bench._circuit.wires[4].listeners.append(changes.append)
    leds.restore()
    assert not changes


@on_rp2
@pytest.mark.parametrize("part", CHAIN_PARTS)
@pytest.mark.parametrize("link", ["PIOLink"])
def test_waiting_for_a_stopped_state_machine_ends_and_restore_starts_it_again(rig):
    leds = rig.driver(chips=12)
    if rig.bench.board == "rp2040":
        sys.modules["rp2"].StateMachine(7).active(0)
    else:
        leds._wires._machine._engine.run(False)
    with pytest.raises(OSError, match="has stopped: call restore"):
        for _ in range(2):  # The first frame waits for nothing.
            leds.fill(1)
    leds.restore()
    rig.assert_shows([1] * 192)
