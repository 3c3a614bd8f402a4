"""A pin is a GPIO number or the runtime's own object, and a bad one is refused."""

import sys

import pytest

import tlc59
from rig import BOARDS, CHAIN_PARTS, every, pattern
from tlc59.ports import port_module

on_esp32 = pytest.mark.parametrize("tlc59_board", ["esp32"])
on_circuitpython = pytest.mark.parametrize("tlc59_board", ["circuitpython"])


def native(gpio):
    if "machine" in sys.modules:
        return sys.modules["machine"].Pin(gpio)
    return getattr(sys.modules["board"], f"GP{gpio}")


def pin(name):
    return port_module("gpio").pin(name)


def input_pin(name):
    return port_module("gpio").pin(name, False)


def digital(gpio):
    return sys.modules["digitalio"].DigitalInOut(native(gpio))


def assert_works(rig, leds):
    leds[:] = levels = pattern(len(leds), leds.max_level)
    rig.assert_shows(levels)


@every(CHAIN_PARTS)
def test_a_chain_takes_pin_objects(rig):
    names = ["lat"] if rig.link == "SharedSPILink" else ["sin", "sclk", "lat", "sout"]
    pins = {name: native(rig.pins[name]) for name in names}
    rig.wire()
    if rig.link == "SharedSPILink":
        link = tlc59.SharedSPILink(rig.open_bus(), aux_sclk=native(rig.pins["aux"]), **pins)
    else:
        link = rig.make_link(**pins)
    own = "blank" if rig.part == "TLC59281" else "gsclk"
    leds = rig.driver(link=link, brightness=0.5, **{own: native(rig.pins[own])})
    assert tlc59.count_chips(link) == 1
    leds.brightness = 1
    assert_works(rig, leds)


@every(["TLC59116"])
def test_an_i2c_chip_takes_pin_objects(rig):
    rig.wire()
    bus = tlc59.open_i2c(scl=native(rig.pins["scl"]), sda=native(rig.pins["sda"]))
    leds = tlc59.TLC59116(bus, reset=native(rig.pins["reset"]))
    leds.reset()
    assert_works(rig, leds)


@on_circuitpython
@pytest.mark.parametrize("part", CHAIN_PARTS)
@pytest.mark.parametrize(("link", "names"), [("BitBangLink", "sin sclk lat"), ("SPILink", "lat")])
def test_a_digitalinout_is_used_but_stays_the_users(rig, names):
    pins = {name: digital(rig.pins[name]) for name in names.split()}
    with rig.driver(link=rig.make_link(**pins)) as leds:
        assert_works(rig, leds)
    assert not any(pin.value for pin in pins.values())


@on_circuitpython
@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize(
    ("link", "name"),
    [("SPILink", "sin"), ("SPILink", "sclk"), ("PIOLink", "lat"), ("SPILink", "gsclk")],
)
def test_a_digitalinout_cannot_go_to_a_peripheral(rig, name):
    pin = {name: digital(rig.pins[name])}
    with pytest.raises(ValueError, match="DigitalInOut cannot"):
        rig.driver(**pin) if name == "gsclk" else rig.make_link(**pin)


@on_circuitpython
@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_digitalinout_on_blank_can_blank_but_not_dim(rig):
    leds = rig.driver(blank=digital(rig.pins["blank"]))
    with pytest.raises(ValueError, match="DigitalInOut cannot"):
        leds.brightness = 0.5
    leds.fill(1)
    assert (leds.brightness, rig.light) == (1, [1] * 16)
    leds.blanked = True
    rig.assert_dark()


@on_circuitpython
@pytest.mark.parametrize("link", ["BitBangLink", "SPILink", "PIOLink"])
@pytest.mark.parametrize("name", ["sin", "sclk", "lat"])
def test_a_claimed_pin_is_refused_and_the_others_stay_free(rig, name):
    with digital(rig.pins[name]), pytest.raises(ValueError, match="in use"):
        tlc59.TLC59281(rig.make_link())
    rig.make_link()


@pytest.mark.parametrize("tlc59_board", BOARDS)
@pytest.mark.parametrize("pin", [99, -1, "nowhere", 2.0])
def test_a_pin_that_the_board_lacks_is_refused(rig, pin):
    with pytest.raises(ValueError, match="no pin"):
        rig.make_link(lat=pin)


