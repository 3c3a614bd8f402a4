"""TLC59281Matrix on a scanned board. Its PIO programs run, an instruction at a time."""

import inspect
import itertools
import re
import runpy
import sys
import time
from array import array

import adafruit_pioasm
import pytest

import tlc59
from rig import frames_of, pattern
from scanned import BLANK, FIRST_ROW, LINK, board_of, error_in
from tlc59.chain import matrix
from tlc59_sim import wiring
from tools import ROOT

both = pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])


class Sign:
    def __init__(self, bench, chips=1, rows=2, row_on=0, link=LINK, pins=None):
        self.bench, self.link = bench, link
        self.wiring = board_of(chips, rows, row_on) | (pins or {})
        self.model = bench.add("TLC59281Matrix", **link, **self.wiring)

    def driver(self, baudrate=10_000_000, **options):
        link = tlc59.PIOLink(**self.link, baudrate=baudrate)
        return tlc59.TLC59281Matrix(link, **self.wiring | options)

    def lit(self, seed=1, **options):
        """A new driver, showing a pattern."""
        m = self.driver(**options)
        m[:] = pattern(len(m), m.max_level, seed)
        m.show()
        self.assert_shows(m[:])
        return m

    @property
    def light(self):
        self.bench.settle()
        return self.model.outputs

    def assert_shows(self, levels):
        assert error_in(self.light, levels) < 1e-3

    def assert_stopped(self):
        time.sleep(0.2)
        assert (any(self.light), self.model.rows_on, self.model.refresh_rate) == (False, [], 0)


@pytest.fixture
def sign(bench):
    return Sign(bench)


def test_the_programs_words_are_what_their_comments_say():
    listing = re.findall(r"0x\w{4}(?: \+ flag)?,  # +(.* side \d.*)", inspect.getsource(matrix))
    lines = [line.replace(": ", ":\n") for line in listing]
    timer, shifter, _ = matrix.programs(0, 16)
    for words, text in ((timer, lines[: len(timer)]), (shifter, lines[len(timer) :])):
        assert tuple(adafruit_pioasm.assemble("\n".join([".side_set 1", *text]))) == words


@both
@pytest.mark.parametrize(
    ("chips", "rows", "row_on", "bits", "least_light"),
    [
        (2, 8, 0, 8, 0.98),
        (2, 8, 0, 12, 0.94),
        (2, 0, 0, 14, 0.99),
        (1, 0, 0, 1, 0.99),
        (1, 1, 1, 4, 0.99),
        (3, 16, 1, 3, 0.97),
        (70, 0, 0, 2, 0.99),
    ],
)
def test_each_led_gives_its_level(bench, chips, rows, row_on, bits, least_light):
    sign = Sign(bench, chips, rows, row_on)
    m = sign.driver(bits=bits)
    assert (m.width, m.height, m.max_level) == (16 * chips, rows or 1, 2**bits - 1)
    assert not any(sign.light) and not any(sign.model.peak())
    m[:] = levels = pattern(len(m), m.max_level)
    sign.assert_shows(levels)
    assert max(sign.light) > least_light
    assert 300 <= m.refresh_rate == pytest.approx(sign.model.refresh_rate)
    assert [bool(peak) for peak in sign.model.peak()] == [bool(level) for level in levels]


@pytest.mark.parametrize("baudrate", [10_000, 7_654_321, 24_000_000, 25_000_000, 35_000_000])
@pytest.mark.parametrize("clock", [48, 125, 140, 270])
def test_the_timings_hold_at_the_highest_rate_that_it_offers(sign, clock, baudrate):
    sys.modules["machine"].freq(clock * 1_000_000)
    with pytest.raises(ValueError, match="refresh_rate can be") as refusal:
        sign.driver(baudrate, bits=3, refresh_rate=10_000_000)
    most = int(re.search(r"\d+", str(refusal.value))[0])
    with pytest.raises(ValueError, match=f"can be {most} at most, not {most + 1}"):
        sign.driver(baudrate, bits=3, refresh_rate=most + 1)
    m = sign.lit(baudrate=baudrate, bits=3, refresh_rate=most)
    assert most <= m.refresh_rate == pytest.approx(sign.model.refresh_rate)


