"""Tests of tlc59_thermometer.py, to copy for a program of your own. They need no hardware.

With tlc59[sim] and pytest installed: pytest examples/tlc59_thermometer_test.py

`tlc59_bench` is a new simulated RP2040 for each test. To get another board, define a fixture
`tlc59_board` that returns its name, such as "esp32" or "circuitpython".
"""

import pytest


@pytest.fixture
def chip(tlc59_bench):
    return tlc59_bench.add("TLC59108", scl=7, sda=6)


@pytest.fixture
def sensor(tlc59_bench):
    return tlc59_bench.add("Registers", scl=7, sda=6, address=0x49)


@pytest.fixture
def program(chip, sensor):
    """Import it here, once its chips are wired. Each test then gets it anew, as at power-up."""
    import tlc59_thermometer

    return tlc59_thermometer


def lit(chip):
    return sum(light > 0 for light in chip.outputs)


@pytest.mark.parametrize(("celsius", "leds"), [(-5, 0), (0, 1), (21, 5), (80, 8)])
def test_the_bar_shows_the_temperature(program, chip, sensor, celsius, leds):
    sensor.registers[0] = celsius % 256
    program.update()
    assert lit(chip) == leds


def test_the_button_shows_the_highest_reading(tlc59_bench, program, chip, sensor):
    for celsius in (31, 12):
        sensor.registers[0] = celsius
        program.update()
    tlc59_bench.drive(program.BUTTON, 0)
    program.update()
    assert lit(chip) == 7
    tlc59_bench.drive(program.BUTTON, None)
    program.update()
    assert lit(chip) == 3


def test_a_silent_sensor_lights_the_warning_and_not_the_bar(tlc59_bench, program, chip):
    program.update()
    tlc59_bench.fail("i2c", None)  # The next transfer is not acknowledged.
    program.update()
    assert (program.warning.value(), lit(chip)) == (1, 0)
    program.update()
    assert (program.warning.value(), lit(chip)) == (0, 1)


def test_the_loop_runs_until_ctrl_c_and_leaves_the_bar_dark(tlc59_bench, program, chip):
    tlc59_bench.fail("i2c", KeyboardInterrupt(), after=20)
    with pytest.raises(KeyboardInterrupt):
        program.main()
    assert tlc59_bench.seconds > 1  # That is simulated time, and the test did not wait for it.
    assert any(chip.peak()) and lit(chip) == 0
