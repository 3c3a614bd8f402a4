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
from scanned import BLANK, FIRST_ROW, LINK, board_of, decoded_board, error_in
from tlc59.chain import matrix_plan
from tlc59_sim import wiring
from tools import ROOT

both = pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])


class Sign:
    def __init__(self, bench, chips=1, rows=2, row_on=0, link=LINK, pins=None, decoder=False):
        self.bench, self.link = bench, link
        usual = decoded_board(rows, chips) if decoder else board_of(chips, rows, row_on)
        self.wiring = usual | (pins or {})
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
        assert (any(self.light), self.model.refresh_rate) == (False, 0)
        if "row_address" in self.wiring:
            assert self.bench._circuit.wires[self.wiring["blank"]].level
        else:
            assert not self.model.rows_on

    def watch(self, gpio):
        """A list that gains each of a pin's edges, as its time and its level."""
        circuit, edges = self.bench._circuit, []
        circuit.wires[gpio].listeners.append(lambda level: edges.append((circuit.now, level)))
        return edges


@pytest.fixture
def sign(bench):
    return Sign(bench)


def test_the_programs_words_are_what_their_comments_say():
    listing = re.findall(
        r"0x\w{4}(?: \+ flag)?,  # +(.* side \d.*)", inspect.getsource(matrix_plan)
    )
    lines = [line.replace(": ", ":\n") for line in listing]
    timer, shifter, _ = matrix_plan.programs(0, 16)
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


@both
@pytest.mark.parametrize("height", [1, 2, 7, 8, 16])
def test_a_decoded_board_gives_its_levels_with_no_ghost_and_ends_dark(bench, height):
    sign = Sign(bench, rows=height, decoder=True)
    m = sign.driver(bits=3)
    assert (m.height, len(m)) == (height, 16 * height)
    assert not any(sign.light) and not any(sign.model.peak())
    m[:] = levels = pattern(len(m), 7)
    sign.assert_shows(levels)
    assert 300 <= m.refresh_rate == pytest.approx(sign.model.refresh_rate)
    assert max(sign.light) > 0.97
    m.brightness = 0
    assert not any(sign.light)
    m.brightness = 1
    sign.assert_shows(levels)
    assert [bool(peak) for peak in sign.model.peak()] == [bool(level) for level in levels]
    m.deinit()
    sign.assert_stopped()


@both
def test_a_decoder_has_a_row_on_each_output_and_its_lines_can_be_in_any_order(bench):
    sign = Sign(bench, decoder=True, pins=dict(row_address=[8, 6, 7], height=None))
    assert sign.lit(bits=2).height == 8


