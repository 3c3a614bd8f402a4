"""TLC59281Matrix on real firmware. The emulators run PIO by the clock, so the times are true."""

from itertools import pairwise

import pytest

from rig import pattern
from scanned import BLANK, LINK, board_of, decoded_board, error_in
from tlc59_sim import Bench
from tools.emulator import BoardError

pytestmark = pytest.mark.firmware

PRELUDE = """
import gc, sys, time, tlc59
from array import array
MP = sys.implementation.name == "micropython"

def busy_channels():
    if MP:
        from machine import mem32
        words = [mem32[0x50000010 + 64 * n] for n in range(12)]
    else:
        from memorymap import AddressRange
        dma = AddressRange(start=0x50000000, length=768)
        words = [int.from_bytes(dma[at : at + 4], "little") for at in range(16, 768, 64)]
    busy = 26 if "RP2350" in sys.implementation._machine else 24
    return sum(word >> busy & 1 for word in words)
"""
TIMER = """
import machine
timer, left = machine.Timer(), []
options = {"hard": True} if sys.implementation.version >= (1, 27) else {}

def handler(_):
    m[40] = left[0]
    left[0] = None

def both(ours, theirs, delay):
    left[:] = [theirs]
    timer.init(mode=timer.ONE_SHOT, period=delay, tick_hz=1000000, callback=handler, **options)
    m[0] = ours
    while left[0]:
        pass
"""
OTHER_LINK = dict(sin=26, sclk=27, lat=28)
THIEF = """
import rp2
machines = list(range(12 if "RP2350" in sys.implementation._machine else 8))
shifter, timer = [n for n in machines if rp2.StateMachine(n).active()]
idle = timer - 3

def counter(length):
    @rp2.asm_pio()
    def program():
        for _ in range(length - 3):
            nop()
        jmp(y_dec, "next")
        label("next")
        mov(isr, invert(y))
        push()
    return program

def counts():
    values = [mine.get() for _ in range(12)]  # The first may be from before it was set up.
    return mine.active() and (values[-1] - values[-3]) % 2**32 == 2
"""
HALT_DMA = """
from memorymap import AddressRange
dma = AddressRange(start=0x50000000, length=768)
for at in range(16, 768, 64):  # AL1_CTRL, whose lowest bit enables the channel
    dma[at : at + 4] = (int.from_bytes(dma[at : at + 4], "little") & ~1).to_bytes(4, "little")
"""


class Sign:
    """A scanned board, whose driver is `m` on the emulator. Scanning is slow to emulate."""

    def __init__(self, emulator):
        self.emulator, self.run = emulator, emulator.run
        self.bench = Bench()
        self.micropython = emulator.name == "micropython"
        self.run(PRELUDE)

    def wire(self, **shape):
        """With a `height`, the rows are behind a decoder."""
        self.decoded = "height" in shape
        self.wiring = decoded_board(**shape) if self.decoded else board_of(**shape)
        self.pins = self.wiring["row_address" if self.decoded else "rows"]
        if self.micropython:  # they are as the last test left them
            self.run(f"from machine import Pin\nfor n in {self.pins}: Pin(n, Pin.IN)")
        self.model = self.bench.add("TLC59281Matrix", **LINK, **self.wiring)
        self.emulator.connect(self.bench)

    def source(self, baudrate=10_000_000, **options):
        link = f"tlc59.PIOLink(baudrate={baudrate}, **{LINK})"
        return f"tlc59.TLC59281Matrix({link}, **{self.wiring | options})"

    def start(self, bits=8, seed=1, **options):
        """The levels are made first, while nothing scans."""
        self.top = 2**bits - 1
        self.levels = pattern(len(self.model), self.top, seed)
        self.run(f"levels = array('{'BH'[bits > 8]}', {self.levels})")
        self.run(f"m = {self.source(bits=bits, **options)}; m.load(levels)")

    def fresh_scans(self, count=1):
        self.emulator.wait(0.004)
        self.model.scans.clear()
        for _ in range(10 * count + 10):
            self.emulator.wait(0.001)
            if len(self.model.scans) > count:
                return list(self.model.scans)[1:]
        raise AssertionError("it is not scanning")

    def assert_scanning(self):
        assert error_in(self.fresh_scans()[-1].light, self.levels) < 0.01

    def assert_dark(self):
        self.emulator.wait(0.01)
        assert not any(self.model.outputs) and (self.decoded or self.model.rows_on == [])
        assert self.model.refresh_rate == 0
        if self.micropython:  # by its own pins, and not by the resistors
            idle = 0 if self.decoded else 1 - self.wiring["row_on"]
            levels = [self.emulator.level(gpio) for gpio in (BLANK, *self.pins)]
            assert levels == [1] + [idle] * len(self.pins)

    def assert_stopped(self):
        self.assert_dark()
        assert self.run("print(busy_channels())") == "0\n"


