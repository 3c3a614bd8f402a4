"""What only the TLC59482 does: BC, the two refresh modes, GSCLK and the FC latch."""

import sys
import time

import pytest

from rig import BOARDS, every, pattern

XRFRESH, TMRSTEN, LATMODE = 1 << 10, 1 << 11, 1 << 15  # Table 5
USED_BITS = 0x8FF0
PERIOD = 65536  # GSCLKs

everywhere = every(["TLC59482"])
each_board = pytest.mark.parametrize("tlc59_board", BOARDS)


@pytest.fixture
def part():
    return "TLC59482"


def leave_behind(rig, control, rows):
    """Another program, with a lit frame latched, is cut off `rows` into the next."""
    circuit = rig.bench._circuit
    sin, sclk, lat = (circuit.wires[rig.pins[name]] for name in ("sin", "sclk", "lat"))

    def send(word, edges):
        for bit in reversed(range(16)):
            for wire, level in ((lat, bit < edges), (sin, word >> bit & 1), (sclk, 1), (sclk, 0)):
                wire.drive(int(level))
                circuit.advance(50)
        lat.drive(0)

    sclk.drive(0)
    send(0, 15)
    send(control, 11)
    for _ in range(16 if control & LATMODE else 15):
        send(0xFFFF, 1)
    send(0xFFFF, 3)
    for _ in range(rows):
        send(0xFFFF, 1)
    for wire in (sin, sclk, lat):
        circuit.advance(50)
        wire.release()


@every(["TLC59482"], ["rp2040"])
@pytest.mark.parametrize("control", [0x3F0, 0x3F0 | LATMODE, 0x3F0 | XRFRESH | LATMODE])
def test_starts_from_any_row_and_either_latmode_without_lighting_the_old_frame(rig, control):
    rig.wire()
    for rows in range(16):
        leave_behind(rig, control, rows)
        rig.model.peak()
        with rig.driver() as leds:
            rig.bench.settle()
            assert not any(rig.model.peak()), rows
            leds[:] = levels = pattern(16, 65535, rows)
            rig.assert_shows(levels)
        rig.reboot()


@everywhere
@pytest.mark.parametrize("auto_refresh", [True, False])
def test_gsclk_can_come_from_elsewhere(rig, auto_refresh):
    rig.wire(chips=2, gsclk=None)
    leds = rig.driver(gsclk=None, auto_refresh=auto_refresh)
    rig.bench.settle()
    assert not any(rig.model.peak())
    leds[:] = levels = pattern(32, 65535)
    leds.reset_timing()
    rig.assert_shows(levels)


def test_nothing_lights_if_nobody_supplies_gsclk(rig):
    rig.driver(gsclk=None).fill(65535)
    rig.assert_dark()


@each_board
@pytest.mark.parametrize("asked", [1000, 10_000_000, 26_000_000, 32_000_000, 33_000_000])
def test_gsclk_frequency_is_the_true_rate_and_never_above_33_mhz(rig, asked):
    leds = rig.driver(gsclk_frequency=asked)
    assert leds.gsclk_frequency == rig.model.gsclk_frequency == pytest.approx(asked, rel=0.21)
    assert leds.gsclk_frequency <= 33_000_000
    leds.fill(9)
    rig.assert_shows([9] * 16)


@pytest.mark.parametrize("asked", [0, 33_000_001])
def test_a_gsclk_out_of_range_is_refused(rig, asked):
    with pytest.raises(ValueError, match=f"gsclk_frequency.*to 33000000, not {asked}"):
        rig.driver(gsclk_frequency=asked)
    assert rig.model.gsclk_frequency == 0


@each_board
def test_deinit_stops_gsclk(rig):
    rig.driver().deinit()
    assert rig.model.gsclk_frequency == 0


def test_brightness_reaches_all_64_steps_of_bc_and_starts_at_the_top(rig):
    leds = rig.driver()
    leds.fill(65535)
    assert rig.light == [1] * 16
    for bc in range(64):
        leds.brightness = bc / 63
        assert rig.model.outputs == pytest.approx([bc / 63] * 16)


@everywhere
def test_trim_dims_one_chip_at_once_and_outlasts_brightness_and_restore(rig):
    leds = rig.driver(chips=3, auto_write=False)
    leds.fill(65535)
    leds.show()
    leds[0] = 0
    leds.trim(2, 42 / 63)
    assert rig.light[::16] == pytest.approx([1, 1, 42 / 63])
    leds.brightness = 1 / 3
    rig.model.brown_out()
    leds.restore()
    assert rig.light[1::16] == pytest.approx([21 / 63, 21 / 63, 14 / 63])


@pytest.mark.parametrize(
    ("chip", "factor", "words"),
    [(2, 1, "0 to 1, not 2"), (-1, 1, "not -1"), (0, 1.1, "not 1.1"), (0, -0.1, "not -0.1")],
)
def test_a_bad_trim_sends_nothing(rig, chip, factor, words):
    leds = rig.driver(chips=2)
    before = rig.traffic
    with pytest.raises(ValueError, match=words):
        leds.trim(chip, factor)
    assert rig.traffic == before


