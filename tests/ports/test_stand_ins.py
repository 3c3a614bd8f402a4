"""Whatever acts like a pin or a bus works, or is told what it lacks."""

import sys
from unittest.mock import MagicMock

import numpy
import pytest

import tlc59
from rig import BOARDS, CHAIN_PARTS, every, pattern

each_board = pytest.mark.parametrize("tlc59_board", BOARDS)
on_micropython = pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])
on_circuitpython = pytest.mark.parametrize("tlc59_board", ["circuitpython"])


class Only:
    """A wrapper that has just some of an object's methods."""

    def __init__(self, inner, names):
        for name in names.split():
            setattr(self, name, getattr(inner, name))


class ExpanderPin(Only):
    """Like adafruit_aw9523's, which cannot say which way it faces."""

    def __init__(self, line):
        super().__init__(line, "switch_to_output switch_to_input")
        self.line = line

    value = property(lambda self: self.line.value, lambda self, v: setattr(self.line, "value", v))


def native(gpio):
    if "machine" in sys.modules:
        return sys.modules["machine"].Pin(gpio)
    return getattr(sys.modules["board"], f"GP{gpio}")


def expander(gpio):
    if "machine" in sys.modules:
        return Only(native(gpio), "init value")
    return ExpanderPin(sys.modules["digitalio"].DigitalInOut(native(gpio)))


def assert_works(rig, leds):
    leds[:] = levels = pattern(len(leds), leds.max_level)
    rig.assert_shows(levels)


@every(CHAIN_PARTS)
def test_an_expanders_pins_serve_wherever_gpio_is_enough(rig):
    names = {
        "BitBangLink": "sin sclk lat sout",
        "SPILink": "lat sout",
        "SharedSPILink": "lat aux",
        "PIOLink": "sout",
    }[rig.link]
    rig.wire(chips=2)
    pins = {name: expander(rig.pins[name]) for name in names.split()}
    if rig.link == "SharedSPILink":
        link = tlc59.SharedSPILink(rig.open_bus(), lat=pins["lat"], aux_sclk=pins["aux"])
    else:
        link = rig.make_link(**pins)
    options = {"blank": expander(rig.pins["blank"])} if rig.part == "TLC59281" else {}
    leds = rig.driver(link=link, **options)
    assert tlc59.count_chips(link) == 2
    assert_works(rig, leds)


@every(["TLC59116"])
def test_reset_can_be_on_an_expander(rig):
    leds, levels = rig.driver(reset=expander(rig.pins["reset"])), []
    rig.bench._circuit.wires[rig.pins["reset"]].listeners.append(levels.append)
    leds.reset()
    assert levels == [0, 1]
    assert_works(rig, leds)


@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize(
    ("link", "name"), [("SPILink", "sin"), ("PIOLink", "lat"), ("SPILink", "gsclk")]
)
def test_a_peripheral_needs_a_real_pin(rig, name):
    pin = {name: expander(rig.pins[name])}
    with pytest.raises(TypeError, match="need a machine.Pin"):
        rig.driver(**pin) if name == "gsclk" else rig.make_link(**pin)


@each_board
@pytest.mark.parametrize("thing", [object(), [5], print])
def test_what_is_no_pin_is_told_what_it_lacks(rig, thing):
    with pytest.raises(TypeError, match=r"no (init|switch_to_output)\(\)"):
        rig.make_link(lat=thing)


@on_micropython
def test_a_pin_that_cannot_be_set_is_told_so(rig):
    with pytest.raises(TypeError, match=r"no value\(\)"):
        rig.make_link(lat=Only(native(5), "init"))


@on_circuitpython
def test_so_is_one_on_circuitpython(rig):
    with pytest.raises(TypeError, match="no value"):
        rig.make_link(lat=Only(expander(5), "switch_to_output"))


@every(["TLC59116", *CHAIN_PARTS])
@pytest.mark.parametrize("kind", [numpy.uint8, numpy.int64])
def test_numpys_integers_are_gpio_numbers(rig, kind, monkeypatch):
    rig.wire()
    numbers = {name: kind(gpio) for name, gpio in rig.pins.items()}
    if rig.link == "SharedSPILink":
        rig.open_bus()
    monkeypatch.setattr(type(rig), "pins", numbers)
    assert_works(rig, rig.driver(**{} if rig.link else {"reset": numbers["reset"]}))


