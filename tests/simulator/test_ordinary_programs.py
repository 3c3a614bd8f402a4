"""What programs use besides LEDs: the board's own LED and bus, sleep, a watchdog and the heap."""

import gc
import runpy
import time

import pytest

import tlc59
from rig import BOARDS, frames_of
from tlc59_sim import Bench

on_micropython = pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])
on_circuitpython = pytest.mark.parametrize("tlc59_board", ["circuitpython"])

# Each lights one more output after each of three sleeps of a second.
PROGRAMS = {
    "rp2040": """
import gc, machine
from machine import I2C, WDT, Pin
from tlc591xx import TLC59108
assert machine.reset_cause() == machine.PWRON_RESET != machine.WDT_RESET
led, watchdog, i2c = Pin("LED", Pin.OUT), WDT(timeout=1500), I2C(1, scl=Pin(7), sda=Pin(6))
bar = TLC59108(i2c)
Pin(20, Pin.IN, Pin.PULL_UP).irq(lambda _: bar.fill(0), Pin.IRQ_FALLING)
for step in range(3):
    machine.lightsleep(1000)
    watchdog.feed()
    led.toggle()
    bar[step + i2c.readfrom_mem(0x49, 0, 1)[0]] = 255
print(gc.mem_free(), "bytes free")
""",
    "circuitpython": """
import gc, time
import alarm, board, digitalio, supervisor
from adafruit_bus_device.i2c_device import I2CDevice
from tlc591xx import TLC59108
led, button = digitalio.DigitalInOut(board.LED), digitalio.DigitalInOut(board.GP20)
led.switch_to_output()
button.switch_to_input(digitalio.Pull.UP)
bar, sensor, reading = TLC59108(board.STEMMA_I2C()), I2CDevice(board.I2C(), 0x49), bytearray(1)
began = supervisor.ticks_ms()
for step in range(3):
    alarm.light_sleep_until_alarms(alarm.time.TimeAlarm(monotonic_time=time.monotonic() + 1))
    led.value = not led.value
    with sensor:
        sensor.write_then_readinto(b"\\0", reading)
    bar[step + reading[0]] = 255 * button.value
assert 3000 <= supervisor.ticks_ms() - began < 3020
print(gc.mem_free(), "bytes free")
""",
}


@pytest.mark.parametrize("tlc59_board", PROGRAMS)
def test_a_whole_program_runs_on_a_bench(bench, tmp_path):
    chip = bench.add("TLC59108", scl=7, sda=6)
    bench.add("Registers", scl=7, sda=6, address=0x49).registers[0] = 2
    (tmp_path / "program.py").write_text(PROGRAMS[bench.board])
    runpy.run_path(tmp_path / "program.py")
    assert [i for i, light in enumerate(chip.outputs) if light] == [2, 3, 4]
    assert bench.seconds == pytest.approx(3, abs=0.05)
    assert bench._circuit.wires[25].level == 1


@pytest.mark.parametrize("board", PROGRAMS)
def test_a_whole_program_runs_under_the_command_with_no_remarks(sim, board):
    result = sim("--chip", "TLC59108", "--chip", "Registers,address=0x49", code=PROGRAMS[board])
    shown = [frame["TLC59108 0x40"] for frame in frames_of(result.stdout)]
    assert (shown, result.stderr) == (["........", "#.......", "##......", "###....."], "")


def test_importing_alarm_shows_circuitpython_unless_it_is_the_users_own(sim, tmp_path):
    code = "import alarm\nimport sys\nprint('machine' in sys.modules)"
    assert "False" in sim(code=code).stdout
    (tmp_path / "alarm.py").write_text("")
    assert "True" in sim(code=code).stdout


@on_circuitpython
@pytest.mark.parametrize(("first", "second"), [("I2C", "STEMMA_I2C"), ("SPI", "SPI")])
def test_the_boards_bus_is_one_object_until_it_is_deinitialised(bench, first, second):
    import board

    bench.add("TLC59108", scl=7, sda=6)
    bus = getattr(board, first)()
    assert getattr(board, second)() is bus
    bus.deinit()
    assert getattr(board, second)() is not bus


def test_an_rp2040_wakes_from_lightsleep_with_its_default_clock(bench):
    import machine

    machine.freq(48_000_000)
    chain = bench.add("TLC59482", sin=11, sclk=10, lat=13, gsclk=14)
    link = tlc59.SPILink(sin=11, sclk=10, lat=13)
    leds = tlc59.TLC59482(link, gsclk=14, gsclk_frequency=16_000_000)
    machine.lightsleep(2)
    assert (machine.freq(), chain.gsclk_frequency) == (125e6, pytest.approx(125e6 / 3))
    assert "GSCLK" in bench.violations.pop()
    leds.restore()
    assert chain.gsclk_frequency == pytest.approx(16e6, rel=0.15)


@on_micropython
def test_a_watchdog_that_goes_unfed_is_a_violation(bench):
    from machine import WDT

    watchdog = WDT(timeout=1000)
    for _ in range(3):
        time.sleep(0.99)
        watchdog.feed()
    assert not bench.violations
    time.sleep(1.01)
    assert bench.violations.pop() == "WDT: not fed for 1000 ms, so a board would reset"


def test_an_rp2040_refuses_a_watchdog_that_it_cannot_make(bench):
    from machine import WDT

    with pytest.raises(ValueError, match="timeout exceeds 8388"):
        WDT(timeout=9000)
    with pytest.raises(ValueError, match="doesn't exist"):
        WDT(1)


@on_circuitpython
def test_supervisors_ticks_wrap_about_a_minute_after_power_up(bench):
    from supervisor import ticks_ms

    time.sleep(65)
    before = ticks_ms()
    time.sleep(1)
    assert ticks_ms() == before + 1000 - 2**29


@on_circuitpython
def test_a_time_alarm_wakes_the_board_and_cannot_be_in_the_past(bench):
    import alarm
    from alarm.time import TimeAlarm

    assert alarm.wake_alarm is None
    wanted = TimeAlarm(monotonic_time=60)
    assert alarm.light_sleep_until_alarms(wanted) is wanted is alarm.wake_alarm
    assert bench.seconds == pytest.approx(60, abs=0.001)
    with pytest.raises(ValueError, match="in the past"):
        TimeAlarm(monotonic_time=59)


@pytest.mark.parametrize("board", BOARDS)
def test_gc_counts_a_heap_only_on_a_bench(board):
    with Bench(board):
        assert gc.mem_free() > gc.mem_alloc() > 0
    assert not hasattr(gc, "mem_free")
