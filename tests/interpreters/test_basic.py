"""The basic drivers on a real interpreter: alone, within their heap, and through Ctrl-C."""

import pytest

from basic_rig import BASIC, BASIC_SPI, FILES, PARTS, fastest_clock, rises_of
from benchmarks.startup import basic_cost
from rig import CHAIN_PARTS, I2C_PARTS, pattern
from snippets import NO_HEAP
from tools import ROOT
from tools.emulator import BoardError

HEAP = 7000  # bytes
FAMILIES = ["TLC59116", *CHAIN_PARTS]
WAYS = [*((part, BASIC) for part in FAMILIES), ("TLC59482", BASIC_SPI)]
each_way = pytest.mark.parametrize(("part", "link"), WAYS)

# The runtime's own objects, on the rig's pins. The SPI is in hardware, or bit-banged if `soft`.
OWN_OBJECTS = """
if sys.implementation.name == "micropython":
    import machine
    from machine import Pin as pin
    def i2c():
        return machine.I2C(1, scl=pin(7), sda=pin(6))
    def spi(soft):
        pins = dict(sck=pin(10), mosi=pin(11), miso=pin(12))
        return machine.SoftSPI(**pins) if soft else machine.SPI(1, **pins)
    def gsclk():
        keep(machine.PWM(pin(14), freq=5_000_000, duty_u16=32768))
else:
    import bitbangio, board, busio, digitalio, pwmio
    def pin(gpio):
        return keep(digitalio.DigitalInOut(getattr(board, "GP%d" % gpio)))
    def i2c():
        return keep(busio.I2C(board.GP7, board.GP6))
    def spi(soft):
        return keep((bitbangio if soft else busio).SPI(board.GP10, board.GP11))
    def gsclk():
        keep(pwmio.PWMOut(board.GP14, frequency=5_000_000, duty_cycle=32768))
"""
MAKE = {
    "TLC59108": "leds = TLC59108(i2c())",
    "TLC59116": "leds = TLC59116(i2c())",
    "TLC59281": "leds = TLC59281(spi(soft), lat=pin(13), blank=pin(8), chips=2)",
    "TLC59482": "gsclk(); leds = TLC59482(sin=pin(11), sclk=pin(10), lat=pin(13), chips=2)",
}
ON_SPI = "gsclk(); leds = TLC59482(spi=spi(soft), lat=pin(13), aux_sclk=pin(9), chips=2)"
STORE_READ_FILL_SHOW = """
def store_read_fill_show():
    leds.auto_write = False
    leds[0] = leds.max_level
    leds[-1] = leds[0]
    leds[1] = leds[-1] > 0
    leds.fill(0)
    leds.show()
    leds.auto_write = True
    leds.fill(1)
    leds[0] = 0
"""


def start(rig, soft=False, package="tlc59.basic.", more=""):
    on_spi = rig.link == BASIC_SPI
    if not rig.model:
        rig.wire(chips=2, **{"aux_sclk": 9} if on_spi else {})
        rig.connect()
    rig.run(f"from {package}{FILES[rig.part]} import {rig.part}; soft = {soft}" + OWN_OBJECTS)
    make = ON_SPI if on_spi else MAKE[rig.part]
    rig.run(f"{make.removesuffix(')')}{more}); keep(leds)")


def assert_works(rig, seed=1):
    levels = pattern(len(rig.model), rig.value("leds.max_level"), seed)
    rig.run(f"leds[:] = {levels}")
    assert rig.value("list(leds)") == levels
    rig.target.wait(0.015)
    rig.assert_shows(levels)


@pytest.mark.parametrize(
    ("part", "link", "soft"),
    [
        *((part, BASIC, False) for part in PARTS),
        ("TLC59281", BASIC, True),
        *(("TLC59482", BASIC_SPI, soft) for soft in (False, True)),
    ],
)
def test_it_lights_the_right_outputs_and_takes_no_heap_to_do_so(rig, soft):
    start(rig, soft)
    assert not any(rig.model.peak())
    assert_works(rig)
    rig.run(NO_HEAP + STORE_READ_FILL_SHOW + "no_heap(store_read_fill_show)")
    with pytest.raises(BoardError, match="MemoryError"):
        rig.run("no_heap(lambda: leds[:])")


