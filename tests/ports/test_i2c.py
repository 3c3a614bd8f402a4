"""open_i2c gives a working bus on any pins that can have one."""

import sys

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
