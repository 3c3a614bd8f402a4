"""wiring.py as people type it, and boot.py and main.py on it, on a real interpreter."""

import ast

import pytest

from tlc59_sim import Bench
from tools import ROOT
from tools.emulator import BoardError, Emulator
from typed_wiring import CASES, LAMPS, assert_read_as_expected

READ = """
from tlc59.wiring import _reported, read
_reported.clear()
sys.path.insert(0, %r)
try:
    try:
        import wiring  # as boot.py does first
    except Exception:
        pass
    read()  # as boot.py does next, before main.py
    print([entry for _, entry in read()])
finally:
    sys.path.pop(0)
    sys.modules.pop("wiring", None)
"""
OWN_PINS = {
    "micropython": "from machine import Pin\nCHIPS[2]['blank'] = Pin(8)\n",
    "circuitpython": "import board\nCHIPS[2]['blank'] = board.GP8\n",
}


def test_it_is_read_as_the_simulator_reads_it(rig, tmp_path):
    files = {f"typed{number}/wiring.py": case[0] for number, case in enumerate(CASES)}
    if isinstance(rig.target, Emulator):
        folder, before = "", rig.target.files
        rig.target.install(files)
    else:
        folder = tmp_path
        for name, source in files.items():
            (tmp_path / name).parent.mkdir()
            (tmp_path / name).write_bytes(source)
    for number, case in enumerate(CASES):
        output = rig.run(READ % f"{folder}/typed{number}").removesuffix("\n")
        printed, newline, entries = output.rpartition("\n")
        assert_read_as_expected(case, printed + newline, ast.literal_eval(entries))
    if not folder:
        rig.target.flash(before)


@pytest.mark.firmware
def test_boot_and_main_serve_the_right_entries_of_a_file_with_a_byte_order_mark(
    board, record_property
):
    sign = dict(part="tlc59281matrix", sin=11, sclk=10, lat=13, blank=14, row_address="15-17")
    chips = [dict(part="TLC59116", slc=7, sda=6), dict(LAMPS, blank="8", link="spi"), sign]
    files = {name: (ROOT / name).read_bytes() for name in ("boot.py", "main.py")}
    board.install(files | {"wiring.py": f"\ufeffCHIPS = {chips},\r\n".encode()})
    with pytest.raises(BoardError, match="CHIPS"):
        board.run("from wiring import CHIPS")  # as an earlier release's boot.py does

    line = "wiring.py, entry 1 (TLC59116): there is no key slc: did you mean scl?\n"
    began = board.seconds
    assert board.run("import boot") == line  # CircuitPython runs it only at power-up
    record_property("figure", f"boot.py, from source: {board.seconds - began:.2f} s")
    assert [board.level(gpio) for gpio in (8, 14, 5, 13, 15, 16, 17)] == [1, 1, 0, 0, 0, 0, 0]

    board.install({"wiring.py": f"\ufeffCHIPS = {chips[:2]},\r\n".encode()})
    bench = Bench()
    lamps = bench.add(**LAMPS)
    board.connect(bench)
    board.restart()
    assert board.read_until(b"Playing on", seconds=10).count(line) == 1
    board.wait(0.3)
    assert any(lamps.peak())
    assert "Traceback" not in board.interrupt()
    assert not any(lamps.outputs) and not bench.violations


@pytest.mark.firmware
@pytest.mark.parametrize("mine", [False, True], ids=["as shipped", "the runtime's pins"])
def test_boot_loads_nothing_of_the_package_and_keeps_under_6_kb(board, record_property, mine):
    files = {name: (ROOT / name).read_bytes() for name in ("boot.py", "wiring.py")}
    if mine:
        files["wiring.py"] += OWN_PINS[board.name].encode()
    board.install(files)
    board.run("import gc; gc.collect(); free = gc.mem_free()")
    began = board.seconds
    assert board.run("import boot") == ""
    seconds = board.seconds - began
    kept = int(board.run("gc.collect(); print(free - gc.mem_free())"))
    record_property("figure", f"boot.py, well-formed wiring.py: {seconds:.2f} s, {kept} bytes")
    assert [board.level(gpio) for gpio in (8, 5, 13)] == [1, 0, 0]
    assert "tlc59" not in board.run("print(list(sys.modules))")
    assert kept < 6000
