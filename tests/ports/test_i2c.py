"""open_i2c gives a working bus on any pins that can have one."""

import sys
from contextlib import suppress

import pytest

import tlc59
from rig import BOARDS

each_board = pytest.mark.parametrize("tlc59_board", BOARDS)


def is_software(bus):
    return "Soft" in type(bus).__name__ or type(bus) is getattr(sys.modules["bitbangio"], "I2C", 0)


def assert_separate(bench, pairs):
    """Open a bus on each (scl, sda), with a chip at one address on all, and return them."""
    models = [bench.add("TLC59116", scl=scl, sda=sda) for scl, sda in pairs]
    buses = [tlc59.open_i2c(scl=scl, sda=sda) for scl, sda in pairs]
    for channel, leds in enumerate([tlc59.TLC59116(bus) for bus in buses]):
        leds[channel] = 255
    for channel, model in enumerate(models):
        assert [i for i, light in enumerate(model.outputs) if light] == [channel]
    return buses


@each_board
def test_two_buses_are_hardware_and_a_third_is_software(bench):
    buses = assert_separate(bench, [(5, 4), (19, 18), (21, 20)])
    assert [is_software(bus) for bus in buses] == [False, False, True]


@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
@pytest.mark.parametrize("pins", [(6, 7), (5, 6)])
def test_pins_that_have_no_i2c_get_a_software_bus(bench, pins):
    assert is_software(*assert_separate(bench, [pins]))


@pytest.mark.parametrize("tlc59_board", ["esp32"])
@pytest.mark.parametrize("mcu", ["ESP32-C2", "ESP32C3", "ESP32-C5", "ESP32-C6"])
def test_an_esp32_c_has_one_hardware_bus(bench, mcu, play):
    play(mcu)
    assert [is_software(bus) for bus in assert_separate(bench, [(5, 4), (2, 0)])] == [False, True]


@pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])
def test_micropython_can_open_the_same_pins_again(bench):
    assert tlc59.open_i2c(scl=5, sda=4) is tlc59.open_i2c(scl=5, sda=4)


@each_board
def test_the_frequency_reaches_the_bus(rig):
    rig.wire()
    tlc59.open_i2c(scl=rig.pins["scl"], sda=rig.pins["sda"], frequency=1_000_000)
    assert rig.i2c.frequency == 1_000_000


@each_board
def test_an_empty_bus_is_an_oserror(rig):
    with pytest.raises(OSError, match="pull"):
        tlc59.TLC59116(rig.open_bus())


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_without_bitbangio_the_hardware_says_what_is_wrong(bench):
    sys.modules["bitbangio"] = None  # the bench puts it back
    with pytest.raises(ValueError, match="bad SCL pin"):
        tlc59.open_i2c(scl=6, sda=7)


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
@pytest.mark.parametrize(("options", "hertz"), [({}, 100_000), ({"frequency": 10**6}, 10**6)])
def test_linux_is_asked_for_a_frequency_only_if_the_user_asked(linux, monkeypatch, options, hertz):
    monkeypatch.setattr("busio.I2C", lambda scl, sda, frequency: frequency)
    assert tlc59.open_i2c(scl=3, sda=2, **options) == hertz


@each_board
def test_a_program_can_retry_the_same_pins(rig):
    rig.wire()
    rig.bench.fail("i2c", None)
    pins = dict(scl=rig.pins["scl"], sda=rig.pins["sda"])
    with pytest.raises(OSError):
        tlc59.TLC59116(tlc59.open_i2c(**pins))
    drivers = [tlc59.TLC59116(tlc59.open_i2c(**pins)) for _ in range(2)]
    drivers[0].fill(255)
    rig.assert_shows([255] * 16)


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_circuitpython_can_open_again_what_was_closed_but_not_slow_what_is_open(rig):
    rig.wire()
    tlc59.open_i2c(scl=7, sda=6).deinit()
    bus = tlc59.open_i2c(scl=7, sda=6)
    with pytest.raises(ValueError, match="in use"):
        tlc59.open_i2c(scl=7, sda=6, frequency=100_000)
    tlc59.TLC59116(bus).fill(255)
    rig.assert_shows([255] * 16)


@pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])
def test_after_a_soft_reset_the_same_pins_get_hardware_again(bench):
    for _ in range(3):
        assert not is_software(tlc59.open_i2c(scl=5, sda=4))
        bench.reboot()


@pytest.mark.parametrize("tlc59_board", ["esp32"])
@pytest.mark.parametrize(
    ("mcu", "scl_register", "routed"),
    [
        ("ESP32-S2", 0x3F4041C8, 0x80),
        ("ESP32S3", 0x600042B8, 0x80),
        ("ESP32C3", 0x60004228, 0x40),
        ("ESP32C6", 0x60091208, 0x80),
        ("ESP32-C2", 0x60004000 + 0x228, 0x40),
        ("ESP32-C5", 0x60091000 + 0x38C, 0x100),
        ("ESP32-H2", 0x60091000 + 0x208, 0x80),
        ("ESP32-P4", 0x500E0000 + 0x268, 0x80),
    ],
)
def test_each_esp32_is_asked_where_its_first_bus_is(bench, play, mcu, scl_register, routed):
    play(mcu)
    machine = sys.modules["machine"]
    mine = machine.I2C(0, scl=2, sda=0)
    machine.mem32 |= {scl_register: routed | 2, scl_register + 4: routed | 0}
    assert tlc59.open_i2c(scl=5, sda=4) is not mine
    assert tlc59.open_i2c(scl=2, sda=0) is mine


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_circuitpython_on_an_esp32_is_not_asked_for_a_rate_that_crashes_it(play):
    play("ESP32S3")
    with pytest.raises(ValueError, match="from 8000"):
        tlc59.open_i2c(scl=7, sda=6, frequency=7999)