@both
def test_rows_can_be_wired_in_any_order(bench):
    Sign(bench, pins=dict(rows=[9, 7, 8])).lit()


def test_levels_by_position(sign):
    m = sign.driver()
    m[3, 1], m[-1, 0] = 200, 9
    assert (m[19], m[15], m[3, -1], m[15, 0], len(m)) == (200, 9, 200, 9, 32)
    sign.assert_shows(m[:])
    for index, error, text in [
        ((16, 0), IndexError, "x must be an integer from -16 to 15, not 16"),
        ((0, 2), IndexError, "y must be an integer from -2 to 1, not 2"),
        ((0.5, 0), TypeError, "x must be"),
        ((0, 0, 0), TypeError, "index must be"),
        (32, IndexError, "index must be"),
    ]:
        with pytest.raises(error, match=text):
            m[index] = 1
        with pytest.raises(error, match=text):
            m[index]


@pytest.mark.parametrize(("bits", "kind"), [(1, "B"), (5, "B"), (8, "B"), (9, "H"), (14, "H")])
def test_the_shared_vocabulary(sign, bits, kind):
    m = sign.driver(bits=bits, rext=2520, auto_write=False)
    top = m.max_level
    m.fill(1)
    m.load(array(kind, [top, 0, top]), 15)
    m[0:6:2] = 0, top, 0
    m.channel(-1).duty_cycle = 65535
    for level in (-1, top + 1):
        with pytest.raises(ValueError, match=f"from 0 to {top}, not {level}"):
            m[1] = level
    if top != 255:
        with pytest.raises(ValueError, match=f"from 0 to {top}"):
            m.load(array(kind, [0, top + 1]))
    levels = [0, 1, top, 1, 0] + [1] * 10 + [top, 0, top] + [1] * 13 + [top]
    assert list(m) == levels and not any(sign.light) and m.current_ma == 20
    m.write()
    sign.assert_shows(levels)


