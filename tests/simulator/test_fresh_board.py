"""Nothing of one bench reaches the next: not the user's modules, and not a pin or a bus."""

import sys
from importlib import import_module

import pytest

from basic_rig import both, make_rig
from rig import BOARDS
from tlc59_sim import Bench
from tlc59_sim.circuit import BenchEnded

APP = """
from machine import I2C
from tlc591xx import TLC59116
leds = TLC59116(I2C(1))
"""
ENDED = "belongs to a Bench that has ended"


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a module under a folder that is on the path."""

    def write(path, text="", folder="project"):
        file = tmp_path / folder / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        monkeypatch.syspath_prepend(tmp_path / folder)

    yield write
    for name in ("app", "mine", "library"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    ("files", "before", "statement"),
    [
        (["app.py"], "", "import app"),
        (["mine/app.py", "mine/__init__.py"], "", "from mine import app"),
        (["mine/app.py", "mine/__init__.py"], "import mine", "from mine import app"),
        (["mine/app.py"], "", "from mine import app"),
    ],
)
def test_a_program_that_makes_its_driver_at_import_works_on_each_bench(
    write, files, before, statement
):
    for file in files:
        write(file, APP if file.endswith("app.py") else "")
    exec(before)
    for channel in range(2):
        with Bench() as bench:
            chip = bench.add("TLC59116", scl=7, sda=6)
            exec(f"{statement}; app.leds[{channel}] = 255")
            assert [i for i, light in enumerate(chip.outputs) if light] == [channel]


def test_libraries_and_what_was_imported_before_the_bench_are_kept(write, monkeypatch):
    write("library.py", folder="site-packages")
    write("mine.py")
    mine = import_module("mine")
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    with Bench():
        names = "library", "colorsys", "tlc59.basic.tlc59281"
        modules = [mine, *map(import_module, names)]
    assert [sys.modules.get(module.__name__) for module in modules] == modules


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize("name", ["tlc591xx", "tlc59281", "tlc59482"])
def test_a_one_file_driver_has_its_bare_name_only_on_a_bench(board, name):
    with Bench(board):
        assert import_module(name).__file__ == import_module("tlc59.basic." + name).__file__
    with pytest.raises(ImportError):
        import_module(name)


@pytest.mark.parametrize("name", ["tlc591xx", "alarm", "supervisor"])
def test_the_users_own_file_is_preferred_to_the_simulators(write, name):
    with Bench("circuitpython"):
        write(name + ".py", "MINE = True")
        assert import_module(name).MINE


@both()
def test_a_driver_says_that_its_bench_has_ended(tlc59_board, part, link):
    with Bench(tlc59_board) as bench:
        rig = make_rig(bench, part, link)
        leds = rig.driver()
    with pytest.raises((BenchEnded, RuntimeError), match="has ended"):
        leds.fill(1)
    with Bench(tlc59_board), pytest.raises(BenchEnded, match=ENDED):
        leds.fill(leds.max_level)
    assert not any(rig.model.outputs)


MICROPYTHON = {
    "Pin(4, Pin.OUT)": ["it()", "it.on()", "it.init(Pin.IN)", "it.irq(print)", "PWM(it)"],
    "PWM(4, freq=1000)": ["it.duty_u16(1)", "it.freq(500)"],
    "I2C(0)": ["it.scan()", "it.writeto(0x40, b'')", "it.readfrom(0x40, 1)"],
    "SoftI2C(scl=4, sda=5)": ["it.scan()", "it.writeto_mem(0x40, 0, b'')"],
    "SPI(1)": ["it.write(b'a')", "it.init(baudrate=1000)"],
    "SoftSPI(sck=4, mosi=5, miso=2)": ["it.read(1)", "it.init(1000)"],
    "ADC(26)": ["it.read_u16()"],
    "WDT()": ["it.feed()"],
}
CIRCUITPYTHON = {
    "DigitalInOut(GP4)": ["it.value", "it.switch_to_output()"],
    "DigitalInOut(GP4); it.switch_to_output()": ["it.value = True"],
    "PWMOut(GP4)": ["it.duty_cycle = 1"],
    "I2C(); it.try_lock()": ["it.scan()", "it.writeto(0x40, b'')"],
    "SPI(); it.try_lock()": ["it.write(b'a')", "it.configure(baudrate=1000)"],
    "AnalogIn(A0)": ["it.value"],
}


@pytest.mark.parametrize(
    ("board", "made", "use"),
    [
        (board, made, use)
        for board in BOARDS
        for made, uses in (CIRCUITPYTHON if board == "circuitpython" else MICROPYTHON).items()
        for use in uses
    ],
)
def test_a_pin_or_a_bus_says_that_its_bench_has_ended(board, made, use):
    modules = ["machine"]
    if board == "circuitpython":
        modules = ["board", "digitalio", "pwmio", "analogio"]
    names = {}
    with Bench(board) as bench:
        if board == "circuitpython":
            bench.add("TLC59108", scl=7, sda=6)
        exec("".join(f"from {module} import *\n" for module in modules) + f"it = {made}", names)
    with pytest.raises((BenchEnded, RuntimeError), match="has ended"):
        exec(use, names)
    with Bench(board), pytest.raises(BenchEnded, match=ENDED):
        exec(use, names)


def test_a_bench_can_be_read_once_it_has_ended_and_be_entered_again():
    bench = Bench()
    chip = bench.add("TLC59116", scl=7, sda=6)
    with bench:
        exec(APP + "leds[0] = 255", names := {})
    bench.settle()
    assert chip.outputs[0] > 0.9
    with pytest.raises(BenchEnded, match=ENDED):
        bench.drive(4, 0)
    with bench:
        names["leds"][0] = 0
    assert not any(chip.outputs)