@pytest.mark.parametrize("part", FAMILIES)
def test_slices_bools_and_errors_are_as_on_a_laptop(rig):
    start(rig)
    rig.run("leds.auto_write = False; leds[:3] = 1; leds[6:3:-2] = True, 1; leds[True] = False")
    levels = [1, 0, 1, 0, 1, 0, 1, 0]
    assert (rig.value("leds[:8]"), rig.value("leds[7::-1]")) == (levels, levels[::-1])
    errors = {
        "leds[0] = 0.5": "TypeError: level must be an integer from 0 to .*, not 0.5",
        "leds[0] = '1'": "TypeError: .* not '1'",
        "leds[0] = -1": "ValueError: .* not -1",
        "leds[:2] = 0, 65536": "ValueError: .* not 65536",
        "leds[:2] = [0]": "ValueError: the slice takes 2 values, not 1",
        "leds[99]": "IndexError: .* not 99",
    }
    if rig.part != "TLC59281":
        errors["leds.brightness = 'dim'"] = "TypeError: .* not 'dim'"
        errors["leds.brightness = float('nan')"] = "ValueError: .* not nan"
    if rig.part in I2C_PARTS:
        errors["TLC59116(leds._i2c, 0xC2)"] = "ValueError: .* not 0xc2, the 8-bit form of 0x61"
    for statement, words in errors.items():
        with pytest.raises(BoardError, match=words):
            rig.run(statement)
    assert rig.value("leds[:8]") == levels


@each_way
def test_every_name_in_dir_can_be_read_and_nothing_is_sent_even_after_deinit(rig):
    start(rig)
    rig.run("leds.auto_write = False; leds.fill(leds.max_level)")
    for _ in range(2):
        assert {"fill", "show", "max_level"} <= set(rig.value("dir(leds)"))
        rig.run("for name in dir(leds): getattr(leds, name)")
        assert "show" in rig.run(f"help(leds); help({rig.part})")
        rig.assert_dark()
        rig.run("leds.deinit()")


@pytest.mark.firmware
@pytest.mark.parametrize(("part", "link"), [("TLC59482", BASIC_SPI)])
def test_commands_keep_to_a_low_baudrate_and_take_no_heap_to_wait(rig):
    start(rig, more=", baudrate=10_000")
    rises = rises_of(rig, "aux")
    rig.run("leds.brightness = 1")
    assert 5_000 < fastest_clock(rises) <= 10_000
    assert_works(rig)
    rig.run(NO_HEAP + STORE_READ_FILL_SHOW + "no_heap(store_read_fill_show)")


@pytest.mark.firmware
@each_way
def test_one_driver_takes_under_7_kb_from_source(board, part, link, record_property):
    heap = basic_cost(board, part, on_spi=link == BASIC_SPI).heap
    record_property("figure", f"{heap:7,} of {HEAP:7,} bytes of heap: {part}, {link}")
    assert heap < HEAP


@pytest.mark.firmware
@each_way
def test_alone_on_a_board_it_carries_on_after_ctrl_c_and_after_a_soft_reset(board, rig):
    name = FILES[rig.part] + ".py"
    prelude = "import gc, sys; made = []; keep = lambda thing: made.append(thing) or thing"
    board.files = {name: (ROOT / "lib/tlc59/basic" / name).read_bytes()}
    board.power_cycle()
    rig.run(prelude)
    start(rig, package="")

    def interrupt_after(seconds):
        board.start("while True: leds.show()")
        board.wait(seconds)
        assert "KeyboardInterrupt" in board.interrupt()

    for seed, seconds in enumerate((0.0031, 0.0057, 0.0093)):
        assert_works(rig, seed)
        light = rig.light
        rig.model.peak()
        interrupt_after(seconds)
        rig.run("leds.show()")
        board.wait(0.015)
        assert rig.light == light == rig.model.peak()
    interrupt_after(0.012)
    board.soft_reset()
    rig.run(prelude)
    start(rig, package="")
    rig.assert_dark()
    assert all(peak <= before for peak, before in zip(rig.model.peak(), light, strict=True))
    assert_works(rig)


@pytest.mark.firmware
@pytest.mark.parametrize(("part", "link"), [way for way in WAYS if way != ("TLC59482", BASIC)])
def test_ctrl_c_never_leaves_the_bus_locked(rig):
    if rig.target.name != "circuitpython":
        pytest.skip("only CircuitPython's buses have locks")
    start(rig)
    rig.run("bus = [thing for thing in made if hasattr(thing, 'try_lock')][0]")
    for attempt in range(40):
        rig.target.start("while True: leds.show()")
        rig.target.wait(0.001 + 0.000137 * attempt)
        traceback = rig.target.interrupt()
        assert "KeyboardInterrupt" in traceback
        assert rig.value("(bus.try_lock(), bus.unlock())")[0], traceback
        if rig.link == BASIC_SPI:
            assert (rig.target.level(13), rig.target.level(9)) == (0, None), traceback
            rig.bench.violations.clear()  # The model cannot tell that Ctrl-C cut a command short.
    assert_works(rig)
