"""`PIOLink`: its program, run instruction by instruction, and the hardware that it holds."""

import contextlib
import sys

import adafruit_pioasm
import pytest

import tlc59
from rig import CHAIN_PARTS, pattern

SOURCE = """
.side_set 1                     ; SCLK. OUT drives SIN, and SET drives LAT.
        out x, 16       side 0  ; the bits to shift with LAT low, less one
        out y, 16       side 0  ; the bits to shift with LAT high
low:
        out pins, 1     side 0
        jmp x-- low     side 1
        set pins, 1     side 0
        jmp y-- high    side 0
        jmp hold        side 0
high:
        out pins, 1     side 0
        jmp y-- high    side 1
hold:
        nop             side 0
        set pins, 0     side 0
"""
MAX_BAUDRATE = {"TLC59281": 35_000_000, "TLC59482": 30_000_000}
NOP = 0xA042
STATE_MACHINES, DMA_CHANNELS = 8, 12

each_part = pytest.mark.parametrize("part", CHAIN_PARTS)
each_runtime = pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])


@pytest.fixture
def part():
    return "TLC59482"


@pytest.fixture
def link():
    return "PIOLink"


def watch(rig, name):
    """A list that gains the time, in nanoseconds, of each rising edge on a pin."""
    circuit, times = rig.bench._circuit, []
    circuit.wires[rig.pins[name]].listeners.append(lambda high: high and times.append(circuit.now))
    return times


def assert_all_is_free(rig):
    """By taking every state machine, every DMA channel and all of the program memory."""
    if rig.bench.board == "rp2040":
        rp2 = sys.modules["rp2"]
        assert not any(rp2.StateMachine(n).active() for n in range(STATE_MACHINES))
        for channel in [rp2.DMA() for _ in range(DMA_CHANNELS)]:
            channel.close()
        for block in (rp2.PIO(0), rp2.PIO(1)):
            program = rp2.asm_pio()(lambda: [word(0xA042) for _ in range(32)])  # noqa: F821
            block.add_program(program)
            block.remove_program(program)
    pins = [dict(sin=3 * n, sclk=3 * n + 1, lat=3 * n + 2) for n in range(STATE_MACHINES)]
    for link in [tlc59.PIOLink(**three) for three in pins]:
        link.deinit()


@each_runtime
def test_the_state_machine_is_given_what_the_source_assembles_to(rig, monkeypatch):
    from tlc59_sim.shims.pio import Engine

    programs, load = [], Engine.__init__

    def record(engine, number, program, *rest, **more):
        if list(program) != [NOP]:  # which CircuitPython's port runs to stop abandoned machines
            programs.append(list(program))
        load(engine, number, program, *rest, **more)

    monkeypatch.setattr(Engine, "__init__", record)
    rig.make_link()
    assert programs == [list(adafruit_pioasm.assemble(SOURCE))]


@each_runtime
@each_part
def test_show_returns_before_the_frame_is_out_and_later_stores_stay_out_of_it(rig):
    leds = rig.driver(chips=8, link=rig.make_link(baudrate=100_000), auto_write=False)
    leds[:] = levels = pattern(128, leds.max_level)
    pulses = watch(rig, "lat")
    leds.show()
    assert not pulses
    leds.fill(leds.max_level)
    leds[0] = 1
    rig.assert_shows(levels)


@each_runtime
@each_part
def test_a_show_does_not_disturb_the_frame_that_is_still_going_out(rig):
    leds = rig.driver(chips=8, link=rig.make_link(baudrate=10_000))
    first, second = ([leds.max_level * (i % 3 == n) for i in range(128)] for n in (0, 1))
    leds[:] = first
    leds[:] = second
    rig.assert_shows(second)
    assert rig.model.peak() == [i % 3 < 2 for i in range(128)]


