"""Timers, the ADC, and what is said of all that the simulator lacks."""

import asyncio
import time

import pytest

from rig import frames_of
from tlc59_sim import Bench

PANEL = """
import time, tlc59
from machine import ADC, Timer
panel = tlc59.TLC59116(tlc59.open_i2c(scl=7, sda=6))
"""
ONE_CHIP = "--chip", "TLC59116"


@pytest.fixture
def machine(bench):
    import machine

    return machine


@pytest.mark.parametrize("rate", [dict(period=250), dict(freq=4), dict(period=1, tick_hz=4)])
def test_a_periodic_timer_fires_on_time_until_it_is_stopped(bench, machine, rate):
    calls = []
    timer = machine.Timer(callback=lambda which: calls.append((which, bench.seconds)), **rate)
    time.sleep(0.8)
    timer.deinit()
    time.sleep(1)
    assert calls == [(timer, pytest.approx(moment)) for moment in (0.25, 0.5, 0.75)]


def test_a_one_shot_fires_once_and_may_start_itself_again(bench, machine):
    times = []

    def again(timer):
        times.append(bench.seconds)
        if len(times) < 2:
            timer.init(mode=timer.ONE_SHOT, period=30, callback=again)

    machine.Timer(mode=machine.Timer.ONE_SHOT, period=10, callback=again)
    asyncio.run(asyncio.sleep(1))
    assert times == pytest.approx([0.01, 0.04])


def test_callbacks_wait_for_interrupts_and_do_not_nest_or_starve_the_program(bench, machine):
    events = []

    def slow(_):
        events.append("in")
        time.sleep(0.003)
        events.append("out")

    state = machine.disable_irq()
    for _ in range(2):
        machine.Timer(period=1, callback=slow)
    time.sleep(0.01)
    assert not events
    machine.enable_irq(state)
    time.sleep(0.01)
    assert events == ["in", "out"] * 4
    bench.reboot()
    time.sleep(0.01)
    assert len(events) == 8


@pytest.mark.filterwarnings("ignore:Uncaught exception")
@pytest.mark.parametrize(("hard", "count"), [(False, 3), (True, 1)])
def test_an_exception_is_printed_and_stops_only_a_hard_timer(machine, capsys, hard, count):
    machine.Timer(period=10, hard=hard, callback=lambda _: 1 / 0)
    time.sleep(0.035)
    assert capsys.readouterr().err.count("ZeroDivisionError") == count


def test_a_callback_can_schedule_a_function(machine):
    import micropython

    calls = []
    machine.Timer(period=10, callback=lambda _: micropython.schedule(calls.append, 7))
    time.sleep(0.015)
    assert calls == [7]


@pytest.mark.parametrize(("tlc59_board", "count"), [("rp2040", 0), ("esp32", 4), ("esp32c3", 2)])
def test_each_board_has_its_own_hardware_timers(machine, count):
    assert all(machine.Timer(number) is machine.Timer(number) for number in range(count))
    with pytest.raises(ValueError, match="doesn't exist"):
        machine.Timer(count)


HEARTBEAT = PANEL + "Timer(period=500, callback=lambda _: panel.fill(255 - panel[0]))\n"


@pytest.mark.slow
@pytest.mark.parametrize("rest", ["", "time.sleep(9)", "while True: pass"])
def test_a_timer_blinks_while_the_script_sleeps_spins_or_has_ended(sim, rest):
    frames = frames_of(sim(*ONE_CHIP, "--seconds", 1.2, code=HEARTBEAT + rest).stdout)
    assert [frame["TLC59116 0x60"][0] for frame in frames] == [".", "#", "."]


def test_timers_do_not_keep_a_pipe_open_for_ever(sim):
    assert "stopped the timers after 5 s" in sim(*ONE_CHIP, code=HEARTBEAT).stderr


def test_an_exception_in_a_callback_is_the_scripts_exit_status(sim):
    code = PANEL + "Timer(mode=Timer.ONE_SHOT, period=5, callback=lambda _: panel[16])"
    assert "IndexError" in sim(code=code, status=1).stderr


