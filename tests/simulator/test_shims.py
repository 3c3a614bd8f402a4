"""The shims refuse what a real board refuses, and share its surprises."""

import ast
import errno
import graphlib
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tlc59_sim import shims


def on(*boards):
    return pytest.mark.parametrize("tlc59_board", boards)


@pytest.fixture
def run(bench):
    """Run statements as a script on the board, with the usual names imported."""
    cp = bench.board == "circuitpython"
    scope = {}
    for name in ("board", "digitalio", "pwmio", "busio") if cp else ("machine",):
        scope |= vars(import_module(name))

    def run(code):
        exec(code, scope)
        return scope.get("result")

    return run


def wire(bench, gpio):
    return bench._circuit.wires[gpio]


SPI0 = "spi = SPI(GP2, GP3); "
REFUSALS = {
    "rp2040": [
        ("Pin(30)", ValueError, "invalid pin"),
        ("SPI(2)", ValueError, "doesn't exist"),
        ("SPI(0, sck=3, mosi=2)", ValueError, "bad SCK pin"),
        ("SPI(0, sck=2, mosi=11)", ValueError, "bad MOSI pin"),
        ("SPI(0).init(1_000_000)", TypeError, "positional"),
        ("SPI(0).init(sck=2)", TypeError, "sck"),
        ("SPI(0, firstbit=SPI.LSB)", NotImplementedError, "LSB"),
        ("SPI(0).write_readinto(b'ab', bytearray(1))", ValueError, "same length"),
        ("SoftSPI(sck=2, mosi=3)", ValueError, "miso"),
        ("SoftSPI(sck=2, mosi=3, miso=4).init(bits=8)", TypeError, "bits"),
        ("I2C(0, scl=7, sda=6)", ValueError, "bad SCL pin"),
        ("I2C(2)", ValueError, "doesn't exist"),
        ("PWM(Pin(0), freq=7)", ValueError, "too small"),
        ("PWM(type('Mine', (Pin,), {})(0))", ValueError, "invalid pin"),
        ("import busio", ImportError, "busio"),
        ("import rp2; rp2.StateMachine(8)", ValueError, "invalid"),
        ("import rp2; [rp2.DMA() for _ in range(13)]", OSError, "EBUSY"),
    ],
    "esp32": [
        ("Pin(24)", ValueError, "invalid pin"),
        ("Pin(6, Pin.OUT)", RuntimeError, "flash"),
        ("Pin(11, Pin.IN)", RuntimeError, "flash"),
        ("SPI(1, sck=10)", RuntimeError, "flash"),
        ("I2C(0, scl=7, sda=6)", RuntimeError, "flash"),
        ("PWM(Pin(8))", RuntimeError, "flash"),
        ("Pin(34, Pin.OUT)", ValueError, "only be input"),
        ("PWM(Pin(39))", OSError, "-258"),
        ("print(I2C(0, scl=34, sda=35))", RuntimeError, "crashed"),
        ("Pin.ALT", AttributeError, "ALT"),
        ("SPI(0)", ValueError, "doesn't exist"),
        ("SPI(1, sck=34)", OSError, "invalid configuration"),
        ("SPI(1).write(b'')", ValueError, "too short"),
        ("spi = SPI(1); spi.deinit(); spi.write(b'a')", OSError, "deinitialized"),
        ("PWM(Pin(4), freq=40_000_001)", ValueError, "too large"),
        ("PWM(Pin(4), duty_u16=65536)", ValueError, "duty_u16"),
        ("pwm = PWM(Pin(4)); pwm.deinit(); pwm.duty_u16(1)", RuntimeError, "deinitialised"),
        ("import rp2", ImportError, "rp2"),
    ],
    "esp32s3": [
        ("Pin(22)", ValueError, "invalid pin"),
        ("Pin(27)", ValueError, "invalid pin"),
        ("[PWM(gpio, freq=1000) for gpio in range(9)]", RuntimeError, "out of PWM channels"),
    ],
    "esp32c3": [
        ("Pin(11, Pin.OUT)", RuntimeError, "flash"),
        ("SPI(1, miso=13)", RuntimeError, "flash"),
        ("Pin(14)", ValueError, "invalid pin"),
        ("SPI(2)", ValueError, "doesn't exist"),
        ("I2C(1)", ValueError, "doesn't exist"),
        ("freq(240_000_000)", ValueError, "frequency"),
    ],
    "circuitpython": [
        ("DigitalInOut(GP2); DigitalInOut(GP2)", ValueError, "GP2 in use"),
        ("DigitalInOut(GP2); SPI(GP2, GP3)", ValueError, "GP2 in use"),
        ("DigitalInOut(GP2); PWMOut(GP2)", ValueError, "GP2 in use"),
        ("DigitalInOut(GP2).value = True", AttributeError, "output"),
        (SPI0 + "DigitalInOut(GP3)", ValueError, "GP3 in use"),
        (SPI0 + "SPI(GP18, GP19)", ValueError, "peripheral in use"),
        (SPI0 + "spi.write(b'a')", RuntimeError, "lock"),
        (SPI0 + "spi.configure()", RuntimeError, "lock"),
        (SPI0 + "spi.try_lock(); spi.configure(bits=16)", ValueError, "bits"),
        (SPI0 + "spi.try_lock(); spi.readinto(bytearray(1))", ValueError, "No miso"),
        (SPI0 + "spi.deinit(); spi.unlock()", ValueError, "deinitialised"),
        ("spi = SPI(GP2); spi.try_lock(); spi.write(b'a')", ValueError, "No mosi"),
        ("SPI(GP3, GP2)", ValueError, "Invalid pins"),
        ("I2C(GP6, GP7)", ValueError, "pin"),
        ("I2C(GP5, GP4)", RuntimeError, "pull up"),
        ("I2C(GP7, GP6).writeto(0x60, b'a')", RuntimeError, "lock"),
        ("I2C(GP7, GP6); I2C(GP11, GP10)", ValueError, "peripheral in use"),
        ("import bitbangio; I2C(GP7, GP6); bitbangio.I2C(GP7, GP6)", ValueError, "GP7 in use"),
        ("PWMOut(GP2, frequency=500); PWMOut(GP3, frequency=501)", RuntimeError, "slice"),
        ("PWMOut(GP2); PWMOut(GP18)", RuntimeError, "slice"),
        ("PWMOut(GP2, duty_cycle=65536)", ValueError, "duty_cycle"),
    ],
}


