"""Fades that follow the clock."""

import subprocess
import sys
import time
from functools import partial
from itertools import count, cycle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tlc59
from basic_rig import both
from tlc59 import Bank, Fader
from tracing import CtrlC, watch

DAY = 86_400


class Lamps:
    """A driver with no wires, for long fades. `shown` has each frame."""

    def __init__(self, max_level=65535, levels=(0, 0, 0)):
        self.max_level, self.auto_write = max_level, True
        self.levels, self.shown = list(levels), []

    def __len__(self):
        return len(self.levels)

    def __getitem__(self, index):
        return self.levels[index]

    def __setitem__(self, index, level):
        assert type(level) is int and 0 <= level <= self.max_level and not self.auto_write
        self.levels[index] = level

    def show(self):
        self.shown.append(self.levels[:])


class Clocked:
    """A fader on `Lamps`, whose ticks move only when told to."""

    def __init__(self, max_level=65535, levels=(0, 0, 0), start=0, period=1 << 30, **options):
        self.now, self.lamps = start, Lamps(max_level, levels)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(time, "ticks_ms", lambda: self.now % period, raising=False)
            self.fader = Fader(self.lamps, **options)
        self.fade = self.fader.fade

    def after(self, ms):
        self.now += ms
        self.is_moving = self.fader.update()
        return self.lamps.levels[:]

    def frames(self, ms):
        """The levels at each update, until the end."""
        frames = [self.after(ms)]
        while self.is_moving:
            frames.append(self.after(ms))
        return frames


def first_channel(frames):
    return [frame[0] for frame in frames]


@both()
def test_it_fades_on_every_driver(rig):
    leds = rig.driver()
    top, spare = leds.max_level, [0] * (len(leds) - 3)
    leds[1] = top
    fader = Fader(leds)
    fader.fade((0, 1, -1), (1.0, 0.0, 0.9), 10)
    time.sleep(5)
    assert fader.update() is True
    assert leds[0] == pytest.approx(top * 0.5**2.2, abs=0.5 + top / 50)
    rig.assert_shows(leds[:])
    time.sleep(4.95)
    fader.wait()
    rig.assert_shows([top, 0, *spare, round(top * 0.9**2.2)])
    before = rig.traffic
    assert fader.update() is False and rig.traffic == before and leds.auto_write


def test_it_fades_across_a_bank(rig):
    first, second = rig.driver(), rig.add("TLC59116", 0x61)
    fader = Fader(Bank(first, tlc59.TLC59116(rig.bus, 0x61)))
    fader.fade(range(15, 17), 1, 0.02)
    fader.wait()
    rig.assert_shows([0] * 15 + [255])
    assert second.outputs == rig.light[::-1]


@pytest.mark.parametrize("period", [1 << 29, 1 << 30])
@pytest.mark.parametrize("seconds", [0.004, 2, 2100, DAY / 2, 3 * DAY])
def test_it_follows_the_clock_through_the_wrap(seconds, period):
    quarter = round(250 * seconds)
    lamp = Clocked(start=period - quarter - 1, period=period)
    lamp.fade(0, 1.0, seconds)
    for position in 0.25, 0.5, 0.75:
        assert lamp.after(quarter)[0] == pytest.approx(65535 * position**2.2, abs=1.5)
    lamp.after(quarter - 1)
    assert lamp.is_moving
    assert lamp.after(1) == [65535, 0, 0] and not lamp.is_moving


def test_one_update_days_late_ends_it():
    lamp = Clocked()
    lamp.fade(0, 0.5, 1)
    assert lamp.frames(6000 * DAY) == [[round(65535 * 0.5**2.2), 0, 0]]


def test_a_slow_fade_takes_every_16_bit_level_in_order():
    lamp = Clocked(levels=[0])
    lamp.fade(0, 1.0, 263)
    levels = first_channel(lamp.frames(1))
    assert levels == sorted(levels) and set(levels) == set(range(65536))


@given(
    top=st.sampled_from([1, 255, 4095, 65535]),
    light=st.floats(0, 1),
    to=st.sampled_from([0, 1]) | st.floats(0.001, 0.999),
    gamma=st.floats(0.11, 4.99),
    minimum=st.just(0) | st.floats(0.001, 0.999),
)
def test_it_never_steps_back_and_ends_exactly(top, light, to, gamma, minimum):
    start = round(top * light)
    lamp = Clocked(top, [start], gamma=gamma, minimum=minimum)
    lamp.fade(0, to, 1)
    levels = [start, *first_channel([lamp.after(0), *lamp.frames(7)])]
    final = to and max(round(top * (minimum + (1 - minimum) * to**gamma)), top > 1)
    assert levels[-1] == final and levels == sorted(levels, reverse=final < start)
    if start > top * minimum + 1:  # It starts from the present light.
        assert abs(levels[1] - start) <= 1 + top / 400 * (gamma < 1)