@pytest.mark.parametrize("decoder", [False, True])
@pytest.mark.parametrize(("asked", "given"), [(None, 2), (0, 0.49), (10, 10), (33.3, 33.3)])
def test_a_rows_switch_gets_its_delay_to_turn_off_and_again_to_turn_on(
    bench, decoder, asked, given
):
    sign = Sign(bench, decoder=decoder)
    m = sign.lit(bits=3, **{} if asked is None else {"row_delay_us": asked})
    first, second, blank = map(sign.watch, (FIRST_ROW, FIRST_ROW + 1, BLANK))
    m.fill(7)
    sign.assert_shows(m[:])
    off = next(time for time, level in first if level)
    lit = next(time for time, level in blank if time > off and not level)
    assert 2 * given <= (lit - off) / 1000 < 2 * given + 0.5
    if not decoder:
        on = next(time for time, level in second if time > off and not level)
        assert min(on - off, lit - on) >= 1000 * given
    assert 300 <= m.refresh_rate == pytest.approx(sign.model.refresh_rate)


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
    signs[0].assert_shows([0] * 16 + [top, 0, top // 5] + [0] * 13)  # Five pixels fit a row.
    tlc59.Pixels(tlc59.Bank(*drivers), gamma=1).load(bytes([51, 255, 51]), 10)
    signs[0].assert_shows([0] * 32)
    assert far.light[:4] == pytest.approx([0.2, 1, 0.2, 0], abs=0.01)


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
        (dict(row_address=(10, 11)), ValueError, "rows for .*, or row_address for .*, not both"),
        (dict(height=1), ValueError, "height must be 2 with 2 pins in rows, not 1"),
        (dict(rows=(), height=8), ValueError, "height must be 1 .* row_address"),
        (dict(rows=(), row_address=3), TypeError, "row_address must be their pins"),
        (dict(rows=(), row_address=range(6, 11)), ValueError, "row_address .* 1 to 4, not 5"),
        (dict(rows=(), row_address=(6, 8)), ValueError, "row_address must be consecutive"),
        (dict(rows=(), row_address=(4, 5)), ValueError, "is given for two signals"),
        (dict(rows=(), row_address=(6, 7), height=5), ValueError, "height .* 1 to 4, not 5"),
        (dict(rows=(), row_address=(6, 7), height=0), ValueError, "height .* 1 to 4, not 0"),
        (dict(rows=(), row_address=(6, 7), height=2.5), TypeError, "height must be"),
        (dict(row_delay_us=-1), ValueError, "row_delay_us must be a number from 0 to 1000"),
        (dict(row_delay_us="slow"), TypeError, "row_delay_us must be"),
        (dict(row_delay_us=1000), ValueError, "refresh_rate can be 24. .* shorter row_delay_us"),
        (dict(blank=7), ValueError, "pin 7 is given for two signals"),
        (dict(blank=None), (TypeError, ValueError), "None"),
        (dict(brightness=2), ValueError, "brightness must be"),
    ],
)
@both
def test_bad_input_leaves_the_links_matrix_scanning(sign, options, error, text):
    link = tlc59.PIOLink(**LINK)
    m = tlc59.TLC59281Matrix(link, **sign.wiring, bits=2)
    touched = sign.bench._board.touched
    with pytest.raises(error, match=text):
        tlc59.TLC59281Matrix(link, **sign.wiring | options)
    assert sign.bench._board.touched == touched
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
@pytest.mark.parametrize("decoder", [False, True])
def test_a_soft_reset_at_any_instant_leaves_every_row_off(bench, decoder):
    sign = Sign(bench, decoder=decoder)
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
def test_restore_does_not_disturb_a_scan_that_is_running(sign):
    m = sign.lit(bits=3)
    usual = sign.model.scans[-1]
    sign.model.scans.clear()
    for shift in range(4):
        m.show()  # which sets the simulator's scan going
        time.sleep(shift * 0.0009)
        m.restore()
    sign.bench.settle()
    assert len(sign.model.scans) > 3
    for scan in sign.model.scans:
        assert scan.light == pytest.approx(usual.light)
        assert scan.nanoseconds == pytest.approx(usual.nanoseconds)


WAIT = 0x20C0  # wait 1 irq 0


def program_of(length):
    """One of the user's, which waits for ever."""
    return sys.modules["rp2"].asm_pio()(lambda: [word(0x20C0) for _ in range(length)])  # noqa: F821


def start_machines(numbers, length=1):
    program = program_of(length)
    machines = [sys.modules["rp2"].StateMachine(number, program) for number in numbers]
    for machine in machines:
        machine.active(1)
    return machines


def assert_untouched(machines, length=1):
    """They are running, and their program is in memory and cannot be loaded over."""
    for machine in machines:
        block, addresses = machine._engine._block, machine._engine.addresses
        assert machine.active() and block.used.issuperset(addresses)
        assert [block.memory[address] for address in addresses] == [WAIT] * length


THEFTS = {  # the machines that the program takes, and its length if it has emptied the memory first
    "the timer": ([7], None),
    "the shifter": ([6], None),
    "both machines": ([6, 7], None),
    "the words are freed": ([], 1),
    "one word is overwritten": ([4], 1),
    "most are overwritten": ([4], 16),
    "all are overwritten": ([4], 32),
    "the timer and the words": ([7], 16),
    "everything": ([6, 7], 20),
}


@pytest.mark.parametrize("ending", ["restore", "deinit"])
@pytest.mark.parametrize("theft", THEFTS)
def test_what_other_pio_code_has_taken_stays_its_own(sign, theft, ending):
    numbers, length = THEFTS[theft]
    m = sign.lit(bits=2)
    if length:
        sys.modules["rp2"].PIO(1).remove_program()
    theirs = start_machines(numbers, length or 1)
    getattr(m, ending)()
    if ending == "restore":
        sign.model.scans.clear()
        sign.assert_shows(m[:])
        assert m.refresh_rate == pytest.approx(sign.model.refresh_rate)
        m.deinit()
    sign.assert_stopped()
    assert_untouched(theirs, length or 1)


def test_restore_protects_words_that_were_freed_but_not_yet_overwritten(sign):
    m = sign.lit(bits=2)
    sys.modules["rp2"].PIO(1).remove_program()
    m.restore()
    start_machines([4], 15)
    m[3] ^= 1
    sign.assert_shows(m[:])


