"""A store from a real Timer, soft and hard, swept over the instants of the program's own store."""

import pytest

from rig import CHAIN_PARTS, LINKS

pytestmark = pytest.mark.firmware

PROGRAM = """
import machine, time
timer, fired = machine.Timer(), [0]

def handler(_):
    theirs[5] = level
    fired[0] += 1

def store():
    leds[0] = level

def by_slice():
    leds[:2] = level, 0

def attempt(work, delay, options):
    global level
    level = leds.max_level - leds[0]
    count = fired[0]
    timer.init(mode=timer.ONE_SHOT, period=delay, tick_hz=1000000, callback=handler, **options)
    start = time.ticks_us()
    work()
    taken, inside = time.ticks_diff(time.ticks_us(), start), fired[0] - count
    while fired[0] == count:
        pass
    return level, leds[0], theirs[5], taken, inside
"""
DENSE = 160  # microseconds, which take in the store itself and the start of show()
CASES = [("TLC59116", None, "leds"), ("TLC59116", None, "tlc59.Bank(leds)")]
CASES += [(part, link, "leds") for part in CHAIN_PARTS for link in LINKS]


@pytest.mark.parametrize(("part", "link", "driver"), CASES)
def test_both_levels_are_out_when_the_last_call_returns(rig, driver):
    if rig.target.name != "micropython":
        pytest.skip("CircuitPython has no handlers")
    rig.driver()
    rig.run(f"leds = theirs = {driver}\n{PROGRAM}")
    kinds = [{}] + [{"hard": True}] * rig.value("sys.implementation.version >= (1, 27)")
    for options in kinds:
        for work in ("store", "by_slice"):
            length = rig.value(f"attempt({work}, 1, {options})")[3]
            early = range(20, DENSE, 5) if work == "store" else ()
            interrupted = 0
            for delay in (*early, *range(DENSE, length, length // 8)):
                level, ours, theirs, _, inside = rig.value(f"attempt({work}, {delay}, {options})")
                assert ours == theirs == level, (work, delay, options)
                rig.assert_shows([level, 0, 0, 0, 0, level] + [0] * 10)
                interrupted += inside
            assert interrupted


@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize("link", LINKS)
def test_a_hard_handler_can_send_command_wait_and_retune(rig, micropython):
    rig.driver(chips=2, baudrate=10_000 if rig.link == "PIOLink" else None)
    rig.run("""
import machine, time
wires, done = link._wires, [0]
wires.command_data[:] = b"\\x89\\x50\\x8a\\xa0"
def handler(_):
    wires.start_afresh(); wires.send_frame(); wires.wait_until_sent()
    wires.send_command(15); wires.send_data_command(10)
    done[0] = 1
state = machine.disable_irq()
try:
    locked(lambda: handler(None))
finally:
    machine.enable_irq(state)
""")
    assert rig.value("done") == [1]
    assert [word & 0xFFF0 for word in rig.model.control] == [0x8AA0, 0x8950]


@pytest.mark.parametrize(("part", "link"), [("TLC59116", None), ("TLC59281", "SharedSPILink")])
def test_ctrl_c_never_leaves_the_bus_locked(rig):
    if rig.target.name != "circuitpython":
        pytest.skip("only CircuitPython's buses have locks")
    rig.driver()
    for attempt in range(60):
        rig.target.start("while True: leds[0] ^= 1")
        rig.target.wait(0.001 + 0.000137 * attempt)
        traceback = rig.target.interrupt()
        assert "KeyboardInterrupt" in traceback
        assert rig.value("(made[0].try_lock(), made[0].unlock())")[0], traceback
    rig.run("leds.fill(1)")
    rig.assert_shows([1] * 16)