@pytest.mark.parametrize(
    ("tlc59_board", "code", "error", "words"),
    [
        pytest.param(board, *case, id=f"{board}: {case[0]}")
        for board, cases in REFUSALS.items()
        for case in cases
    ],
)
def test_cannot(rig, run, code, error, words):
    rig.wire()
    with pytest.raises(error, match=words):
        run(code)


@on("circuitpython")
@pytest.mark.parametrize("thing", ["DigitalInOut(GP7)", "PWMOut(GP7)", "SPI(GP6)", "I2C(GP7, GP6)"])
def test_deinit_and_a_reboot_free_what_was_claimed(rig, run, thing):
    rig.wire()
    run(f"{thing}.deinit(); {thing}")
    rig.reboot()
    run(thing)


@pytest.mark.parametrize(
    ("tlc59_board", "kind", "absent", "counts"),
    [
        ("rp2040", "I2C(1, ", errno.EIO, True),
        ("rp2040", "SoftI2C(", errno.ENODEV, True),
        ("esp32", "I2C(0, ", errno.ENODEV, False),
        ("esp32", "SoftI2C(", errno.ENODEV, True),
    ],
)
def test_each_i2c_reports_a_nack_in_its_own_way(rig, run, kind, absent, counts):
    rig.wire()
    i2c = run(f"result = {kind}scl={rig.pins['scl']}, sda={rig.pins['sda']})")
    with pytest.raises(OSError) as caught:
        i2c.writeto(0x61, b"\0")
    assert caught.value.errno == absent
    rig.bench.fail("i2c", None, done=0.5)
    if counts:
        assert i2c.writeto(0x60, b"\x82\0\0\0") == 2
    else:
        with pytest.raises(OSError, match="ENODEV"):
            i2c.writeto(0x60, b"\x82\0\0\0")


def clocks(bench, run, gpio):
    """How many rising edges a byte from `spi` puts on a pin."""
    levels = []
    wire(bench, gpio).listeners.append(levels.append)
    run("spi.write(b'a')")
    return sum(levels)


def test_on_an_rp2040_only_alt_gives_a_pin_back_to_spi(bench, run):
    run("spi = SPI(0); Pin(18, Pin.OUT); spi.init(baudrate=2_000_000)")
    assert clocks(bench, run, 18) == 0
    run("Pin(18).init(Pin.ALT, alt=Pin.ALT_SPI)")
    assert clocks(bench, run, 18) == 8


def test_on_an_rp2040_an_omitted_miso_takes_the_default_pin(bench, run):
    run("Pin(8, Pin.OUT); SPI(1, miso=None)")
    assert wire(bench, 8).driven
    run("SPI(1)")
    assert not wire(bench, 8).driven


@on("esp32")
def test_on_an_esp32_only_a_restart_gives_a_pin_back_to_spi(bench, run):
    run("SPI(1); Pin(14, Pin.OUT)")
    bench.reboot()
    run("spi = SPI(1); spi.init()")
    assert clocks(bench, run, 14) == 0
    run("spi.deinit(); spi.init()")
    assert clocks(bench, run, 14) == 8