@both
@pytest.mark.parametrize("bits", [8, 12])
def test_pixels_on_a_bank_of_two(bench, bits):
    far = Sign(bench, link=dict(sin=20, sclk=21, lat=22), pins=dict(blank=19, rows=()))
    signs = Sign(bench), far
    drivers = [sign.driver(bits=bits) for sign in signs]
    top = 2**bits - 1
    tlc59.Pixels(drivers[0], gamma=1)[5] = 255, 0, 51
    signs[0].assert_shows([0] * 15 + [top, 0, top // 5] + [0] * 14)
    tlc59.Pixels(tlc59.Bank(*drivers), gamma=1).load(bytes([51, 255, 51]), 10)
    signs[0].assert_shows([0] * 30 + [top // 5, top])
    assert far.light[0] == pytest.approx(0.2, abs=0.01)


@both
def test_each_scan_shows_one_frame_whole_and_not_what_was_stored_after_it(bench):
    sign = Sign(bench, rows=4)
    m = sign.lit(bits=3, auto_write=False)
    frames = [pattern(64, 7, seed) for seed in (1, 2, 3, 4)]
    sign.model.scans.clear()
    for step in range(60):
        m[:] = frames[step & 3]
        m.show()
        m.fill(7)
        time.sleep(step % 7 * 0.0004)
    sign.assert_shows(frames[3])
    seen = [[error_in(scan.light, frame) < 1e-3 for frame in frames] for scan in sign.model.scans]
    assert all(map(any, seen)) and len(set(map(tuple, seen))) == 4


@both
def test_brightness_shortens_the_light_and_keeps_the_proportions_and_the_rate(sign):
    m = sign.lit(auto_write=False)
    levels, full, rate = m[:], max(sign.light), sign.model.refresh_rate
    m.fill(255)
    for brightness in (0.5, 0.01):
        m.brightness = brightness
        assert error_in(sign.light, levels) < 0.5
        assert max(sign.light) == pytest.approx(full * brightness, rel=0.01)
        assert sign.model.refresh_rate == pytest.approx(rate)
    assert max(sign.model.peak()) == pytest.approx(full)
    m.brightness = 0
    assert not any(sign.light)


def test_too_dim_for_the_chip_the_lowest_bits_go_dark_and_the_order_stays(bench):
    sign = Sign(bench, chips=2, rows=8)
    m = sign.driver(brightness=0.004)
    m[:] = range(256)
    light = sign.light
    assert light == sorted(light) and [bool(led) for led in light[:5]] == [False] * 4 + [True]


@pytest.mark.parametrize(
    ("options", "error", "text"),
    [
        (dict(bits=0), ValueError, "bits must be an integer from 1 to 14, not 0"),
        (dict(bits=15), ValueError, "bits must be"),
        (dict(row_on=2), ValueError, "row_on must be"),
        (dict(chips=0), ValueError, "chips must be"),
        (dict(refresh_rate=0), ValueError, "refresh_rate must be"),
        (dict(refresh_rate="fast"), TypeError, "refresh_rate must be"),
        (
            dict(bits=14, rows=range(6, 22)),
            ValueError,
            r"refresh_rate can be 1\d\d at most, not 300",
        ),
        (dict(rows=8), TypeError, "rows must be their pins"),
        (dict(rows=range(6, 23)), ValueError, "number of rows must be an integer from 0 to 16"),
        (dict(rows=(6, 8)), ValueError, r"rows must be consecutive GPIOs, not \[6, 8\]"),
        (dict(rows=(6, 6, 8)), ValueError, "pin 6 is given for two signals"),
        (dict(rows=(5, 6)), ValueError, "pin 5 is given for two signals"),
        (dict(rows=(29, 30)), ValueError, "no pin 30"),
        (dict(blank=7), ValueError, "pin 7 is given for two signals"),
        (dict(blank=None), (TypeError, ValueError), "None"),
        (dict(brightness=2), ValueError, "brightness must be"),
    ],
)
@both
def test_bad_input_leaves_the_links_matrix_scanning(sign, options, error, text):
    link = tlc59.PIOLink(**LINK)
    m = tlc59.TLC59281Matrix(link, **sign.wiring, bits=2)
    with pytest.raises(error, match=text):
        tlc59.TLC59281Matrix(link, **sign.wiring | options)
    m[5] = 3
    sign.assert_shows(m[:])


@pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])
def test_any_other_link_is_told_what_it_needs(bench):
    link = tlc59.BitBangLink(sin=23, sclk=18, lat=19)
    with pytest.raises(TypeError, match="needs a PIOLink, on an RP2040 or RP2350"):
        tlc59.TLC59281Matrix(link, blank=4)


@both
def test_deinit_goes_dark_and_the_link_can_be_used_again(sign):
    link = tlc59.PIOLink(**LINK, sout=1)
    for ending in ("matrix", "link", "matrix", None, "matrix"):
        m = tlc59.TLC59281Matrix(link, **sign.wiring, bits=2)
        m[20] = 2
        sign.assert_shows(m[:])
        with pytest.raises(ValueError, match="a matrix is using this link"):
            tlc59.count_chips(link)
        if ending:
            (link if ending == "link" else m).deinit()
            sign.assert_stopped()
            with pytest.raises(ValueError, match=r"TLC59281Matrix\(16x2\) was deinitialised"):
                m[0, 0] = 1
    tlc59.TLC59281(link, blank=BLANK).deinit()


@both
def test_a_second_matrix_or_any_link_on_one_of_its_pins_ends_the_first(sign):
    first = sign.lit(bits=2)
    second = sign.lit(seed=2, bits=3)
    first.deinit()
    sign.assert_shows(second[:])
    tlc59.BitBangLink(sin=20, sclk=21, lat=BLANK).deinit()
    sign.assert_stopped()
    with pytest.raises(ValueError, match="was deinitialised"):
        second.show()


@both
def test_a_soft_reset_at_any_instant_leaves_every_row_off(sign):
    for delay in range(8):
        m = sign.lit(bits=2)
        m.fill(3)
        time.sleep(delay * 0.00047)
        sign.bench.reboot()
        sign.assert_stopped()


@both
@pytest.mark.parametrize("kind", ["pin", "spi"])
@pytest.mark.parametrize("act", ["make", "restart", "deinit"])
def test_ctrl_c_at_every_step_leaves_it_scanning_or_dark(sign, kind, act):
    for after in itertools.count():
        m = sign.lit(bits=2)
        if act == "restart":
            sign.bench._board.set_frequency((120, 96)[after & 1] * 1_000_000)
        sign.bench.fail(kind, KeyboardInterrupt(), after)
        try:
            {"make": lambda: sign.driver(bits=2), "restart": m.restore, "deinit": m.deinit}[act]()
        except KeyboardInterrupt:
            time.sleep(0.15)  # the board reports a row that is left on
            assert sign.model.refresh_rate or not any(sign.light)
            if act == "restart":
                m.show()
                sign.assert_shows(m[:])
        else:
            sign.bench._circuit.failure = None
            break
    assert after or (kind, act) == ("spi", "deinit") or sign.bench.board == "circuitpython"


@both
def test_restore_follows_the_system_clock(sign):
    m = sign.lit(bits=4)
    sign.bench._board.set_frequency(96_000_000)
    sign.assert_shows(m[:])
    assert sign.model.refresh_rate < 240
    m.restore()
    sign.assert_shows(m[:])
    assert 300 <= m.refresh_rate == pytest.approx(sign.model.refresh_rate)


@both
def test_it_finds_two_machines_in_one_block_or_says_that_there_are_none(sign, bench):
    def chain(first):
        model = bench.add("TLC59281", sin=first, sclk=first + 1, lat=first + 2)
        return model, tlc59.TLC59281(tlc59.PIOLink(sin=first, sclk=first + 1, lat=first + 2))

    chains = [chain(first) for first in (8, 11, 14)]
    m = sign.lit(bits=2)
    m.deinit()
    chains += [chain(first) for first in (17, 20, 23, 26)]
    with pytest.raises(OSError, match="two free state machines in one PIO block"):
        sign.driver()
    sign.assert_stopped()
    for model, leds in chains:
        leds[1] = 1
        bench.settle()
        assert model.outputs[:3] == [0, 1, 0]


def test_it_cannot_share_sclk_with_another_pio_link(sign):
    tlc59.PIOLink(**LINK | {"lat": 20})
    with pytest.raises(ValueError, match="cannot share SCLK"):
        sign.driver()


def test_framebuf_reaches_it_through_load(sign):
    from framebuf import GS8, FrameBuffer

    m = sign.driver()
    canvas = FrameBuffer(bytearray(32), 16, 2, GS8)
    canvas.line(1, 0, 3, 0, 255)
    canvas.rect(14, 0, 2, 2, 9)
    m.load(canvas)
    sign.assert_shows([0, 255, 255, 255] + [0] * 10 + [9, 9] + [0] * 14 + [9, 9])


@both
def test_main_plays_on_a_matrix_that_wiring_py_lists(sim, tmp_path, tlc59_board):
    entry = dict(LINK, part="TLC59281Matrix", bits=4, **board_of(chips=1, rows=4, row_on=1))
    (tmp_path / "mine.py").write_text(f"CHIPS = [{entry}]")
    options = "--wiring", "mine.py", "--seconds", 1, "--board", tlc59_board
    frames = [frame["TLC59281 16x4"] for frame in frames_of(sim(ROOT / "main.py", *options).stdout)]
    assert len(set(frames)) > 5 and frames[-1] == "." * 64


@both
@pytest.mark.parametrize("row_on", [0, 1])
def test_boot_holds_the_rows_off(bench, monkeypatch, row_on):
    monkeypatch.setitem(sys.modules, "wiring", None)
    wiring.offer([dict(LINK, part="TLC59281Matrix", **board_of(rows=2, row_on=row_on))])
    runpy.run_path(ROOT / "boot.py")
    driven = {gpio: wire.level for gpio, wire in bench._circuit.wires.items() if wire.driven}
    assert driven == {BLANK: 1, LINK["lat"]: 0, FIRST_ROW: 1 - row_on, FIRST_ROW + 1: 1 - row_on}