@everywhere
def test_with_auto_refresh_a_frame_waits_for_the_period_to_end(rig):
    leds = rig.driver(gsclk_frequency=100_000)
    leds.fill(65535)
    time.sleep(0.95 * PERIOD / 100_000)
    assert not any(rig.model.peak())
    time.sleep(0.07 * PERIOD / 100_000)
    assert rig.model.outputs == [1] * 16


@everywhere
def test_without_auto_refresh_a_frame_shows_at_once_and_restarts_the_period(rig):
    leds = rig.driver(gsclk_frequency=100_000, auto_refresh=False)
    time.sleep(0.3)
    leds.fill(65535)
    time.sleep(0.001)
    assert rig.model.outputs == [1] * 16
    assert rig.model.gs_count[0] < 200


@everywhere
def test_switching_auto_refresh_loses_no_waiting_frame_and_shows_no_pending_level(rig):
    leds = rig.driver(gsclk_frequency=100_000, auto_write=False)
    for level, enabled in ((1, False), (2, True)):
        leds.fill(level)
        leds.show()
        leds.fill(65535)
        leds.auto_refresh = enabled
        rig.assert_shows([level] * 16)
        assert leds.auto_refresh is enabled
        assert bool(rig.model.control[0] & XRFRESH) is not enabled


@everywhere
def test_reset_timing_restarts_every_chips_period_and_keeps_the_frame(rig):
    leds = rig.driver(chips=2, gsclk_frequency=100_000, auto_write=False)
    leds.fill(5)
    leds.show()
    leds.fill(65535)
    time.sleep(1)
    assert min(rig.model.gs_count) > 30_000
    leds.reset_timing()
    assert max(rig.model.gs_count) < 10
    rig.assert_shows([5] * 32)


@everywhere
def test_read_control_gives_each_chips_word_nearest_first_and_changes_nothing(rig):
    leds = rig.driver(chips=3, auto_refresh=False)
    leds.fill(1000)
    leds.trim(0, 1 / 63)
    leds.trim(1, 42 / 63)
    before = rig.light
    words = leds.read_control()
    assert words == rig.model.control
    assert [word & USED_BITS for word in words] == [
        LATMODE | TMRSTEN | XRFRESH | bc << 4 for bc in (1, 42, 63)
    ]
    assert rig.light == before
    leds.show()
    assert rig.light == before


@everywhere
def test_verify_names_the_chips_that_browned_out(rig):
    leds = rig.driver(chips=3, brightness=32 / 63)
    assert leds.verify() == []
    rig.model.brown_out(0)
    rig.model.brown_out(1)
    assert leds.verify() == [0, 1]
    leds.restore()
    assert leds.verify() == []


def test_verify_suspects_every_chip_if_sout_is_not_connected(rig):
    rig.wire(chips=2, sout=None)
    assert rig.driver().verify() == [0, 1]


@pytest.mark.parametrize("link", ["BitBangLink", "SPILink", "PIOLink"])
@pytest.mark.parametrize("method", ["read_control", "verify"])
def test_reading_needs_sout_and_the_refusal_harms_nothing(rig, method):
    leds = rig.driver(link=rig.make_link(sout=None))
    leds.fill(7)
    with pytest.raises(ValueError, match="SOUT.*sout="):
        getattr(leds, method)()
    leds[0] = 8
    rig.assert_shows([8] + [7] * 15)


@pytest.mark.parametrize(
    "use",
    ["leds.trim(0, 1)", "leds.reset_timing()", "leds.verify()", "leds.auto_refresh = False"],
)
def test_use_after_deinit_raises(rig, use):
    leds = rig.driver()
    leds.deinit()
    before = rig.traffic
    with pytest.raises(ValueError, match="deinitialised"):
        exec(use)
    assert rig.traffic == before


@each_board
@pytest.mark.parametrize("link", ["SPILink", "SharedSPILink"])
@pytest.mark.parametrize(("vcc", "baudrate"), [(3.3, None), (3.3, 25_000_000), (5, 30_000_000)])
def test_sclk_stays_within_what_the_supply_allows(rig, vcc, baudrate):
    rig.wire(chips=2, vcc=vcc)
    leds = rig.driver(link=rig.make_link(baudrate=baudrate) if baudrate else None)
    leds[:] = levels = pattern(32, 65535)
    rig.assert_shows(levels)
    assert leds.verify() == []


@pytest.mark.parametrize("part", ["TLC59482"])
def test_a_trim_may_interrupt_the_sending_of_another(rig, monkeypatch):
    leds, module = rig.driver(chips=2), sys.modules["tlc59.chain.tlc59482"]
    leds.fill(65535)
    pack_into = module.pack_into

    def interrupted(*arguments):
        monkeypatch.setattr(module, "pack_into", pack_into)
        leds.trim(1, 0)
        pack_into(*arguments)

    monkeypatch.setattr(module, "pack_into", interrupted)
    leds.trim(0, 32 / 63)
    assert rig.light == pytest.approx([32 / 63] * 16 + [0] * 16)