@on_esp32
@pytest.mark.parametrize("gpio", [6, 11])
@pytest.mark.parametrize(
    "use",
    [
        "tlc59.open_i2c(scl=gpio, sda=21)",
        "tlc59.TLC59116(tlc59.open_i2c(scl=22, sda=21), reset=gpio)",
        "tlc59.BitBangLink(sin=gpio, sclk=18, lat=25)",
        "rig.make_link(sclk=gpio)",
        "rig.make_link(lat=gpio)",
        "rig.make_link(sout=gpio)",
        "tlc59.SharedSPILink(sys.modules['machine'].SPI(1), lat=25, aux_sclk=gpio)",
        "tlc59.TLC59281(rig.make_link(), blank=gpio)",
        "tlc59.TLC59482(rig.make_link(), gsclk=gpio)",
    ],
)
def test_an_esp32s_flash_pins_are_refused(rig, use, gpio):
    with pytest.raises(ValueError, match="flash"):
        exec(use)


@on_esp32
@pytest.mark.parametrize("name", ["sin", "sclk", "lat"])
def test_an_input_only_pin_cannot_be_bit_banged(bench, name):
    with pytest.raises(ValueError, match="input"):
        tlc59.BitBangLink(**dict(sin=23, sclk=18, lat=25) | {name: 34})


@on_circuitpython
@pytest.mark.parametrize("part", CHAIN_PARTS)
@pytest.mark.parametrize("link", ["BitBangLink"])
def test_circuitpythons_own_bit_banger_can_be_used(rig):
    port_module("bitbang").BLINKA = False  # the bench forgets the module
    assert_works(rig, rig.driver(chips=2))
    assert bool(rig.bench._circuit.operations["spi"]) == (rig.part == "TLC59281")


@on_esp32
@pytest.mark.parametrize("name", ["ESP32-D2WD", "ESP32-UNICORE"])
def test_an_esp32_by_another_name_has_the_same_flash_pins(play, name):
    play(name)
    with pytest.raises(ValueError, match="flash"):
        tlc59.open_i2c(scl=7, sda=6)


@on_esp32
@pytest.mark.parametrize(
    ("name", "flash"),
    [
        ("ESP32-PICO-D4", [6, 7, 8, 11, 16, 17]),
        ("ESP32-PICO-V3-02", [6, 9, 10, 11]),
        ("ESP32S3", [27, 28, 29, 30, 31, 32]),
        ("ESP32-S2FN4R2", [27, 28, 29, 30, 31, 32]),
        ("ESP32-C2", [11, 12, 13, 14, 15, 16, 17]),
        ("ESP32-C3FH4", [11, 12, 13, 14, 15, 16, 17]),
        ("ESP32-C5", [16, 17, 18, 20, 21, 22]),
        ("ESP32-C6", [24, 25, 26, 28, 29, 30]),
        ("ESP32C61", []),
        ("ESP32-H2", [15, 16, 17, 18, 19, 20, 21]),
        ("ESP32-P4", []),
    ],
)
def test_each_package_has_its_own_flash_pins(play, name, flash):
    play(name)
    refused = []
    for gpio in range(55):
        try:
            input_pin(gpio)
        except ValueError as error:
            refused += [gpio] if "flash" in str(error) else []
    assert refused == flash


@on_esp32
def test_a_flash_pin_is_refused_as_an_object_too(bench):
    with pytest.raises(ValueError, match="flash"):
        tlc59.open_i2c(scl=native(6), sda=21)


@pytest.mark.parametrize(
    ("tlc59_board", "gpio", "package"),
    [("esp32", 7, "ESP32-PICO-D4"), ("esp32c3", 12, "ESP32-C3FH4")],
)
def test_a_pin_object_vouches_for_a_flash_pin_that_some_boards_free(play, gpio, package):
    with pytest.raises(ValueError, match=rf"flash.*pass machine.Pin\({gpio}\)"):
        pin(gpio)
    generic = sys.implementation._machine
    play(package)
    with pytest.raises(ValueError, match="flash$"):
        pin(native(gpio))
    play(generic)
    assert pin(native(gpio)).gpio == gpio


@pytest.mark.parametrize(
    ("tlc59_board", "use", "words"),
    [
        ("esp32c3", "tlc59.SPILink(sin=11, sclk=10, lat=13)", "flash"),
        ("esp32c3", "tlc59.BitBangLink(sin=3, sclk=2, lat=5, sout=12)", "flash"),
        ("esp32s3", "tlc59.BitBangLink(sin=30, sclk=2, lat=5)", "flash"),
        ("esp32", "tlc59.BitBangLink(sin=34, sclk=18, lat=25)", "only be an input"),
        ("esp32", "tlc59.SPILink(sin=23, sclk=39, lat=25)", "only be an input"),
        ("esp32", "tlc59.open_i2c(scl=34, sda=35)", "only be an input"),
        ("esp32", "tlc59.open_i2c(scl=22, sda=native(35))", "only be an input"),
    ],
)
def test_no_pin_is_touched_if_one_is_refused(bench, use, words):
    with pytest.raises(ValueError, match=words):
        exec(use)
    assert not bench._board.touched