@pytest.mark.parametrize("top", [255, 65535])
def test_a_colour_keeps_its_hue_on_the_way_to_dark(top):
    colour = top, top * 2 // 5, top // 50
    lamp = Clocked(top, colour)
    lamp.fade(range(3), 0, 1)
    for frame in lamp.frames(3):
        assert frame == pytest.approx([part * frame[0] / top for part in colour], 1e-4, abs=1)


@pytest.mark.parametrize(
    ("top", "minimum", "floor"), [(255, 0.1, 26), (255, 0.001, 1), (65535, 3 / 65535, 3)]
)
def test_the_minimum_holds_until_dark_and_lights_no_dark_channel(top, minimum, floor):
    lamp = Clocked(top, minimum=minimum)
    lamp.fade(range(3), (1, 0.5, 0), 1)
    assert lamp.after(1) == [floor, floor, 0]
    lamp.after(999)
    lamp.fade(range(3), 0, 1)
    assert lamp.frames(1)[-2:] == [[floor, floor, 0], [0, 0, 0]]


def test_an_on_off_chip_switches_once_as_the_light_passes_a_half():
    lamp = Clocked(1, gamma=1, minimum=0.2)
    lamp.fade(0, 1, 1)
    assert first_channel(lamp.frames(100)) == [0] * 3 + [1] * 7


def test_a_new_fade_replaces_only_its_own_channels():
    lamp = Clocked(1000, gamma=1)
    lamp.fade((0, 1), 1, 1)
    assert lamp.after(400) == [400, 400, 0]
    lamp.fade(0, 0, 0.2)
    assert lamp.frames(100)[:3] == [[200, 500, 0], [0, 600, 0], [0, 700, 0]]


def test_a_fade_that_is_begun_again_and_again_still_gets_on():
    lamp = Clocked(255)
    for _ in range(500):  # as from a knob. No one step is enough to reach level 1.
        lamp.fade(0, 1.0, 2)
        lamp.after(20)
    assert lamp.lamps[0] > 240


def test_a_level_of_the_programs_is_the_next_start_but_does_not_stop_a_fade():
    lamp = Clocked(100, gamma=1)
    lamp.fade(0, 1, 0)
    lamp.after(0)
    lamp.lamps.levels[:2] = 40, 7
    lamp.fade(0, 0, 40)
    assert lamp.after(10_000) == [30, 7, 0]
    lamp.lamps.levels[0] = 99
    lamp.after(1)
    assert lamp.lamps.shown[-1] == [30, 7, 0]


def test_an_update_is_one_frame_or_none_if_nothing_has_changed():
    lamp = Clocked(10, gamma=1)
    lamp.fade(0, 1, 10)
    lamp.fade(2, 1, 5)
    for ms in 1000, 1, 1:
        lamp.after(ms)
    assert lamp.lamps.shown == [[1, 0, 2]]


@pytest.mark.parametrize("seconds", [0.5, 100], ids=["as it ends", "on the way"])
@both(["TLC59116"], ["rp2040"], ["TLC59116"])
def test_after_a_bus_fault_the_next_update_puts_the_light_right(rig, seconds):
    leds = rig.driver()
    fader = Fader(leds, gamma=1)
    fader.fade(3, 1.0, seconds)
    time.sleep(2)
    rig.bench.fail("i2c", None)
    with pytest.raises(OSError):
        fader.update()
    rig.assert_dark()
    assert fader.update() is (seconds == 100)
    rig.assert_shows([0, 0, 0, 5 if seconds == 100 else 255] + [0] * 12)


@pytest.mark.parametrize(
    ("statement", "error", "words"),
    [
        ("fade((0, 3), 0, 1)", IndexError, "channel .* -3 to 2, not 3"),
        ("fade(0.0, 0, 1)", TypeError, "channel must be an integer"),
        ("fade((0, 1), (0, 1.5), 1)", ValueError, "to .* 0 to 1.0, not 1.5"),
        ("fade((0, 1), (0, 0, 0), 1)", ValueError, "2 positions, not 3"),
        ("fade(0, '0.5', 1)", TypeError, "to must be a number"),
        ("fade(0, float('nan'), 1)", ValueError, "not nan"),
        ("fade(0, 0, -1)", ValueError, "seconds .* 0 to 259200, not -1"),
        ("fade(0, 0, float('inf'))", ValueError, "not inf"),
        ("fade(0, 0, None)", TypeError, "seconds"),
        ("Fader(lamps, gamma=0)", ValueError, "gamma"),
        ("Fader(lamps, minimum=2)", ValueError, "minimum"),
        ("Fader([0])", TypeError, "must be a driver"),
    ],
)
def test_bad_input_changes_nothing(statement, error, words):
    lamp = Clocked(1000, gamma=1)
    lamp.fade(0, 1, 1)
    with pytest.raises(error, match=words):
        exec(statement, {"fade": lamp.fade, "Fader": Fader, "lamps": lamp.lamps})
    assert lamp.frames(500) == [[500, 0, 0], [1000, 0, 0]]


