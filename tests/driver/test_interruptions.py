"""A handler's store at every instruction of every operation, and real threads.

The handler runs from a trace function, once at each instruction of lib/ that the operation
reaches. A hard handler can get in at any of them while interrupts are on. Soft handlers and
threads, which are all that an ESP32 and Blinka have, get in only at a jump or a call.
"""

import dis
import itertools
import sys
import threading
from array import array
from pathlib import Path

import pytest

import tlc59
from rig import every, light_of
from scanned import LINK, board_of, error_in

LIB = Path(tlc59.__file__).parent
JUMPS = {*dis.hasjrel, *dis.hasjabs}
OURS, THEIRS = 0, 5  # on a TLC59281, two bits of one byte

OPERATIONS = [
    "leds[0] = level",
    "leds[-len(leds)] = level",
    "leds[:3] = level, 0, 0",
    "leds[:5:2] = level, 0, 0",
    "leds.load(array('BH'[leds.max_level > 255], [level, 0]))",
    "pixels[0] = bool(level) * 255, 0, 0",
    "pixels.load(bytes([bool(level) * 255, 0, 0]))",
    "leds[0] = level; leds.restore()",
    "leds[0] = level; leds.brightness = 1",
]
EXTRAS = {
    "TLC59116": ["leds[0] = level; leds.force(9, None); leds.stop_blink(); leds.iref = 255"],
    "TLC59281": ["leds[0] = level; leds.blanked = False"],
    "TLC59482": ["leds[0] = level; leds.reset_timing(); leds.trim(0, 1)"],
}


class Interrupter:
    """Each `run` interrupts at the next instruction that has not had its turn."""

    def __init__(self, bench, handler, folders=("",), calls=True):
        self._board, self._handler = bench._board, handler
        self._anywhere = bench.board == "rp2040"
        self._folders = tuple(str(LIB / folder) for folder in folders)
        self._calls = calls  # MicroPython looks for Ctrl-C only at jumps
        self._done = set()
        self.count = 0

    def run(self, code, names):
        """Return whether it interrupted."""
        self._fired = False
        sys.settrace(self._enter)
        try:
            exec(code, names)
        finally:
            sys.settrace(None)
        self.count += self._fired
        return self._fired

    def _enter(self, frame, *_):
        if self._fired or not frame.f_code.co_filename.startswith(self._folders):
            return None
        frame.f_trace_opcodes, frame.f_trace_lines = True, False
        if self._calls:
            self._interrupt(frame)
        return self._step

    def _step(self, frame, event, _):
        if event == "opcode" and (self._anywhere or frame.f_code.co_code[frame.f_lasti] in JUMPS):
            self._interrupt(frame)
        return self._step

    def _interrupt(self, frame):
        place = frame.f_code, frame.f_lasti
        if not self._fired and place not in self._done and self._board.interrupts_enabled:
            self._done.add(place)
            self._fired = True
            sys.settrace(None)
            self._handler()


def sweep(rig, leds, theirs, light, operations):
    """We flip channel 0 of `leds`, and the handler flips channel 5 of `theirs`."""
    top = leds.max_level

    def handler():
        theirs[THEIRS] = theirs.max_level - theirs[THEIRS]

    names = {"leds": leds, "array": array, "pixels": tlc59.Pixels(leds, channels=range(3))}
    # What is above the link is the same on every link, and a TLC59482's frames are slow to play.
    folders = ("",) if rig.link in (None, "SPILink") else ("links", "ports")
    interrupter = Interrupter(rig.bench, handler, folders)
    for operation in operations:
        code, fired = compile(operation, "operation", "exec"), True
        while fired:
            level = names["level"] = top - leds[OURS]
            before = theirs[THEIRS]
            fired = interrupter.run(code, names)
            assert leds[OURS] == level, operation
            assert theirs[THEIRS] == (theirs.max_level - before if fired else before), operation
            rig.bench.settle()
            for driver, model in light:
                assert model.outputs == light_of(driver[:], driver.max_level), operation
            assert leds.auto_write and theirs.auto_write
    for _, model in light:
        assert {channel for channel, peak in enumerate(model.peak()) if peak} <= {OURS, THEIRS}
    assert not getattr(rig.bus, "_locked", False)
    assert interrupter.count > 5