@on("esp32")
def test_on_an_esp32_moving_spi_makes_inputs_of_its_old_pins(bench, run):
    run("SPI(1); Pin(12, Pin.OUT); SPI(1, miso=None)")
    assert not wire(bench, 12).driven


@pytest.mark.parametrize(
    ("tlc59_board", "code", "hertz"),
    [
        ("rp2040", "result = PWM(Pin(4), freq=33_000_000).freq()", 31_250_000),
        ("circuitpython", "result = PWMOut(GP4, frequency=33_000_000).frequency", 41_666_667),
        ("rp2040", "result = SPI(0, 20_000_000)._format.baudrate", 12_000_000),
        ("esp32", "result = SPI(1, 35_000_000)._format.baudrate", 40_000_000),
        ("esp32", "result = SPI(1, 33_000_000)._format.baudrate", 26_666_667),
    ],
)
def test_a_rate_is_rounded_as_on_the_board(run, code, hertz):
    assert run(code) == pytest.approx(hertz, abs=1)


@on("esp32")
def test_a_fast_esp32_pwm_has_one_bit_of_duty(bench, run):
    run("pwm = PWM(Pin(4), freq=25_000_000, duty_u16=32767)")
    assert not wire(bench, 4).pwm
    run("pwm.duty_u16(32768)")
    assert wire(bench, 4).pwm[1] == 0.5


@on("esp32")
@pytest.mark.parametrize("stop", ["deinit", "reboot"])
def test_a_stopped_esp32_pwm_leaves_its_pin_low_and_on_its_channel(bench, run, stop):
    run("pwm = PWM(Pin(4), freq=2000, duty_u16=60000)")
    run("pwm.deinit()") if stop == "deinit" else bench.reboot()
    assert (wire(bench, 4).driven, wire(bench, 4).level, wire(bench, 4).pwm) == (True, 0, None)
    run("PWM(Pin(5), freq=10_000_000, duty_u16=32768)")
    assert wire(bench, 4).pwm == wire(bench, 5).pwm == (10_000_000, 0.5)


@on("esp32")
def test_an_esp32s_hardware_i2c_silences_a_software_bus_that_nothing_reveals(rig, run):
    rig.wire()
    assert run("soft = SoftI2C(scl=22, sda=21); result = soft.scan()")
    assert run("result = str(Pin(22))") == "Pin(22)"
    assert not run("I2C(0, scl=22, sda=21); result = soft.scan()")


def test_an_rp2s_software_i2c_survives_a_pull_up_that_is_set_afterwards(rig, run):
    rig.wire()
    assert run("bus = SoftI2C(scl=7, sda=6); Pin(6, Pin.IN, Pin.PULL_UP); result = bus.scan()")


def test_asking_for_an_rp2s_i2c_ends_a_target_on_it(run):
    target = run("result = I2CTarget(1, 0x42, scl=11, sda=10)")
    assert target._listening
    run("I2C(1)")
    assert not target._listening


@pytest.mark.parametrize(
    ("tlc59_board", "hard", "soft"),
    [
        ("rp2040", "SPI(0, sck=2, mosi=3, miso=4)", "SoftSPI(sck=2, mosi=3, miso=4)"),
        ("circuitpython", "SPI(GP2, GP3, GP4)", "__import__('bitbangio').SPI(GP2, GP3, GP4)"),
    ],
)
def test_a_software_spi_reads_sout_a_bit_late(bench, run, hard, soft):
    bench.add("TLC59281", sin=3, sclk=2, lat=5, sout=4)
    for code, expected in ((hard, b"\x12\x34"), (soft, b"\x24\x68")):
        spi, word = run("result = " + code), bytearray(2)
        if bench.board == "circuitpython":
            spi.try_lock()
            spi.configure()
        spi.write(b"\x12\x34")
        spi.write_readinto(bytes(2), word)
        assert word == expected
        spi.deinit()


@on("esp32", "esp32s3", "esp32c3")
def test_a_console_pin_can_be_taken_and_the_board_says_so(bench, run):
    gpio = bench._board.mcu.console[-1]
    run(f"Pin({gpio})")
    assert not bench._board.touched
    run(f"Pin({gpio}, Pin.IN); PWM(Pin(4), freq=1000)")
    assert bench._board.touched == {gpio, 4}


def test_the_pins_of_an_rp2040_slice_share_a_frequency_and_stop_together(bench, run):
    run("PWM(Pin(2), freq=1000, duty_u16=9000); pwm = PWM(Pin(3), freq=5000)")
    assert wire(bench, 2).pwm[0] == 5000
    run("pwm.deinit()")
    assert not wire(bench, 2).pwm


