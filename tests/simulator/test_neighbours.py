"""What is on the board beside the LEDs: a sensor on the bus, and wires held from outside."""

import pytest

import tlc59
from rig import BOARDS, frames_of, pins_of

on_micropython = pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])


def test_registers_are_read_and_written_behind_a_pointer_that_wraps(bench):
    from machine import I2C

    sensor = bench.add("Registers", scl=7, sda=6, address=0x49)
    i2c = I2C(1)
    i2c.writeto_mem(0x49, 0xFE, b"abc")
    assert (sensor.registers[0xFE:], sensor.registers[:2]) == (b"ab", b"c\0")
    sensor.registers[1] = ord("d")
    assert i2c.readfrom_mem(0x49, 0xFF, 2) + i2c.readfrom(0x49, 1) == b"bcd"
    assert i2c.scan() == [0x49]
    with pytest.raises(ValueError, match="0x08 to 0x77, not 146"):
        bench.add("Registers", scl=7, sda=6, address=0x92)


def test_registers_are_a_chip_on_the_command_line(sim):
    code = """
import machine, tlc59, wiring
i2c = machine.I2C(1)
i2c.writeto_mem(0x49, 3, b"\\x02")
tlc59.TLC59108(i2c)[i2c.readfrom_mem(0x49, 3, 1)[0]] = 255
assert [chip["part"] for chip in wiring.CHIPS] == ["TLC59108"]
"""
    result = sim("--chip", "TLC59108", "--chip", "Registers,address=0x49", code=code)
    assert (frames_of(result.stdout)[-1], result.stderr) == ({"TLC59108 0x40": "..#....."}, "")


@on_micropython
@pytest.mark.parametrize(
    ("edges", "seen"), [("FALLING", [0, 0]), ("RISING", [1]), ("FALLING RISING", [0, 1, 0])]
)
def test_a_held_wire_runs_the_handler_on_the_edges_that_it_asked_for(bench, edges, seen):
    from machine import Pin

    levels = []
    button = Pin(4, Pin.IN, Pin.PULL_UP)
    trigger = sum(getattr(Pin, "IRQ_" + edge) for edge in edges.split())
    button.irq(lambda pin: levels.append(pin.value()), trigger)
    for level in (0, 0, None, 1, 0):
        bench.drive(4, level)
    assert levels == seen


def test_a_handler_waits_for_interrupts_and_ends_with_none_or_a_reboot(bench):
    import machine

    calls = []
    button = machine.Pin(4, machine.Pin.IN)
    button.irq(calls.append)
    state = machine.disable_irq()
    bench.drive(4, 1)
    assert not calls
    machine.enable_irq(state)
    machine.idle()
    button.irq(None)
    bench.drive(4, 0)
    button.irq(calls.append)
    bench.reboot()
    bench.drive(4, 1)
    assert calls == [button]


def test_a_wire_that_is_let_go_returns_to_what_the_board_last_asked_of_it(bench):
    from machine import PWM, Pin

    chain = bench.add("TLC59281", sin=3, sclk=2, lat=5, blank=8)
    tlc59.TLC59281(tlc59.BitBangLink(sin=3, sclk=2, lat=5)).fill(1)
    for ask, light in (
        (lambda: Pin(8, Pin.OUT), 1),
        (lambda: PWM(8, freq=1000, duty_u16=32768), 0.5),
    ):
        bench.drive(8, 1)
        ask()
        assert not any(chain.outputs)
        bench.drive(8, None)
        assert chain.outputs[0] == pytest.approx(light, abs=0.01)


@pytest.mark.parametrize("tlc59_board", BOARDS)
@pytest.mark.parametrize("wire", ["scl", "sda"])
def test_nothing_answers_while_a_wire_of_the_bus_is_held_low(bench, wire):
    pins = {name: pins_of(bench.board)[name] for name in ("scl", "sda")}
    chip = bench.add("TLC59108", **pins)
    leds = tlc59.TLC59108(tlc59.open_i2c(**pins))
    bench.drive(pins[wire], 0)
    with pytest.raises(OSError):
        leds[0] = 255
    assert not any(chip.outputs)
    bench.drive(pins[wire], None)
    leds.show()
    assert chip.outputs[0] > 0.9


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_circuitpython_finds_no_pull_up_on_a_wire_that_is_held_low(bench):
    import board
    import busio

    bench.add("TLC59108", scl=7, sda=6)
    bench.drive(6, 0)
    with pytest.raises(RuntimeError, match="No pull up"):
        busio.I2C(board.GP7, board.GP6)


def test_drive_takes_only_the_boards_gpios_and_levels(bench):
    with pytest.raises(ValueError, match="no GPIO 30"):
        bench.drive(30, 0)
    with pytest.raises(ValueError, match="0, 1 or None, not 0.5"):
        bench.drive(20, 0.5)