@pytest.fixture
def sign(emulator):
    sign = Sign(emulator)
    yield sign
    try:
        # A new link on its pins ends any matrix that is left.
        emulator.run(f"import tlc59; tlc59.PIOLink(**{LINK}).deinit(); m = levels = None", 2)
    except Exception:
        emulator.power_cycle()
        raise
    assert not sign.bench.violations


@pytest.fixture
def small(sign):
    """A board with few edges to emulate, which is scanning."""
    sign.wire(chips=1, rows=4)
    sign.start(bits=3)
    sign.assert_scanning()
    return sign


@pytest.fixture(params=[dict(chips=1, rows=4), dict(height=3)], ids=["switches", "decoder"])
def either(sign, request):
    """As `small`, with each way to select a row."""
    sign.wire(**request.param)
    sign.start(bits=3)
    sign.assert_scanning()
    return sign


@pytest.mark.parametrize(
    ("shape", "bits", "baudrate", "least_light"),
    [
        (dict(chips=2, rows=8), 8, 10_000_000, 0.95),
        (dict(chips=2, rows=8), 12, 10_000_000, 0.9),
        (dict(chips=2, rows=0), 14, 10_000_000, 0.95),
        (dict(chips=1, rows=16, row_on=1), 2, 35_000_000, 0.95),
        (dict(chips=5, rows=2), 9, 24_000_000, 0.95),
        (dict(height=7), 3, 10_000_000, 0.95),
        (dict(height=8, chips=2), 8, 10_000_000, 0.95),
        (dict(height=16), 2, 10_000_000, 0.95),
    ],
    ids=[
        *("8 bits", "12 bits", "14 bits", "16 rows", "5 chips"),
        *("7 decoded", "8 decoded", "16 decoded"),
    ],
)
def test_the_light_and_the_rate(sign, record_property, shape, bits, baudrate, least_light):
    sign.wire(**shape)
    sign.start(bits, baudrate=baudrate)
    scan = sign.fresh_scans()[-1]
    rate, error = 1e9 / scan.nanoseconds, error_in(scan.light, sign.levels)
    figure = f"{rate:.1f} Hz, {max(scan.light):.1%} of the light, within {error:.3f} levels"
    record_property("figure", f"A matrix of {shape} and {bits} bits: {figure}")
    assert 300 <= rate == pytest.approx(float(sign.run("print(m.refresh_rate)")), rel=1e-4)
    assert error < 0.01 and max(scan.light) > least_light
    assert not any(
        peak for peak, level in zip(sign.model.peak(), sign.levels, strict=True) if not level
    )


def test_each_scan_shows_one_frame_whole(sign):
    sign.wire(chips=1, rows=4)
    sign.start(bits=3, auto_write=False, refresh_rate=1000)
    frames = [pattern(64, 7, seed) for seed in (1, 2, 3, 4)]
    sign.run(f"frames = [bytes(frame) for frame in {frames}]; m.show()")
    sign.fresh_scans()
    sign.model.scans.clear()
    sign.run("for i in range(24): m.load(frames[i & 3]); m.show(); m[i] = 7 - m[i]")
    sign.emulator.wait(0.003)
    seen = [[error_in(scan.light, frame) < 0.01 for frame in frames] for scan in sign.model.scans]
    assert all(any(matches) for matches in seen)
    assert len({tuple(matches) for matches in seen}) > 2 and seen[-1][3]


