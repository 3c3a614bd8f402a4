"""What a lamp uses over time, which one line of the record cannot show: tasks, keys and state."""

import asyncio
import sys
import time

import pytest

import tlc59
from tlc59_sim import Bench

pytest_plugins = ["pytester"]


def on(*boards):
    return pytest.mark.parametrize("tlc59_board", boards)


def test_a_button_wakes_a_task_through_a_flag_while_another_sleeps(bench):
    from machine import Pin

    flag, presses = asyncio.ThreadSafeFlag(), []
    Pin(20, Pin.IN, Pin.PULL_UP).irq(lambda _: flag.set(), Pin.IRQ_FALLING)
    bench._circuit.at(0.25e9, lambda: bench._circuit.wires[20].hold(0))

    async def watch():
        while True:
            await flag.wait()
            presses.append(bench.seconds)

    asyncio.create_task(watch())
    asyncio.run(asyncio.sleep(1))
    assert presses == [pytest.approx(0.25, abs=0.015)]


@on("rp2040", "circuitpython")
def test_a_loop_that_was_asked_for_runs_on_simulated_time(bench):
    async def stop_in_an_hour():
        await asyncio.sleep(3600)
        asyncio.get_event_loop().stop()

    loop = asyncio.get_event_loop()
    loop.create_task(stop_in_an_hour())
    loop.run_forever()
    assert bench.seconds == pytest.approx(3600, abs=0.1)


def test_micropythons_ticks_wrap_after_twelve_days(bench):
    bench._circuit.advance((2**30 - 100) * 1e6)
    before = time.ticks_ms()
    asyncio.run(asyncio.sleep_ms(300))
    assert time.ticks_ms() == 200
    assert time.ticks_diff(time.ticks_ms(), before) == 300


@on("circuitpython")
def test_keys_report_presses_in_order_and_free_their_pins(bench):
    import board
    import keypad

    with keypad.Keys((board.GP20, board.GP21), value_when_pressed=False) as keys:
        for gpio, level in ((21, 0), (20, 0), (21, None)):
            bench.drive(gpio, level)
            time.sleep(0.03)
        events = [keys.events.get() for _ in range(len(keys.events))]
    seen = [(event.key_number, event.pressed) for event in events]
    assert seen == [(1, True), (0, True), (1, False)]
    assert bench.seconds == pytest.approx(0.09, abs=0.001)
    queue = keypad.Keys([board.GP22], value_when_pressed=False).events
    bench.drive(22, 0)
    assert any(queue.get() for _ in range(1000))  # Polling alone lets the next scan come.
    keypad.Keys([board.GP21], value_when_pressed=False)


@pytest.mark.parametrize("name", ["keypad", "ujson"])
def test_a_micropython_programs_own_module_keeps_its_name(bench, tmp_path, monkeypatch, name):
    (tmp_path / f"{name}.py").write_text("MINE = True")
    monkeypatch.syspath_prepend(tmp_path)
    assert __import__(name).MINE


def test_nvm_outlasts_a_reboot_but_not_its_bench():
    for _ in range(2):
        with Bench("circuitpython") as bench:
            import microcontroller

            assert microcontroller.nvm[:2] == b"\xff\xff"
            microcontroller.nvm[:2] = b"on"
            bench.reboot()
            assert microcontroller.nvm[:2] == b"on"


@pytest.mark.parametrize("restores", [False, True])
def test_spi_wakes_from_lightsleep_too_fast_until_it_is_restored(bench, restores):
    import machine

    bench.add("TLC59482", sin=11, sclk=10, lat=13, gsclk=14)
    link = tlc59.SPILink(sin=11, sclk=10, lat=13, baudrate=24_000_000)
    leds = tlc59.TLC59482(link, gsclk=14)
    machine.lightsleep(20)
    if restores:
        leds.restore()
    leds.fill(200)
    assert any("SCLK" in violation for violation in bench.violations) != restores
    bench.violations.clear()


def test_i2c_that_was_made_on_a_slow_clock_wakes_too_fast(bench):
    import machine

    bench.add("TLC59116", scl=7, sda=6)
    machine.freq(48_000_000)
    leds = tlc59.TLC59116(machine.I2C(1, freq=400_000))
    machine.lightsleep(20)
    leds.fill(1)
    assert "SCL is 1042 kHz" in bench.violations.pop()
    machine.I2C(1, freq=400_000)
    leds.fill(2)


def test_pwm_can_be_inverted_and_a_pulse_timed(bench):
    from machine import PWM, Pin, time_pulse_us

    PWM(Pin(14), freq=1000, duty_ns=250_000, invert=True)
    assert bench._circuit.wires[14].pwm == (1000, pytest.approx(0.75, abs=0.001))
    for microseconds, level in ((100, 1), (680, 0)):
        moment = bench._circuit.now + 1000 * microseconds
        bench._circuit.at(moment, lambda level=level: bench._circuit.wires[20].hold(level))
    assert time_pulse_us(Pin(20, Pin.IN), 1) == pytest.approx(580, abs=2)


@on("esp32")
def test_an_esp32_has_a_ten_bit_duty_and_no_pull_ups_on_its_inputs(bench):
    from machine import PWM, Pin

    assert PWM(Pin(4), freq=1, duty=256).duty() == 256
    assert bench._circuit.wires[4].pwm == (1, 0.25)
    assert [Pin(gpio, Pin.IN, Pin.PULL_UP).value() for gpio in (33, 34, 39)] == [1, 0, 0]


def test_a_test_can_patch_a_pins_method_and_a_subclass_can_have_attributes(bench, monkeypatch):
    from machine import PWM, Pin

    monkeypatch.setattr(Pin(20), "value", lambda: 7)
    assert Pin(20).value() == 7
    type("Lamp", (PWM,), {})(14).level = 3


def test_a_boards_names_leave_with_the_bench():
    cpythons = asyncio.gather
    with Bench():
        import uasyncio

        assert uasyncio is asyncio
    assert "uasyncio" not in sys.modules and asyncio.gather is cpythons
    assert not (hasattr(sys, "print_exception") or hasattr(asyncio, "ThreadSafeFlag"))


def test_a_refused_argument_is_shown_at_the_scripts_own_line(sim):
    told = sim(code="import time\ntime.sleep_ms(1000 / 60)", status=1).stderr
    assert "can't convert float to int" in told and told.count("File ") == 1


FAILING_HANDLERS = """
import time
from tlc59_sim import Bench

def test_pin(tlc59_bench):
    from machine import Pin
    Pin(20, Pin.IN).irq(lambda _: [][0])
    tlc59_bench.drive(20, 1)

def test_timer_on_a_bench_of_its_own():
    with Bench():
        from machine import Timer
        Timer(period=1, callback=lambda _: 1 / 0)
        time.sleep(0.5)

def test_innocent(tlc59_bench):
    pass
"""


def test_an_exception_in_a_handler_is_one_warning_of_its_own_test(pytester):
    pytester.makepyfile(FAILING_HANDLERS)
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=3, warnings=2)
    result.stdout.fnmatch_lines(
        ["*::test_pin", "*a pin's handler", "*IndexError*", "*::test_timer*", "*ZeroDivisionError*"]
    )