@every(["TLC59116", "TLC59281", "TLC59482"])
def test_a_store_from_a_handler(rig):
    leds = rig.driver()
    sweep(rig, leds, leds, [(leds, rig.model)], OPERATIONS + EXTRAS[rig.part])


@pytest.mark.slow
def test_a_store_from_a_handler_to_a_matrix(bench):
    model = bench.add("TLC59281Matrix", **LINK, **board_of(chips=1, rows=2))
    leds = tlc59.TLC59281Matrix(
        tlc59.PIOLink(**LINK), **board_of(chips=1, rows=2), bits=1, refresh_rate=20_000
    )
    own = "chain/matrix", "ports/micropython/scan", "loops"  # the rest is every driver's
    interrupter = Interrupter(bench, leds.channel(THEIRS).toggle, own)
    for operation in (OPERATIONS[0], *OPERATIONS[-2:], "leds[0, 0] = level"):
        code, fired = compile(operation, "operation", "exec"), True
        while fired:
            level, before = 1 - leds[OURS], leds[THEIRS]
            fired = interrupter.run(code, {"leds": leds, "level": level})
            bench.settle()
            assert (leds[OURS], leds[THEIRS]) == (level, before ^ fired), operation
            assert error_in(model.outputs, leds[:]) < 1e-3, operation
    assert {channel for channel, peak in enumerate(model.peak()) if peak} == {OURS, THEIRS}
    assert interrupter.count > 200


@every(["TLC59108"], ["rp2040"])
@pytest.mark.parametrize("group", ["Bank", "Broadcast", None])
def test_a_store_to_another_chip_on_the_bus(rig, group):
    model = rig.add("TLC59108", 0x41)
    first, second = rig.driver(), tlc59.TLC59108(rig.bus, 0x41)
    leds = getattr(tlc59, group)(first, second) if group else first
    theirs = leds if group == "Broadcast" else second
    sweep(rig, leds, theirs, [(first, rig.model), (second, model)], OPERATIONS)


@every(["TLC59281"], ["rp2040"])
def test_a_store_to_another_chain_on_the_clock(rig):
    pins = {name: rig.pins[name] for name in ("sin", "sclk")}
    model = rig.bench.add("TLC59281", lat=5, **pins)
    leds = rig.driver()
    if rig.link == "SharedSPILink":
        theirs = tlc59.TLC59281(tlc59.SharedSPILink(rig.bus, lat=5))
    else:
        theirs = tlc59.TLC59281(getattr(tlc59, rig.link)(lat=5, **pins))
    model.peak()
    sweep(rig, leds, theirs, [(leds, rig.model), (theirs, model)], OPERATIONS[:1])


@pytest.mark.parametrize("part", ["TLC59116", "TLC59281", "TLC59482"])
def test_a_handler_can_dim_while_the_program_fills(rig):
    leds = rig.driver()
    leds.fill(leds.max_level)
    full = rig.light[0]
    steps = iter([0.25, 0.75] * 1000)
    interrupter = Interrupter(rig.bench, lambda: setattr(leds, "brightness", next(steps)))
    while interrupter.run("leds.fill(leds.max_level)", {"leds": leds}):
        assert rig.light == pytest.approx([full * leds.brightness] * 16, rel=0.02)
    assert interrupter.count > 30


@pytest.mark.parametrize("part", ["TLC59116", "TLC59281", "TLC59482"])
def test_deinit_in_the_midst_of_a_transfer_ends_dark(rig):
    leds = rig.driver()
    wire = rig.bench._circuit.wires[rig.pins["scl" if rig.part == "TLC59116" else "sclk"]]
    wire.listeners.append(lambda _: leds.deinit())
    leds.fill(leds.max_level)
    rig.assert_dark()
    with pytest.raises(ValueError, match="deinitialised"):
        leds.show()


def test_an_absent_chip_does_not_hold_back_what_a_handler_left(rig):
    models = [rig.add("TLC59116", address) for address in (0x61, 0x62)]
    leds = rig.driver()
    absent, present = (tlc59.TLC59116(rig.bus, model.address) for model in models)
    models[0].nack()
    handlers = [lambda: (absent.fill(1), present.fill(2))]
    scl = rig.bench._circuit.wires[rig.pins["scl"]]
    scl.listeners.append(lambda _: handlers and handlers.pop()())
    with pytest.raises(OSError, match="0x61"):
        leds.fill(3)
    rig.assert_shows([3] * 16)
    assert models[1].outputs == light_of([2] * 16, 255)