@each_board
@pytest.mark.parametrize("second", [native, numpy.int16])
@pytest.mark.parametrize(
    "use",
    [
        "tlc59.open_i2c(scl=5, sda=twin)",
        "tlc59.BitBangLink(sin=5, sclk=4, lat=twin)",
        "tlc59.SPILink(sin=19, sclk=18, lat=5, sout=twin)",
        "tlc59.TLC59281(tlc59.SPILink(sin=19, sclk=18, lat=5), blank=twin)",
        "tlc59.TLC59482(tlc59.SPILink(sin=19, sclk=18, lat=twin), gsclk=5)",
    ],
)
def test_a_pin_is_the_same_however_it_is_named(bench, use, second):
    with pytest.raises(ValueError, match="given for two signals"):
        exec(use, {"tlc59": tlc59, "twin": second(5)})


@every(["TLC59116"])
def test_a_wrapped_i2c_bus_needs_only_what_is_used(rig):
    rig.wire()
    bus, blinka = rig.open_bus(), rig.bench.board == "circuitpython"
    writing = "writeto try_lock unlock" if blinka else "writeto"
    reading = "writeto_then_readfrom" if blinka else "readfrom_into"
    leds = tlc59.TLC59116(Only(bus, writing))
    assert_works(rig, leds)
    with pytest.raises(TypeError, match=reading):
        leds.verify()
    assert tlc59.TLC59116(Only(bus, f"{writing} {reading}")).verify() == []
    for missing in writing.split():
        with pytest.raises(TypeError, match=f"open_i2c.*no {missing}"):
            tlc59.TLC59116(Only(bus, writing.replace(missing, "")))


@on_circuitpython
def test_a_wrapper_may_need_the_keywords_that_i2cdevice_passes(rig):
    rig.wire()
    bus = rig.open_bus()

    def writeto(address, data, *, start, end):
        bus.writeto(address, data[start:end])

    def write_then_read(address, data, into, *, out_start, out_end, in_start, in_end):
        part = memoryview(into)[in_start:in_end]
        bus.writeto_then_readfrom(address, data[out_start:out_end], part)

    wrapper = Only(bus, "try_lock unlock")
    wrapper.writeto, wrapper.writeto_then_readfrom = writeto, write_then_read
    leds = tlc59.TLC59116(wrapper)
    assert_works(rig, leds)
    assert leds.verify() == []


@on_micropython
def test_a_wrapper_need_not_count_acknowledges(rig):
    rig.wire()
    bus, wrapper = rig.open_bus(), Only(None, "")
    wrapper.writeto = lambda *arguments: bus.writeto(*arguments) and None
    assert_works(rig, tlc59.TLC59116(wrapper))


@each_board
@pytest.mark.parametrize("part", CHAIN_PARTS)
@pytest.mark.parametrize("link", ["SharedSPILink"])
def test_a_wrapped_spi_bus(rig):
    blinka = rig.bench.board == "circuitpython"
    needed = [
        "write",
        "write_readinto",
        *(["configure", "try_lock", "unlock"] * blinka or ["init"]),
    ]
    bus = rig.open_bus()
    for missing in needed:
        rig.bus = Only(bus, " ".join(name for name in needed if name != missing))
        with pytest.raises(TypeError, match=rf"no {missing}\(\)"):
            rig.make_link()
    rig.bus = Only(bus, " ".join(needed))
    assert_works(rig, rig.driver())


@on_micropython
@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize("link", ["SharedSPILink"])
def test_a_wrapped_software_spi(rig):
    pins = dict(sck=rig.pins["sclk"], mosi=rig.pins["sin"], miso=rig.pins["sout"])
    rig.bus = Only(sys.modules["machine"].SoftSPI(**pins), "write write_readinto init")
    assert_works(rig, rig.driver())


class Multiplexer:
    present = True

    def __init__(self, address):
        self.address = address

    def select(self, address, *_):
        return self.present and address == self.address

    def write(self, _):
        return True

    def stop(self):
        pass