def test_a_store_load_show_and_restore_take_no_heap(small):
    work = "m[3] = m[2]; m[-1] = 7; m.show(); m.fill(1); m.load(levels); m.restore()"
    small.run(f"def work(): {work}\nwork()")
    if small.micropython:
        small.run(
            "import micropython as mp\nmp.heap_lock()\ntry: work()\nfinally: mp.heap_unlock()"
        )
    else:
        count = "def count():\n a = gc.mem_alloc(); work(); return gc.mem_alloc() - a"
        assert small.run(f"{count}\ngc.disable(); print(count()); gc.enable()") == "0\n"
    small.assert_scanning()


def test_a_timers_stores_and_the_programs_all_get_out(small):
    if not small.micropython:
        pytest.skip("CircuitPython has no handlers")
    small.run(TIMER)
    for turn, delay in enumerate(range(20, 500, 80)):
        small.levels[0], small.levels[40] = 1 + turn, 6 - turn
        small.run(f"both({1 + turn}, {6 - turn}, {delay})", 0.1)
        small.assert_scanning()


def test_brightness_keeps_the_proportions_and_the_rate(small):
    before = small.fresh_scans()[-1]
    small.run("m.brightness = 0.25")
    after = small.fresh_scans()[-1]
    assert after.light == pytest.approx([light / 4 for light in before.light], abs=1e-4)
    assert after.nanoseconds == pytest.approx(before.nanoseconds)


def test_with_interrupts_off(small):
    """MicroPython scans on. CircuitPython restarts its DMA from an interrupt, so it rests dark."""
    if small.micropython:
        off, on = "import machine; state = machine.disable_irq()", "machine.enable_irq(state)"
    else:
        off, on = (
            "import microcontroller as mcu; mcu.disable_interrupts()",
            "mcu.enable_interrupts()",
        )
    circuit, rows = small.bench._circuit, []

    def look():
        rows.append(small.model.rows_on)
        circuit.at(circuit.now + 1e5, look)

    look()
    small.model.scans.clear()
    small.run(f"def spin():\n {off}\n for _ in range(8000): pass\n {on}\nspin()")
    small.emulator.wait(0.005)
    longest = max(scan.nanoseconds for scan in small.model.scans) / 1e6
    if small.micropython:
        assert longest < 3.34 and len(small.model.scans) > 5
    else:
        assert longest > 10 and rows.count([]) >= 10 * (longest - 3.34) - 2
    small.assert_scanning()


def test_deinit_frees_everything(either):
    either.run("m.deinit()")
    either.assert_stopped()
    for seed in range(3):  # more than there are channels for, had any leaked
        either.start(bits=3, seed=seed)
    either.assert_scanning()


def test_an_exception_or_ctrl_c_leaves_it_scanning_or_with_with_dark(either):
    with pytest.raises(BoardError, match="ZeroDivisionError"):
        either.run("m.load(levels); 1 / 0")
    either.assert_scanning()
    for loop, check in (("", either.assert_scanning), ("with m:", either.assert_stopped)):
        either.emulator.start(f"{loop or 'if m:'}\n while True: m.load(levels)")
        either.emulator.wait(0.02)
        assert "KeyboardInterrupt" in either.emulator.interrupt()
        check()


def test_a_forgotten_matrix_scans_on_from_memory_that_is_still_its_own(small):
    small.run(
        "m = levels = None; gc.collect()\n"
        "junk = [bytearray(b'\\xff' * size) for size in (8, 24, 240) for _ in range(60)]\n"
        "junk = None"
    )
    small.assert_scanning()


def test_a_second_matrix_replaces_the_first(small):
    small.run("first = m")
    small.start(bits=4, seed=2)
    small.assert_scanning()
    with pytest.raises(BoardError, match="was deinitialised"):
        small.run("first.show()")
    small.run("first.deinit(); first = None")
    small.assert_scanning()