def test_rp2040_pins_sixteen_apart_are_one_pwm(bench, run):
    run("PWM(Pin(2), freq=1000, duty_u16=9000); PWM(Pin(18), freq=1000, duty_u16=20000)")
    assert wire(bench, 2).pwm == wire(bench, 18).pwm


def test_the_shims_have_no_import_circle():
    folder = Path(shims.__file__).parent
    graph = {}
    for path in folder.glob("*.py"):
        source = path.read_text()
        assert 'import_module(".' not in source, path  # which would hide one
        nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom)]
        graph[path.stem] = {
            node.module or alias.name for node in nodes if node.level == 1 for alias in node.names
        }
    graphlib.TopologicalSorter(graph).prepare()
    assert not graph["board"]
    assert {"board", "machine", "blinka"} <= graph["runtimes"]


def rate_on(bench, gpio, send):
    """The rate in Hz of the first two rising edges that `send` makes."""
    circuit, rises = bench._circuit, []
    circuit.wires[gpio].listeners.append(lambda up: up and rises.append(circuit.now))
    send()
    bench.settle()
    return 1e9 / (rises[1] - rises[0])


def clocking_machine(number, sclk, rate=1_000_000):
    """A state machine that gives a clock for each bit, and a function that feeds it a word."""
    rp2, pin = sys.modules["rp2"], sys.modules["machine"].Pin
    low = rp2.PIO.OUT_LOW
    assemble = rp2.asm_pio(out_init=low, sideset_init=low, autopull=True, pull_thresh=16)
    program = assemble(lambda: [word(0x6001), word(0xB042)])  # noqa: F821
    machine, dma = rp2.StateMachine(number), rp2.DMA()
    machine.init(program, 2 * rate, out_base=pin(0), set_base=pin(1), sideset_base=pin(sclk))
    machine.active(1)
    dreq = 8 * (number >> 2) + (number & 3)
    dma.config(write=machine, ctrl=dma.pack_ctrl(size=1, inc_write=False, bswap=0, treq_sel=dreq))
    return lambda: dma.config(read=bytes(2), count=1, trigger=True)


def test_the_system_clock_moves_pwm_pio_and_spi(bench):
    machine = sys.modules["machine"]
    pwm = machine.PWM(machine.Pin(14), freq=25_000_000, duty_u16=0x8000)
    spi, feed = machine.SPI(1, 12_500_000), clocking_machine(0, 2)
    machine.freq(200_000_000)
    assert machine.freq() == 200_000_000
    assert pwm.freq() == bench._circuit.wires[14].pwm[0] == 40_000_000
    assert rate_on(bench, 2, feed) == pytest.approx(1_600_000, rel=0.02)
    assert rate_on(bench, 10, lambda: spi.write(b"a")) == pytest.approx(12_000_000)
    machine.freq(200_000_000, 200_000_000)
    assert rate_on(bench, 10, lambda: spi.write(b"a")) == pytest.approx(50_000_000)


@pytest.mark.parametrize(
    ("tlc59_board", "hertz"), [("rp2040", 123_456_000), ("esp32", 200_000_000)]
)
def test_a_system_clock_that_the_board_cannot_make_is_refused(bench, hertz):
    with pytest.raises(ValueError, match="frequency"):
        sys.modules["machine"].freq(hertz)


def test_interrupts_are_off_until_the_outermost_enable_irq(bench):
    machine = sys.modules["machine"]
    outer = machine.disable_irq()
    machine.enable_irq(machine.disable_irq())
    assert not bench._board.interrupts_enabled
    machine.enable_irq(outer)
    assert bench._board.interrupts_enabled


def test_a_closed_dma_channel_stays_closed_when_its_number_is_given_out_again(bench):
    rp2 = sys.modules["rp2"]
    old = rp2.DMA()
    old.close()
    new = rp2.DMA()
    old.close()
    for use in (old.active, lambda: old.config(count=1)):
        with pytest.raises(ValueError, match="channel closed"):
            use()
    assert not new.active()


@pytest.mark.parametrize("second", [1, 4])  # in the same block it holds the pin, or else takes it
def test_a_second_state_machine_on_a_pin_silences_the_first(bench, second):
    feed, edges = clocking_machine(0, 2), []
    assert rate_on(bench, 2, feed)
    clocking_machine(second, 2)
    bench._circuit.wires[2].listeners.append(edges.append)
    feed()
    bench.settle()
    assert not any(edges)


def test_a_stopped_pwm_starts_again_with_its_slice(bench):
    machine, wire = sys.modules["machine"], bench._circuit.wires[8]
    machine.PWM(machine.Pin(8), freq=2000, duty_u16=0x8000)
    bench.reboot()
    assert not wire.pwm
    machine.PWM(machine.Pin(9), freq=2000, duty_u16=0x8000)
    assert wire.pwm