@on_circuitpython
@pytest.mark.parametrize("depth", [1, 2])
@pytest.mark.parametrize("kind", ["TCA9548A", "PCA9546A"])
def test_no_fault_behind_a_multiplexer_leaves_the_bus_locked(rig, kind, depth):
    sys.modules.pop("adafruit_tca9548a", None)
    import adafruit_tca9548a

    rig.wire()
    bus = channel = rig.open_bus()
    for address in range(0x70, 0x70 + depth):
        rig.i2c.devices.append(Multiplexer(address))
        channel = getattr(adafruit_tca9548a, kind)(channel, address)[0]
    leds, operations = tlc59.TLC59116(channel), rig.bench._circuit.operations
    before = operations["i2c"]
    leds[0] = 1
    for after in range(operations["i2c"] - before):
        for error in (None, KeyboardInterrupt()):
            rig.bench.fail("i2c", error, after)
            with pytest.raises(KeyboardInterrupt if error else OSError):
                leds[0] += 1
            assert not bus._locked, (after, error)
            leds.show()
    for multiplexer in rig.i2c.devices[1:]:
        multiplexer.present = False
    with pytest.raises(OSError):
        leds[0] = 99
    assert not bus._locked


@on_circuitpython
def test_a_digitalinout_is_its_pin_too(bench):
    line = sys.modules["digitalio"].DigitalInOut(native(5))
    with pytest.raises(ValueError, match="given for two signals"):
        tlc59.BitBangLink(sin=5, sclk=4, lat=line)


@on_circuitpython
def test_a_pin_that_is_only_an_output_cannot_be_sout(rig):
    pin = expander(rig.pins["sout"])
    del pin.switch_to_input
    with pytest.raises(TypeError, match="switch_to_input"):
        tlc59.count_chips(rig.make_link(sout=pin))


class SetByCalling(Only):
    """It is set by a call, is read by value(), and is never set up without a level."""

    def __init__(self, gpio):
        super().__init__(native(gpio), "value")
        self.pin = native(gpio)

    def __call__(self, level):
        self.pin(level)

    def init(self, mode, value=0):
        self.pin.init(mode, value=value)


@on_micropython
@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_stand_in_is_read_by_its_value(rig):
    rig.wire(chips=3)
    assert tlc59.count_chips(rig.make_link(sout=SetByCalling(rig.pins["sout"]))) == 3


class ReadByCalling:
    value = "not a method"

    def __init__(self, gpio):
        self.pin = native(gpio)
        self.init = self.pin.init

    def __call__(self):
        return self.pin()


@on_micropython
@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_stand_in_whose_value_is_no_method_is_read_by_a_call(rig):
    rig.wire(chips=3)
    assert tlc59.count_chips(rig.make_link(sout=ReadByCalling(rig.pins["sout"]))) == 3


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_a_new_link_leaves_a_stand_in_alone(rig):
    leds = rig.driver(reset=SetByCalling(rig.pins["reset"]))
    rig.make_link()
    assert_works(rig, leds)


@on_circuitpython
@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_stand_in_with_a_direction_needs_no_value_yet(rig):
    leds = rig.driver(blank=Only(expander(rig.pins["blank"]).line, "switch_to_output direction"))
    assert_works(rig, leds)
    leds.blanked = True
    rig.assert_dark()


@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_stand_in_is_forgotten_after_deinit(rig):
    rig.wire()
    lat, blank = expander(13), expander(8)
    rig.driver(link=rig.make_link(lat=lat), blank=blank).deinit()
    gpio = sys.modules["tlc59.ports.micropython.gpio"]
    assert not [pin for pin in gpio.known_pins if pin.io in (lat, blank)] and not gpio.latest_users


@on_micropython
def test_stand_ins_that_are_equal_are_one_pin(rig):
    class Line(Only):
        __hash__ = None

        def __eq__(self, other):
            return isinstance(other, Line)

    first, second = (Line(native(rig.pins["lat"]), "init value") for _ in range(2))
    with pytest.raises(ValueError, match="two signals"):
        tlc59.BitBangLink(sin=rig.pins["sin"], sclk=first, lat=second)
    tlc59.BitBangLink(sin=rig.pins["sin"], sclk=rig.pins["sclk"], lat=first).deinit()


@on_circuitpython
def test_a_mock_serves_as_a_shared_bus(bench):
    spi = MagicMock()
    tlc59.TLC59281(tlc59.SharedSPILink(spi, lat=5)).fill(1)
    assert bytes(spi.write.call_args.args[0]) == b"\xff\xff"
