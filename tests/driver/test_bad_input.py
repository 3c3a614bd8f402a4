"""Bad input gets a clear error, changes nothing and sends nothing."""

from itertools import product
from unittest.mock import patch

import pytest

import tlc59
from basic_rig import BASIC, DIMMABLE, basic
from rig import BOARDS, CHAIN_PARTS, I2C_PARTS, LINKS, every, pattern

each_part = pytest.mark.parametrize("part", I2C_PARTS + CHAIN_PARTS)
each_board = pytest.mark.parametrize("tlc59_board", BOARDS)

BAD_LEVELS = [
    ("leds[0] = top + 1", ValueError, "from 0 to {top}, not {over}"),
    ("leds[0] = -1", ValueError, "from 0 to {top}, not -1"),
    ("leds[0] = 1 << 70", ValueError, "from 0 to {top}"),
    ("leds[0] = 1.0", TypeError, "integer from 0 to {top}, not 1.0"),
    ("leds[0] = '1'", TypeError, "not '1'"),
    ("leds[0] = None", TypeError, "not None"),
    ("leds[0] = [1]", TypeError, "not [1]"),
    ("leds[count] = 1", IndexError, "from -{count} to {last}, not {count}"),
    ("leds[-count - 1] = 1", IndexError, "from -{count} to {last}"),
    ("leds[1 << 70] = 1", IndexError, "from -{count} to {last}"),
    ("leds[count]", IndexError, "not {count}"),
    ("leds[-count - 1]", IndexError, "from -{count}"),
    ("leds[1.0] = 1", TypeError, "index must be an integer"),
    ("leds['a']", TypeError, "not 'a'"),
    ("leds[:3] = 1, 0, top + 1", ValueError, "not {over}"),
    ("leds[:3] = 1, 0, 0.5", TypeError, "not 0.5"),
    ("leds[:3] = 1, 0", ValueError, "3 values, not 2"),
    ("leds[:3] = 1, 0, 1, 1", ValueError, "3 values, not 4"),
    ("leds.fill(top + 1)", ValueError, "not {over}"),
    ("leds.fill(0.5)", TypeError, "not 0.5"),
    ("leds[:3] = top + 1", ValueError, "not {over}"),
    ("leds[:3] = 0.5", TypeError, "not 0.5"),
]
BAD_BRIGHTNESS = [
    ("leds.brightness = 1.01", ValueError, "from 0 to 1.0, not 1.01"),
    ("leds.brightness = -0.1", ValueError, "not -0.1"),
    ("leds.brightness = float('nan')", ValueError, "not nan"),
    ("leds.brightness = 'dim'", TypeError, "not 'dim'"),
]
BAD_BLINK = [
    ("leds.blink(0.03)", ValueError, "from 0.041 to 10.73, not 0.03"),
    ("leds.blink(11)", ValueError, "from 0.041 to 10.73, not 11"),
    ("leds.blink('1')", TypeError, "not '1'"),
    ("leds.blink(1, 50)", ValueError, "from 0 to 1.0, not 50"),
]
BAD_IN_THE_PACKAGE = [
    ("leds.channel(count)", IndexError, "not {count}"),
    ("leds.current_ma", ValueError, "rext="),
]


def bad_statements():
    """Each part, basic and full, with every bad statement that it has the words for."""
    for part, link in product(I2C_PARTS + CHAIN_PARTS, ["SPILink", BASIC]):
        rows = list(BAD_LEVELS)
        rows += BAD_BRIGHTNESS if link != BASIC or part in DIMMABLE else []
        rows += BAD_BLINK if part in I2C_PARTS else []
        rows += BAD_IN_THE_PACKAGE if link != BASIC else []
        yield from ((part, link, *row) for row in rows)