def test_a_write_to_flash(small):
    if small.micropython:
        small.run("import rp2; flash, block = rp2.Flash(), bytearray(4096)")
        small.run("flash.readblocks(9, block); flash.writeblocks(9, block); block = None")
    else:
        small.run("import microcontroller; microcontroller.nvm[0] = 1")
    small.assert_scanning()


def test_it_leaves_the_programs_state_machines_alone(sign):
    """Three of the four in the block that it would choose are taken, so it must use the other."""
    sign.wire(chips=1, rows=4)
    if sign.micropython:
        make = "rp2.StateMachine(n, rp2.asm_pio()(lambda: nop()), 10_000)"
        sign.run(f"import rp2; mine = [{make} for n in (4, 5, 7)]\nfor one in mine: one.active(1)")
    else:
        make = "rp2pio.StateMachine(idle, 10_000)"
        sign.run(f"import rp2pio; idle = array('H', [0xA042]); mine = [{make} for _ in range(3)]")
    try:
        sign.start(bits=3)
        sign.assert_scanning()
        assert not sign.micropython or "0" not in sign.run("print([+o.active() for o in mine])")
    finally:
        free = "one.active(0)" if sign.micropython else "one.deinit()"
        sign.run(f"for one in mine: {free}")


def test_restore_follows_a_change_of_the_system_clock(small):
    if small.micropython:
        small.run("import machine; usual, clock = machine.freq(), machine.freq")
    else:
        small.run("from microcontroller import cpu; usual = cpu.frequency")
        small.run("def clock(hertz): cpu.frequency = hertz")
    small.run("clock(96_000_000); m.restore()")
    try:
        assert 300 <= 1e9 / small.fresh_scans()[-1].nanoseconds < 301
        small.assert_scanning()
    finally:
        small.run("m.deinit(); clock(usual)")


def test_restore_does_not_disturb_a_scan_that_is_running(small):
    usual = small.fresh_scans()[-1]
    small.model.scans.clear()
    small.run("for _ in range(4): m.restore()")
    small.emulator.wait(0.007)
    assert len(small.model.scans) > 3
    for scan in small.model.scans:
        assert scan.light == pytest.approx(usual.light, rel=1e-3)
        assert scan.nanoseconds == pytest.approx(usual.nanoseconds, rel=1e-3)


@pytest.mark.parametrize(
    ("victim", "length"),
    [("timer", 0), ("shifter", 0), ("idle", 4), ("idle", 24), ("timer", 24)],
)
def test_restore_recovers_from_other_pio_code_and_leaves_it_running(small, victim, length):
    """With a `length`, it first frees the block's memory, and so loads its program over ours."""
    if not small.micropython:
        pytest.skip("on CircuitPython, a state machine has an owner")
    small.run(THIEF)
    small.run(f"program = counter({length or 4})")
    free = "rp2.PIO(timer // 4).remove_program()\n" if length else ""
    small.run(f"{free}mine = rp2.StateMachine({victim}, program); mine.active(1)\nm.restore()")
    try:
        # Ghosts before restore() are the price of the theft. There must be none after it.
        small.bench.violations.clear()
        small.assert_scanning()
        assert small.run("print(counts())") == "True\n"
        small.run("m.deinit()")
        small.assert_stopped()
        assert small.run("print(counts())") == "True\n"
    finally:
        small.run("m.deinit(); mine.active(0); rp2.PIO(timer // 4).remove_program()")


def test_with_no_machine_left_restore_goes_dark_and_raises(small):
    if not small.micropython:
        pytest.skip("on CircuitPython, a state machine has an owner")
    small.run(THIEF)
    small.run("program = counter(4); theirs = [n for n in machines if n % 4 != shifter % 4]")
    try:
        with pytest.raises(BoardError, match="OSError.*two free state machines"):
            small.run("for n in theirs: rp2.StateMachine(n, program).active(1)\nm.restore()")
        small.bench.violations.clear()
        small.assert_stopped()
        assert small.run("print(all(rp2.StateMachine(n).active() for n in theirs))") == "True\n"
    finally:
        small.run("for n in theirs: rp2.StateMachine(n).active(0)")
        small.run("for n in machines[::4]: rp2.PIO(n // 4).remove_program()")
    small.run("m.restore()")
    small.assert_scanning()