def test_restore_leaves_a_machine_that_the_program_has_set_up_but_not_started(sign):
    m = sign.lit(bits=2)
    theirs = sys.modules["rp2"].StateMachine(7, program_of(1))
    m.restore()
    theirs.active(1)
    sign.assert_shows(m[:])
    assert_untouched([theirs])


@pytest.mark.parametrize(
    "mishap", ["rp2.StateMachine(6).active(0)", "rp2.StateMachine(7).active(0)", "Pin(6, Pin.IN)"]
)
def test_restore_starts_a_machine_that_was_stopped_and_takes_back_a_pin(sign, mishap):
    m = sign.lit(bits=2)
    for _ in range(3):  # Memory would run out, had any leaked.
        exec("import rp2; from machine import Pin; " + mishap)
        m.restore()
        sign.model.scans.clear()
        sign.assert_shows(m[:])


def test_with_no_machine_left_restore_goes_dark_and_raises_and_works_when_there_is(sign):
    m = sign.lit(bits=2)
    theirs = start_machines([0, 1, 2, 4, 5, 7])
    for call in (m.restore, m.show):
        with pytest.raises(OSError, match="two free state machines"):
            call()
    sign.assert_stopped()
    assert_untouched(theirs)
    theirs[0].active(0)
    m.restore()
    sign.assert_shows(m[:])


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
@pytest.mark.parametrize("first", ["show", "restore"])
def test_a_halted_dma_ends_show_in_oserror_and_restore_recovers(sign, first):
    m = sign.lit(bits=2, refresh_rate=2000)
    usual = sign.model.peak()
    _, shifter = sign.bench._board.objects[sys.modules["rp2pio"].StateMachine].values()
    shifter._engine.run(False)  # which is how it looks when its DMA has halted
    if first == "show":
        with pytest.raises(OSError, match=r"the matrix's scan has stopped: call restore\(\)"):
            for _ in range(2):  # The first is only queued.
                m.show()
        sign.assert_stopped()
    m.restore()
    sign.model.scans.clear()
    sign.assert_shows(m[:])
    # Until then a row's switch was on, but BLANK was high.
    assert "stuck" in sign.bench.violations.pop()
    assert max(sign.model.peak()) <= max(usual) * 1.01


@both
@pytest.mark.parametrize("wiring", [dict(rows=0), dict(rows=4, decoder=True)])
def test_starting_never_lights_what_the_chips_have_latched(bench, wiring):
    """With no switch to turn the row off, only BLANK hides that."""
    sign = Sign(bench, **wiring)
    blank = sign.watch(BLANK)
    sign.driver(brightness=0)
    sign.bench.settle()
    assert not blank


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_a_scan_that_a_soft_reset_abandoned_does_not_hold_the_next_ones_pins(sign, bench):
    links = [tlc59.PIOLink(sin=n, sclk=n + 1, lat=n + 2) for n in (10, 13)]
    sign.lit(bits=2)  # on machines that the next one will not be given
    bench.reboot()
    assert links and sign.lit(bits=2, seed=2)


def test_dma_channels_that_a_soft_reset_left_busy_are_stopped_first(sign, bench):
    for first in (10, 13):
        link = tlc59.PIOLink(sin=first, sclk=first + 1, lat=first + 2, baudrate=10_000)
        tlc59.TLC59281(link, chips=32).show()
    bench.reboot()
    sign.lit(bits=2)


def test_a_timer_can_show_on_a_link_while_a_matrix_is_made(sign, bench, capsys):
    other = dict(sin=10, sclk=11, lat=12)
    bench.add("TLC59281", **other)
    leds, shown = tlc59.TLC59281(tlc59.PIOLink(**other)), []
    timer = sys.modules["machine"].Timer(freq=100_000, callback=lambda _: shown.append(leds.show()))
    sign.driver(bits=2).deinit()
    timer.deinit()
    assert len(shown) > 10 and capsys.readouterr() == ("", "")


def test_the_soft_reset_hook_is_made_only_when_a_scan_starts(sign, monkeypatch):
    disks = []
    monkeypatch.setattr(sys.modules["vfs"].VfsLfs2, "mkfs", disks.append)
    with pytest.raises(ValueError, match="refresh_rate"):
        sign.driver(refresh_rate=1e6)
    assert not disks
    sign.driver(bits=2).deinit()
    sign.driver(bits=2)
    assert len(disks) == 1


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