@pytest.mark.parametrize(
    ("part", "setting", "undo", "is_lit"),
    [
        ("TLC59116", "leds.brightness = 1", "leds.brightness = 0", "leds.brightness > 0"),
        ("TLC59482", "leds.brightness = 1", "leds.brightness = 0", "leds.brightness > 0"),
        ("TLC59281", "leds.blanked = False", "leds.blanked = True", "not leds.blanked"),
    ],
)
@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_ctrl_c_at_any_jump_of_a_setter_leaves_it_true_after_show(rig, setting, undo, is_lit):
    leds = rig.driver()
    leds.fill(leds.max_level)

    def ctrl_c():
        rig.bench._circuit.interruptions += 1
        raise KeyboardInterrupt

    interrupter = Interrupter(rig.bench, ctrl_c, calls=False)
    for count in itertools.count():
        exec(undo)
        try:
            interrupter.run(setting, {"leds": leds})
            break
        except KeyboardInterrupt:
            leds.show()
        assert bool(rig.light[0]) == eval(is_lit), count
    assert count > 10


def test_a_handlers_force_outlasts_check_outputs(rig):
    leds, states = rig.driver(), itertools.cycle([True, False])
    forced = []

    def handler():
        forced.append(next(states))
        leds.force(1, forced[-1])

    interrupter = Interrupter(rig.bench, handler, ["i2c/diagnostics"])
    while interrupter.run("leds.check_outputs()", {"leds": leds}):
        assert rig.light[1] == forced[-1]
    assert forced


@every(["TLC59116"], ["circuitpython"])
def test_deinit_returns_dark_though_a_thread_was_sending(rig):
    leds, sending = rig.driver(), threading.Event()
    leds.fill(1)

    def dawdle(_):
        if not sending.is_set():
            sending.set()
            threading.Event().wait(0.05)

    rig.bench._circuit.wires[rig.pins["scl"]].listeners.append(dawdle)
    thread = threading.Thread(target=leds.fill, args=(255,))
    thread.start()
    sending.wait()
    leds.deinit()
    rig.assert_dark()
    thread.join()


@pytest.fixture
def restless():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


@every(["TLC59116", "TLC59281", "TLC59482"], ["circuitpython"])
def test_threads(rig, restless):
    leds = rig.driver()
    top, errors = leds.max_level, []

    def work(first):
        try:
            for round_ in range(20):
                leds[first : first + 2] = round_ % 2 * top, top
                leds[first + 2] = round_ % 2 * top
        except Exception as error:
            errors.append(error)

    threads = [threading.Thread(target=work, args=(first,)) for first in (0, 3, 6)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (errors, leds.auto_write) == ([], True)
    rig.assert_shows([top] * 9 + [0] * 7)


@every(["TLC59116"], ["circuitpython"])
def test_a_busy_thread_cannot_keep_another_at_its_work(rig, restless):
    leds, finished = rig.driver(), threading.Event()

    def pester():
        for _ in range(200_000):
            leds[1] ^= 1
            if finished.is_set():
                return
        finished.outlasted = True

    thread = threading.Thread(target=pester)
    thread.start()
    for level in range(20):
        leds[0] = level
    finished.set()
    thread.join()
    assert not hasattr(finished, "outlasted")
    rig.assert_shows(leds[:])


class OtherBus:
    def writeto(self, address, data):
        pass


@pytest.mark.parametrize(("others", "close_them"), [(60, False), (300, True)])
def test_a_bus_with_an_open_driver_keeps_its_turn_among_many(rig, others, close_them):
    first, buses = rig.driver(), [OtherBus() for _ in range(others)]
    for bus in buses:
        leds = tlc59.TLC59116F(bus)
        if close_them:
            leds.deinit()
    assert tlc59.TLC59116(rig.bus, rig.add("TLC59116", 0x61).address)._turn is first._turn


def test_drivers_that_are_dropped_leave_no_more_than_65_turns(rig):
    buses = [OtherBus() for _ in range(100)]
    for bus in buses:
        tlc59.TLC59116F(bus)
    assert len(sys.modules["tlc59.driver"]._turns) == 65