def test_an_rp2040s_adc_reads_a_level_or_a_signal(bench, machine):
    bench.analog(26, 1)
    bench.analog(27, lambda seconds: seconds / 4)
    time.sleep(1)
    sources = 26, 0, machine.Pin(26), 27, 28
    assert [machine.ADC(source).read_u16() for source in sources] == [65535] * 3 + [16388, 0]
    assert machine.ADC(machine.ADC.CORE_TEMP).read_u16() / 65535 == pytest.approx(0.214, abs=0.001)
    with pytest.raises(ValueError, match="ADC capabilities"):
        machine.ADC(machine.Pin(5))


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_an_esp32s_adc(bench, machine):
    bench.analog(34, 1)
    adc = machine.ADC(machine.Pin(34), atten=machine.ADC.ATTN_11DB)
    assert (adc.read(), adc.read_u16()) == (4095, 65535)
    adc.width(adc.WIDTH_10BIT)
    assert adc.read() == 1023


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_analogio(bench):
    import analogio
    import board

    bench.analog(27, 0.5)
    with analogio.AnalogIn(board.A1) as knob:
        assert knob.value == 0x8008
        with pytest.raises(ValueError, match="in use"):
            analogio.AnalogIn(board.GP27)
    assert analogio.AnalogIn(board.GP27).value == 0x8008


BAR = """
for _ in range(3):
    lit = round(ADC(26).read_u16() / 65535 * 16)
    panel[:] = [255] * lit + [0] * (16 - lit)
    time.sleep(0.5)
"""


@pytest.mark.parametrize(
    ("signal", "bars"),
    [("0.25", [4]), ("sine", [0, 8, 16]), ("ramp,period=4,low=0.5", [8, 9, 10])],
)
def test_a_bar_graph_follows_the_command_line(sim, signal, bars):
    result = sim(*ONE_CHIP, "--adc", f"26={signal}", code=PANEL + BAR)
    assert [frame["TLC59116 0x60"].count("#") for frame in frames_of(result.stdout)] == bars
    assert not result.stderr


def test_an_adc_with_no_signal_says_how_to_give_it_one(sim):
    assert "--adc 26=0.5" in sim(*ONE_CHIP, code=PANEL + BAR).stderr


@pytest.mark.parametrize(
    ("option", "words"),
    [("26", "GPIO=LEVEL"), ("26=3.3", "0 to 1"), ("5=1", "[26, "), ("26=sine,hz=2", "period")],
)
def test_a_mistaken_signal_is_explained(sim, option, words):
    assert words in sim("--adc", option, status=2).stderr


@pytest.mark.parametrize(
    ("board", "code", "words"),
    [
        ("rp2040", "from machine import UART", "lacks machine.UART"),
        ("rp2040", "import machine; machine.RTC()", "lacks machine.RTC"),
        ("rp2040", "from machine import Pin; Pin.board", "lacks Pin.board"),
        ("rp2040", "from rp2 import bootsel_button", "lacks rp2.bootsel_button"),
        ("rp2040", "from machine import Pin; Pin('GP2')", "lacks named pins, such as 'GP2'"),
        ("esp32", "from machine import Pin; Pin('LED')", "Only an rp2040 has 'LED'"),
        ("rp2040", "import machine; machine.deepsleep(1)", "lacks machine.deepsleep"),
        ("rp2040", "import machine; machine.lightsleep()", "lacks waking on a pin"),
        ("rp2040", "import supervisor", "try --board circuitpython"),
        ("circuitpython", "import supervisor; supervisor.runtime", "lacks supervisor.runtime"),
        ("circuitpython", "import alarm; alarm.pin", "lacks alarm.pin"),
        ("circuitpython", "import alarm; alarm.time.TimeAlarm(epoch_time=1)", "lacks a calendar"),
        ("rp2040", "import rp2; rp2.asm_pio()(lambda: nop())", "lacks the PIO assembler"),
        ("circuitpython", "import pulseio", "lacks this part of pulseio"),
        ("circuitpython", "import busio; busio.UART(None, None)", "lacks this part of busio"),
        ("esp32", "import os; os.ilistdir()", "lacks os.ilistdir"),
        ("esp32", "import network", "'network': the simulator lacks it"),
        ("esp32", "import board", "try --board circuitpython"),
        ("circuitpython", "import machine", "try --board rp2040"),
        ("circuitpython", "import board; board.NEOPIXEL_POWER", "lacks board.NEOPIXEL_POWER"),
        ("circuitpython", "import rotaryio; rotaryio.IncrementalEncoder", "the simulator lacks"),
    ],
)
def test_what_is_missing_is_put_down_to_the_simulator(board, code, words):
    with pytest.raises(Exception, match=words), Bench(board):
        exec(code)


def test_a_script_and_the_repl_are_told_so_but_not_of_their_own_mistakes(sim):
    assert "lacks machine.UART" in sim(code="from machine import UART", status=1).stderr
    told = sim(keys="import neopixel\n[].nothing\n").stderr
    assert told.count("the simulator lacks") == 1 and "'nothing'" in told
