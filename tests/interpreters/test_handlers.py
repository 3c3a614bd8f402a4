"""A handler's or a thread's first call on real MicroPython, and going dark with no heap."""

import shutil
from contextlib import closing

import pytest

from handler_calls import PRELUDE, calls_for
from rig import CHAIN_PARTS, combinations
from tlc59_sim import Bench
from tools import ROOT
from tools.emulator import library
from unix_port import UnixPort

# Each call is compiled in advance, so that the handler does nothing else.
SWEEP = """
import machine, time
done, failures = [], []

def sweep(_=None):
    for call in calls:
        try:
            call()
        except (TypeError, ValueError, IndexError):
            pass
        except Exception as error:
            failures.append(repr(error))
    done.append(True)

before = set(sys.modules)
{start}
while not done:
    pass
"""
STARTS = {
    "a Timer": "timer = machine.Timer(mode=machine.Timer.ONE_SHOT, period=1, callback=sweep)",
    "the second core": "import _thread; _thread.start_new_thread(sweep, ())",
}


@pytest.mark.firmware
@pytest.mark.parametrize("where", STARTS)
@pytest.mark.parametrize(
    ("part", "link", "made"),
    [
        ("TLC59116", None, "leds"),
        ("TLC59281", "SPILink", "leds"),
        ("TLC59482", "SPILink", "leds"),
        ("TLC59482", "PIOLink", "tlc59.Pixels(leds)"),
    ],
)
def test_a_first_call_loads_nothing(rig, micropython, pytestconfig, made, where):
    is_rp2040py = rig.target.chip == "RP2040" and not pytestconfig.getoption("node")
    if where == "the second core" and is_rp2040py:
        pytest.skip("rp2040py has one core")
    rig.restart()
    rig.driver(rext=2000)
    rig.run(f"leds = {made}\n{PRELUDE}\ncalls = []")
    for call in dict.fromkeys(calls_for(rig.value("type(leds).__name__"))):
        rig.run(f"def call(): {call}\ncalls.append(call)")
    rig.run(SWEEP.format(start=STARTS[where]))
    assert rig.value("(failures, [name for name in sys.modules if name not in before])") == ([], [])
    rig.assert_dark()
    rig.restart()


# CircuitPython has no lock on its heap, so there it is filled to the last block.
WITH_NO_HEAP = """
def with_no_heap(work):
    error = hoard = None
    if sys.implementation.name == "micropython":
        import micropython
        if "remote" in sys.modules:
            sys.modules["remote"].muted = True
        micropython.heap_lock()
    else:
        size = 4096
        while size:
            try:
                hoard = [hoard, bytearray(size)] if size > 1 else (hoard,)
            except MemoryError:
                size //= 4
    try:
        work()
    except MemoryError:
        error = True
    hoard = None
    if sys.implementation.name == "micropython":
        micropython.heap_unlock()
        if "remote" in sys.modules:
            sys.modules["remote"].muted = False
    return error
"""


def deinit_with_no_heap(rig, name="leds"):
    """Return whether deinit() ran out. The unix port's pins need heap, so they hear nothing."""
    rig.run(f"{WITH_NO_HEAP}\ndef leave():\n with {name}: pass")
    ran_out = rig.value("with_no_heap(leave)")
    if not isinstance(rig.target, UnixPort):
        rig.assert_dark()
    rig.run(f"{name}.deinit()")
    return ran_out


@pytest.mark.parametrize(
    ("part", "link"), [row[1:] for row in combinations(["TLC59116", *CHAIN_PARTS], ["rp2040"])]
)
def test_deinit_goes_dark_with_no_heap(rig):
    if isinstance(rig.target, UnixPort) and rig.link == "PIOLink":
        pytest.skip("the unix port's stand-in for rp2 takes heap")
    rig.driver(brightness=0.5)
    rig.run("leds.fill(leds.max_level)")
    extras = {"TLC59116": "leds.blink(1, 1); leds.force(0, True)", "TLC59482": "leds.trim(0, 0.9)"}
    rig.run(extras.get(rig.part, "pass"))
    assert min(rig.light) > 0.3
    ran_out = deinit_with_no_heap(rig)
    # On CircuitPython, a pin needs a new object as it passes from a peripheral to GPIO.
    assert not ran_out or (rig.target.name == "circuitpython" and rig.part in CHAIN_PARTS)
    assert rig.value("leds._released")


@pytest.mark.parametrize("group", ["Bank", "Broadcast"])
def test_so_does_a_groups(rig, group):
    second = rig.bench.add("TLC59116", scl=7, sda=6, address=0x61)
    rig.driver()
    rig.run(f"group = tlc59.{group}(leds, keep(tlc59.TLC59116(bus, 0x61)))")
    rig.run("pixels = tlc59.Pixels(group); group.fill(255); leds.blink(1, 1)")
    assert min(rig.light + second.outputs) > 0.9
    assert not deinit_with_no_heap(rig, "pixels")
    assert isinstance(rig.target, UnixPort) or not any(second.outputs)


@pytest.mark.firmware
@pytest.mark.parametrize("part", ["TLC59281"])
def test_so_does_a_matrixs(rig):
    rig.wire()
    rig.connect()
    rig.run("link = keep(tlc59.PIOLink(sin=11, sclk=10, lat=13))")
    rig.run("leds = keep(tlc59.TLC59281Matrix(link, blank=8)); leds.fill(255)")
    rig.target.wait(0.01)
    rig.run(f"{WITH_NO_HEAP}\nwith_no_heap(leds.deinit)")
    assert rig.target.level(8) != 0  # CircuitPython leaves BLANK to its pull-up.
    rig.run("leds.deinit(); assert leds._released")


AFTER_CHDIR = """
import os, tlc59
os.chdir("elsewhere")
leds = tlc59.TLC59116(tlc59.open_i2c(scl=7, sda=6))
tlc59.Pixels(leds)[0] = 0xFF0000
print(leds.verify(), leds.channel(0).value)
"""


@pytest.mark.parametrize("folder", ["", "vendor"])
def test_a_first_use_works_after_chdir_on_the_unix_port(tmp_path, folder):
    shutil.copytree(ROOT / "lib", tmp_path / folder, dirs_exist_ok=True)
    (tmp_path / "elsewhere").mkdir()
    with closing(UnixPort(tmp_path / "elsewhere")) as port, Bench() as bench:
        bench.add("TLC59116", scl=7, sda=6)
        port.run(f"import os, sys; os.chdir({str(tmp_path)!r}); sys.path.insert(0, {folder!r})")
        assert port.run(AFTER_CHDIR) == "[] True\n"


@pytest.mark.firmware
def test_a_first_use_works_after_chdir_from_a_boards_root(board):
    source = library(board.name) if board.name == "circuitpython" else board.files
    files = {path.removeprefix("lib/"): data for path, data in source.items()}
    board.flash(files | {"elsewhere/log.txt": b""})
    bench = Bench()
    bench.add("TLC59116", scl=7, sda=6)
    board.connect(bench)
    assert board.run(AFTER_CHDIR, 30) == "[] True\n"