@on_esp32
@pytest.mark.parametrize(("part", "name"), [("TLC59482", "gsclk"), ("TLC59281", "blank")])
def test_an_input_only_pin_is_no_gsclk_or_blank(rig, name):
    with pytest.raises(ValueError, match="GPIO 39 .* only be an input"):
        rig.driver(**{name: 39})


@on_esp32
@pytest.mark.parametrize("part", ["TLC59281"])
def test_but_it_can_be_sout(rig):
    rig.wire(chips=3, sout=39)
    assert tlc59.count_chips(rig.make_link(sout=39)) == 3


@on_circuitpython
@pytest.mark.parametrize(("name", "gpio"), [("ESP32", 34), ("ESP32S2", 46)])
def test_circuitpython_knows_the_input_only_pins_too(play, monkeypatch, name, gpio):
    play(name)
    board_pin = type(native(0))(gpio)
    monkeypatch.setattr(sys.modules["microcontroller"].pin, f"GPIO{gpio}", board_pin, raising=False)
    for given in (gpio, board_pin):
        assert input_pin(given).id is board_pin
        with pytest.raises(ValueError, match="only be an input"):
            pin(given)


@on_circuitpython
def test_and_refuses_a_flash_pin_before_it_claims_another(bench, play):
    play("ESP32-C3FN4")
    with pytest.raises(ValueError, match="GPIO 11 .* flash"):
        tlc59.BitBangLink(sin=native(11), sclk=2, lat=5)
    assert not bench._board.touched


@pytest.mark.parametrize("tlc59_board", ["esp32", "esp32s3", "esp32c3"])
@pytest.mark.parametrize("link", ["BitBangLink", "SPILink"])
def test_each_esp32_drives_a_dimmed_chain_and_an_i2c_chip_on_just_their_pins(bench, link):
    chain = dict(sin=4, sclk=2, lat=5)
    scl, sda, blank = (22, 21, 26) if bench.board == "esp32" else (7, 6, 10)
    lamps = bench.add("TLC59281", blank=blank, **chain)
    panel = bench.add("TLC59116", scl=scl, sda=sda)
    tlc59.TLC59281(getattr(tlc59, link)(**chain), blank=blank, brightness=0.5).fill(1)
    tlc59.TLC59116(tlc59.open_i2c(scl=scl, sda=sda)).fill(255)
    assert lamps.outputs + panel.outputs == pytest.approx([0.5] * 16 + [1] * 16, abs=0.01)
    assert bench._board.touched == {*chain.values(), scl, sda, blank}


@every(["TLC59116"], ["circuitpython"])
def test_circuitpython_guards_an_esp32s_flash_itself(rig, play):
    play("ESP32")  # as a Feather V2 or a QT Py Pico calls itself, which offer GPIO 7
    assert_works(rig, rig.driver())


@every(["TLC59116"])
def test_a_shared_reset_is_driven_high_until_its_last_driver_ends(rig):
    gpio = rig.pins["reset"]
    left, wire, levels = rig.driver(reset=gpio), rig.bench._circuit.wires[gpio], []
    wire.listeners.append(levels.append)
    rig.add("TLC59116", 0x61)
    tlc59.TLC59116(rig.bus, 0x61, reset=native(gpio)).deinit()
    assert (wire.driven, wire.level, levels) == (True, 1, [])
    left.deinit()
    if rig.bench.board == "circuitpython":
        digital(gpio)  # it is free


@pytest.mark.parametrize("tlc59_board", BOARDS)
@pytest.mark.parametrize("part", ["TLC59281"])
def test_blank_is_driven_high_and_no_garbage_shows_on_the_way(rig):
    rig.driver(brightness=0)
    wire = rig.bench._circuit.wires[rig.pins["blank"]]
    assert (wire.driven, wire.level) == (True, 1)
    assert not any(rig.model.peak())


@every(["TLC59116"])
def test_resetting_one_chip_restores_the_other_on_its_wire(rig):
    left = rig.driver(reset=rig.pins["reset"])
    model = rig.bench.add("TLC59116", address=0x61, **rig.model.pins)
    tlc59.TLC59116(rig.bus, 0x61, reset=native(rig.pins["reset"])).fill(255)
    left.reset()
    assert all(model.outputs)