def test_an_rp2_with_no_default_i2c_pins_can_open_its_buses_again(bench):
    bench._board.has_default_i2c_pins = False
    buses = assert_separate(bench, [(5, 4), (19, 18)])
    assert tlc59.open_i2c(scl=5, sda=4) is buses[0]
    assert not any(map(is_software, buses))


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_a_lock_that_is_never_released_is_an_oserror_and_stays_its_holders(rig):
    leds = rig.driver()
    assert rig.bus.try_lock()
    started = rig.bench.seconds
    with pytest.raises(OSError, match="Errno 16"):
        leds[0] = 255
    assert 2 <= rig.bench.seconds - started < 5
    assert rig.bus._locked
    rig.bus.unlock()
    leds.restore()
    rig.assert_shows([255] + [0] * 15)


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_a_lock_that_another_thread_holds_for_a_second_is_waited_for(rig):
    leds, circuit = rig.driver(), rig.bench._circuit
    assert rig.bus.try_lock()
    circuit.at(circuit.now + 1e9, rig.bus.unlock)
    leds.fill(255)
    rig.assert_shows([255] * 16)


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_ctrl_c_during_the_wait_leaves_the_lock_with_its_holder(rig):
    leds = rig.driver()
    assert rig.bus.try_lock()
    rig.bench._circuit.ctrl_c = True
    with pytest.raises(KeyboardInterrupt):
        leds[0] = 255
    assert rig.bus._locked


def hold_sda(bench, scl, sda, clocks):
    """Play a chip that lets SDA go after some clocks. Return the levels that SCL then has."""
    levels = []

    def count(level):
        levels.append(level)
        if levels.count(0) == clocks:
            bench._circuit.wires[sda].hold(None)

    bench.drive(sda, 0)
    bench._circuit.wires[scl].listeners.append(count)
    return levels


@each_board
@pytest.mark.parametrize("pins", [(5, 4), (4, 5)], ids=["hardware", "either"])
@pytest.mark.parametrize("clocks", [1, 5, 9])
def test_a_chip_that_holds_sda_is_clocked_until_it_lets_go(bench, pins, clocks):
    scl, sda = pins
    model = bench.add("TLC59116", scl=scl, sda=sda)
    levels, data = hold_sda(bench, scl, sda, clocks), []
    clock = bench._circuit.wires[scl]
    bench._circuit.wires[sda].listeners.append(lambda level: data.append((clock.level, level)))
    bus = tlc59.open_i2c(scl=scl, sda=sda)
    assert levels == [0, 1] * (clocks + 10)  # Then come a byte, its NACK, and the STOP's clock.
    assert data[-4:] == [(1, 0), (0, 1), (0, 0), (1, 1)]  # a START, all ones, and a STOP
    assert is_software(bus) == (scl == 4 and bench.board != "esp32")
    tlc59.TLC59116(bus).fill(255)
    assert all(model.outputs)


@each_board
def test_sda_that_stays_low_is_named_and_the_pins_can_be_opened_later(rig):
    rig.wire()
    levels = hold_sda(rig.bench, rig.pins["scl"], rig.pins["sda"], 10)
    with pytest.raises(OSError, match="SDA stays low"):
        rig.open_bus()
    assert levels == [0, 1] * 9
    rig.bench.drive(rig.pins["sda"], None)
    rig.driver().fill(255)
    rig.assert_shows([255] * 16)


@each_board
def test_a_bus_that_is_fine_sees_no_edge(rig):
    rig.wire()
    edges = []
    for name in ("scl", "sda"):
        rig.bench._circuit.wires[rig.pins[name]].listeners.append(edges.append)
    for _ in range(2):
        tlc59.open_i2c(scl=rig.pins["scl"], sda=rig.pins["sda"])
    assert not edges


@each_board
def test_another_controllers_transfer_is_not_clocked(rig):
    rig.wire()
    circuit = rig.bench._circuit
    scl, sda = (circuit.wires[rig.pins[name]] for name in ("scl", "sda"))
    driven = []
    scl.drive = driven.append
    sda.hold(0)
    for half_period in range(1, 100):  # zeros, at 1 kHz
        circuit.at(circuit.now + half_period * 5e5, lambda n=half_period: scl.hold(1 - n % 2))
    with suppress(OSError):  # CircuitPython takes a low wire for a missing pull-up.
        rig.open_bus()
    assert not driven


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_pins_that_the_program_has_are_not_clocked(rig):
    rig.wire()
    bus = rig.open_bus()
    levels = hold_sda(rig.bench, 7, 6, 1)
    assert (tlc59.open_i2c(scl=7, sda=6), levels) == (bus, [])


def test_clearing_keeps_the_rate_of_the_programs_own_bus(rig):
    rig.wire()
    mine = sys.modules["machine"].I2C(1, scl=7, sda=6, freq=50_000)
    hold_sda(rig.bench, 7, 6, 3)
    assert (tlc59.open_i2c(scl=7, sda=6), rig.i2c.frequency) == (mine, 50_000)
    assert mine.scan() == [0x60, 0x68, 0x6B]