@pytest.mark.parametrize(("part", "link", "statement", "error", "words"), list(bad_statements()))
def test_a_bad_statement(rig, statement, error, words):
    leds = rig.driver(chips=2)
    top, count = leds.max_level, len(leds)
    leds[:] = levels = pattern(count, top)
    before = rig.traffic
    with pytest.raises(error) as caught:
        exec(statement)
    assert words.format(top=top, over=top + 1, count=count, last=count - 1) in str(caught.value)
    assert (leds[:], leds.auto_write, rig.traffic) == (levels, True, before)
    assert getattr(leds, "brightness", 1) == 1
    leds.show()
    rig.assert_shows(levels)


@each_board
@each_part
@pytest.mark.parametrize("options", [{"brightness": 2}, {"rext": 0}, {"rext": "1k"}])
def test_a_refused_constructor_lights_nothing_and_holds_no_pin(rig, options):
    with pytest.raises((ValueError, TypeError), match=next(iter(options))):
        rig.driver(**options)
    assert not any(rig.model.peak())
    rig.driver()[0] = 1
    assert rig.light[0]


@basic(boards=["rp2040", "circuitpython"])
def test_a_refused_basic_constructor_sends_nothing(rig):
    rig.driver().fill(1)
    refusals = [({"brightness": 2}, ValueError, "to 1.0, not 2")] if rig.part in DIMMABLE else []
    if rig.part in CHAIN_PARTS:
        other = "blank" if rig.part == "TLC59281" else "aux_sclk" if rig.has_aux_sclk else "sin"
        refusals.append(({other: 8}, TypeError, "machine.Pin or a DigitalInOut, not 8"))
        refusals.append(({other: rig.pin("lat")}, ValueError, "two signals"))
        refusals.append(({"lat": None}, TypeError, "not None"))
    before = rig.traffic
    for options, error, words in refusals:
        with pytest.raises(error, match=words):
            rig.driver(**options)
    if rig.part != "TLC59482":
        rig.bus = 1
        with pytest.raises(TypeError, match="must be an (I2C|SPI) bus, not 1"):
            rig.driver()
    assert rig.traffic == before


@pytest.mark.parametrize("part", ["TLC59281"])
@pytest.mark.parametrize("link", ["SPILink", BASIC])
def test_blanking_needs_the_blank_pin(rig):
    rig.wire(blank=None)
    leds = rig.driver(blank=None)
    leds.fill(1)
    with pytest.raises(ValueError, match="blank="):
        leds.blanked = True
    assert not leds.blanked
    leds.deinit()
    rig.assert_dark()


@pytest.mark.parametrize("part", CHAIN_PARTS)
@pytest.mark.parametrize("link", ["SPILink", BASIC])
@pytest.mark.parametrize("chips", [0, -1, 1025, 10**9, 1.0, None])
def test_a_chain_holds_1_to_1024_chips(rig, chips):
    rig.wire()
    rig.chips = chips
    with pytest.raises((ValueError, TypeError), match=f"from 1 to 1024, not {chips}"):
        rig.driver()


@pytest.mark.parametrize("link", LINKS[1:])
@pytest.mark.parametrize(("part", "limit"), [("TLC59281", 35_000_000), ("TLC59482", 30_000_000)])
def test_a_baud_rate_above_the_chips_limit(rig, limit):
    with pytest.raises(ValueError, match=f"to {limit}, not {limit + 1}"):
        rig.driver(link=rig.make_link(baudrate=limit + 1))


@every(CHAIN_PARTS)
def test_the_drivers_pin_cannot_be_one_of_the_links(rig):
    own = "blank" if rig.part == "TLC59281" else "gsclk"
    with pytest.raises(ValueError, match="two signals"):
        rig.driver(**{own: rig.pins["lat"]})


@each_board
@pytest.mark.parametrize("link", ["BitBangLink", "SPILink"])
@pytest.mark.parametrize("name", ["sin", "sclk", "lat"])
@pytest.mark.parametrize("pin", [99, -1, None, 1.5, "nonsense"])
def test_a_pin_that_the_board_lacks(rig, name, pin):
    with pytest.raises(ValueError, match=f"no pin {pin!r}"):
        rig.make_link(**{name: pin})
    assert rig.traffic == 0