def test_a_halted_dma_ends_show_in_oserror_and_restore_recovers(small):
    if small.micropython:
        pytest.skip("MicroPython's show() waits for nothing")
    small.run(HALT_DMA)
    with pytest.raises(BoardError, match="OSError.*the matrix's scan has stopped"):
        small.run("m.show(); m.show()")
    small.assert_dark()
    # Until then a row's switch may have been on, but BLANK was high.
    small.bench.violations[:] = [text for text in small.bench.violations if "stuck" not in text]
    small.run("m.restore()")
    small.assert_scanning()


def test_starting_never_lights_what_the_chips_have_latched(sign):
    """A decoder has a row selected meanwhile. Another machine runs, or one emulator misses it."""
    sign.wire(height=2)
    edges = []
    sign.run(f"other = tlc59.PIOLink(**{OTHER_LINK})")
    sign.bench._circuit.wires[BLANK].listeners.append(edges.append)
    sign.run(f"m = {sign.source(bits=1, brightness=0)}; other.deinit()")
    assert not edges


def test_a_timer_can_show_on_a_link_while_a_matrix_is_made(sign):
    if not sign.micropython:
        pytest.skip("CircuitPython has no handlers")
    sign.wire(chips=1, rows=2)
    sign.run(f"m = {sign.source(bits=1)}; m.deinit()")  # so that nothing has to be compiled
    sign.run(f"import machine; leds = tlc59.TLC59281(tlc59.PIOLink(**{OTHER_LINK})); shown = []")
    printed = sign.run(
        "timer = machine.Timer(period=2, callback=lambda _: shown.append(leds.show()))\n"
        f"try: {sign.source(bits=1)}.deinit()\n"
        "finally: timer.deinit(); time.sleep_ms(1); leds.deinit()\n"
        "print(len(shown) > 10)"
    )
    assert printed == "True\n"


def test_a_link_works_after_a_soft_reset_from_a_running_matrix(small):
    small.emulator.soft_reset()
    small.run(PRELUDE)
    small.assert_stopped()
    bench = Bench()
    chain = bench.add("TLC59281", **LINK)
    small.emulator.connect(bench)
    small.run(f"leds = tlc59.TLC59281(tlc59.PIOLink(**{LINK})); leds[5] = 1")
    small.emulator.wait(0.001)
    assert chain.outputs == [0] * 5 + [1] + [0] * 10 and not bench.violations


def test_framebuf_reaches_it_through_load(sign):
    if not sign.micropython:
        pytest.skip("framebuf is MicroPython's")
    sign.wire(chips=1, rows=2)
    sign.start()
    sign.run("from framebuf import *; canvas = FrameBuffer(bytearray(32), 16, 2, GS8)")
    sign.run("canvas.hline(1, 0, 2, 255); canvas.pixel(15, 1, 9); m.load(canvas)")
    sign.levels = [0, 255, 255] + [0] * 28 + [9]
    sign.assert_scanning()


def test_a_soft_reset_leaves_it_dark_with_no_help_from_boot_py(either, record_property):
    edges = []
    either.bench._circuit.wires[BLANK].listeners.append(
        lambda level: edges.append((level, either.bench.seconds))
    )
    either.fresh_scans()
    either.emulator.restart()
    either.emulator.read_until(b"soft reboot")
    assert "Error" not in either.emulator.interrupt()
    longest = max(end - start for (_, start), (high, end) in pairwise(edges) if high)
    record_property(
        "figure", f"A soft reset lights a matrix's row for {longest * 1e3:.1f} ms at most"
    )
    assert longest < 0.01
    either.run(PRELUDE)
    either.assert_stopped()
    either.start(bits=3, seed=2)
    either.assert_scanning()