@both(["TLC59116"], ["rp2040"], ["TLC59116"])
def test_a_closed_driver_is_refused_and_stays_dark(rig):
    leds = rig.driver()
    fader = Fader(leds)
    fader.fade(0, 1, 0)
    leds.deinit()
    for call in fader.update, fader.wait, lambda: fader.fade(0, 1, 1):
        with pytest.raises(ValueError, match="deinitialised"):
            call()
    rig.assert_dark()


def interrupted(work, handler, instruction):
    """Run `handler` before that instruction of the fader's. Return whether `work` got so far."""
    counter = count()

    def trace(frame, event, _):
        frame.f_trace_opcodes = True
        if event == "opcode" and next(counter) == instruction:
            handler()
        return trace if frame.f_globals["__name__"].endswith(".fader") else None

    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(None)
    return next(counter) > instruction


@pytest.mark.parametrize("ms", [100, 900], ids=["on the way", "as it ends"])
@pytest.mark.parametrize(
    ("work", "handler"),
    [("update", "update"), ("fade", "update"), ("update", "fade")],
)
def test_a_handler_at_any_instruction_loses_no_fade_and_makes_no_step_back(work, handler, ms):
    def update(lamp):
        lamp.after(ms)

    def fade(lamp):
        lamp.now += 1
        lamp.fade((0, 1), 1.0, 5)

    calls = {"update": update, "fade": fade}
    for instruction in count():
        lamp = Clocked(1000, gamma=1)
        lamp.fade((0, 1), 0.5, 1)
        lamp.after(100)
        first, second = (partial(calls[name], lamp) for name in (work, handler))
        if not interrupted(first, second, instruction):
            break
        lamp.after(1)
        assert lamp.lamps[0] <= 500
        lamp.frames(500)
        for levels in zip(*lamp.lamps.shown, strict=True):
            assert list(levels) == sorted(levels), instruction
        assert lamp.lamps.shown[-1] == [500 if work == handler else 1000] * 2 + [0], instruction
    assert instruction > 100


def test_after_ctrl_c_anywhere_a_fade_still_ends_right(rig):
    leds, ctrl_c = rig.driver(), CtrlC(rig.bench)
    fader = Fader(leds)
    for to in cycle((1, 0)):
        fader.fade((0, 1), to, 0.012)
        was_cut_short = ctrl_c.run("fader.fade(0, to, 0.012); fader.wait()", fader=fader, to=to)
        fader.wait()
        rig.assert_shows([255 * to] * 2 + [0] * 14)
        if not was_cut_short:
            break
    assert len(ctrl_c.places) > 30


def test_a_timer_can_update_while_the_program_waits(rig):
    from machine import Timer

    fader = Fader(rig.driver())
    timer = Timer(freq=700, callback=lambda _: fader.update())
    fader.fade(range(16), 1.0, 0.1)
    fader.wait()
    rig.assert_shows([255] * 16)
    fader.fade(range(16), 0.0, 0.1)
    time.sleep(0.11)
    timer.deinit()
    rig.assert_dark()


@both(boards=["rp2040", "esp32"])
@pytest.mark.parametrize("in_a_bank", [False, True])
def test_a_call_imports_nothing_and_fits_the_stack_of_an_esp32s_thread(rig, in_a_bank):
    leds = rig.driver()
    fader = Fader(Bank(leds) if in_a_bank else leds)
    leds[0] = 1
    depth, imports = watch(USE, fader=fader, pytest=pytest)
    assert 3 <= depth <= 10 and not imports


USE = """
with pytest.raises(TypeError):
    fader.fade(0, "bright", 1)
fader.fade((0, -1), 1.0, 0.01)
fader.wait()
"""
ON_A_ONE_FILE_DRIVER = """
import sys
from tlc59_sim import Bench
with Bench() as bench:
    bench.add("TLC59116", scl=7, sda=6)
    from machine import I2C, Pin
    from tlc59 import Fader
    from tlc59.basic.tlc591xx import TLC59116
    fader = Fader(TLC59116(I2C(1, scl=Pin(7), sda=Pin(6))))
    fader.fade(0, 1, 0)
    fader.wait()
    print(*sys.modules)
"""


def test_it_loads_none_of_the_packages_drivers():
    loaded = subprocess.check_output([sys.executable, "-c", ON_A_ONE_FILE_DRIVER], text=True)
    assert "tlc59.adapters.fader" in loaded.split() and "tlc59.driver" not in loaded.split()