@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
def test_pins_with_no_spi_point_to_bitbanglink(rig):
    with pytest.raises(ValueError, match="sin=.*10.*sclk=.*11.*BitBangLink"):
        rig.make_link(sin=10, sclk=11)
    rig.driver()


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_the_esp32s_flash_pins_are_refused_before_they_crash_it(rig):
    for attempt in (
        lambda: tlc59.open_i2c(scl=7, sda=6),
        lambda: rig.make_link(sin=11),
        lambda: tlc59.TLC59281(rig.make_link(), blank=8),
        lambda: rig.driver(reset=9),
    ):
        with pytest.raises(ValueError, match="flash"):
            attempt()


def test_a_bus_is_not_a_link_nor_a_link_a_bus(rig):
    with pytest.raises(TypeError, match="SharedSPILink"):
        tlc59.TLC59281(rig.open_bus())
    with pytest.raises(TypeError, match="open_i2c"):
        tlc59.TLC59116(rig.make_link())
    with pytest.raises(TypeError, match="SPI"):
        tlc59.SharedSPILink(rig.open_bus(), lat=1)


@pytest.mark.parametrize(
    ("link", "part", "address", "words"),
    [
        *((link, "TLC59116", 0xC0, "8-bit form of 0x60") for link in (None, BASIC)),
        *((link, "TLC59108", 0x82, "8-bit form of 0x41") for link in (None, BASIC)),
        *((link, "TLC59116", 0x6B, "software reset") for link in (None, BASIC)),
        *((link, "TLC59108", 0x4B, "software reset") for link in (None, BASIC)),
        (None, "TLC59116", 0x40, "0x60 to 0x6a, 0x6c to 0x6f, not 0x40"),
        (None, "TLC59208F", 0x40, "0x10 to 0x2f, 0x50 to 0x67, 0x70 to 0x77"),
        (BASIC, "TLC59116", 0x40, "0x60 to 0x6f, not 0x40"),
        (BASIC, "TLC59108", 0x50, "0x40 to 0x4f, not 0x50"),
    ],
)
def test_a_wrong_address(rig, address, words):
    with pytest.raises(ValueError, match=words):
        rig.driver(address=address)
    assert rig.traffic == 0


@basic(I2C_PARTS)
def test_a_basic_driver_names_an_absent_chip_with_the_usual_causes(rig):
    address = rig.wire().address + 1
    with pytest.raises(OSError, match=f"no answer at {address:#x}.*power.*RESET.*SDA"):
        rig.driver(address=address)
    rig.driver()


@every(I2C_PARTS)
def test_an_absent_chip_is_named_with_the_usual_causes(rig):
    address = rig.wire().address + 1
    with pytest.raises(OSError, match=f"no answer at {address:#x}.*power.*RESET.*SDA"):
        rig.driver(address=address, reset=rig.pins["reset"])
    rig.driver(reset=rig.pins["reset"])


@every(["TLC59482"])
def test_a_refused_driver_leaves_the_links_owner_working(rig):
    link = rig.make_link()
    leds = rig.driver(link=link)
    with pytest.raises(ValueError, match="no pin 99"):
        rig.driver(link=link, gsclk=99)
    leds.fill(1)
    rig.assert_shows([1] * 16)


@pytest.mark.parametrize(
    ("statement", "error"),
    [
        ("leds[0] = 256", ValueError),
        ("leds[16] = 0", IndexError),
        ("leds[0] = 'x'", TypeError),
        ("leds.brightness = 'x'", TypeError),
        ("leds.load('x')", TypeError),
    ],
)
def test_an_error_has_its_type_even_if_nothing_can_be_imported(rig, statement, error):
    leds = rig.driver()
    with pytest.raises(error), patch("builtins.__import__", side_effect=ImportError):
        exec(statement, {"leds": leds})