@each_part
@pytest.mark.parametrize("megahertz", [18, 48, 100, 125, 133, 150, 200, 250])
def test_commands_and_timings_hold_at_every_baud_rate_and_system_clock(rig, megahertz):
    rig.bench._board.frequency = megahertz * 1_000_000
    rig.wire()
    top = MAX_BAUDRATE[rig.part]
    edges = watch(rig, "sclk")
    for baudrate in (10_000, 1_000_000, *range(top, 4_000_000, -2_500_000)):
        options = {"gsclk_frequency": 1_000_000} if rig.part == "TLC59482" else {}
        with rig.driver(link=rig.make_link(baudrate=baudrate), **options) as leds:
            leds.fill(1)  # the next frame queues up behind this one
            leds[:] = levels = pattern(16, leds.max_level, baudrate)
            rig.assert_shows(levels)
            assert 14 / (edges[-4] - edges[-18]) * 1e9 < 1.05 * baudrate
        assert not rig.bench.violations, baudrate


@pytest.mark.parametrize("megahertz", [125, 133, 150, 200])
def test_25_mhz_suits_a_tlc59482_at_3v3(rig, megahertz):
    rig.bench._board.frequency = megahertz * 1_000_000
    rig.wire(vcc=3.3)
    rig.driver(link=rig.make_link(baudrate=25_000_000)).fill(0x5555)
    rig.assert_shows([0x5555] * 16)


@each_runtime
def test_two_links_send_at_once_and_one_outlives_the_other(rig):
    pins = dict(sin=3, sclk=2, lat=5)
    model = rig.bench.add("TLC59281", chips=8, **pins)
    lamps = tlc59.TLC59281(tlc59.PIOLink(baudrate=10_000, **pins), chips=8)
    wall = rig.driver(link=rig.make_link(baudrate=100_000))
    start = rig.bench.seconds
    lamps[:], wall[:] = pattern(128, 1), pattern(16, 65535)
    assert rig.bench.seconds - start < 0.001
    rig.assert_shows(pattern(16, 65535))
    assert model.outputs == pattern(128, 1)
    lamps.deinit()
    wall.fill(3)
    rig.assert_shows([3] * 16)


@each_runtime
@each_part
def test_deinit_in_mid_frame_goes_dark_and_frees_everything(rig):
    with pytest.raises(ZeroDivisionError), rig.driver(link=rig.make_link(baudrate=10_000)) as leds:
        leds.fill(1)
        raise ZeroDivisionError
    rig.assert_dark()
    assert_all_is_free(rig)


@each_runtime
@each_part
@pytest.mark.parametrize("done", [0, 1])
@pytest.mark.parametrize("victim", ["constructor", "show", "deinit"])
def test_everything_is_freed_after_an_exception(rig, victim, done):
    leds = None if victim == "constructor" else rig.driver()
    rig.bench.fail("spi", KeyboardInterrupt(), done=done)
    with pytest.raises(KeyboardInterrupt), leds or contextlib.nullcontext():
        getattr(leds, victim)() if leds else rig.driver()
    assert_all_is_free(rig)


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_elsewhere_than_on_an_rp2_the_error_names_spilink(rig):
    with pytest.raises(ValueError, match="RP2040.*SPILink"):
        rig.make_link()
    assert rig.traffic == 0


@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
def test_a_link_works_after_a_soft_reset_in_the_middle_of_a_frame(bench):
    """MicroPython leaves the DMA channel busy. CircuitPython leaves the machine holding SCLK."""
    pins = dict(sin=3, sclk=2, lat=5)
    model = bench.add("TLC59281", chips=32, **pins)
    if bench.board == "circuitpython":  # so that the next link is given another machine
        tlc59.PIOLink(sin=10, sclk=11, lat=12)
    tlc59.TLC59281(tlc59.PIOLink(baudrate=10_000, **pins), chips=32).show()
    bench.reboot()
    tlc59.TLC59281(tlc59.PIOLink(**pins), chips=32)[1] = 1
    bench.settle()
    assert model.outputs == [0, 1] + [0] * 510


def test_a_timer_can_show_on_one_link_while_a_program_is_assembled(bench, capsys):
    leds, shown = tlc59.TLC59281(tlc59.PIOLink(sin=3, sclk=2, lat=5)), []
    assemble = sys.modules["tlc59.ports.micropython.pio"].assemble
    timer = sys.modules["machine"].Timer(
        freq=100_000, callback=lambda _: shown.append(leds.restore())
    )
    assemble([NOP] * 32, 16, None, None, 2)
    timer.deinit()
    assert shown and capsys.readouterr() == ("", "")
