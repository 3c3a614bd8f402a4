"""What small programs cost from source. Lower a limit here when you win room, and raise none."""

import pytest

from benchmarks.programs import PROGRAMS, has_room_for, program_cost
from tools.emulator import library

pytestmark = pytest.mark.firmware

# For each of PROGRAMS, in their order: the most kB and seconds that it may take on an RP2040, and
# the kB of the one buffer that it must still leave room for.
LIMITS = {
    "micropython 1.28": [
        (27.6, 0.93, 160),
        (30.9, 1.08, 160),
        (34.1, 1.21, 155),
        (48.9, 1.82, 130),
        (53.4, 1.78, 105),
    ],
    "circuitpython 10.0": [
        (22.9, 0.62, 100),
        (27.5, 0.68, 100),
        (31.1, 0.80, 100),
        (40.5, 1.12, 100),
        (43.6, 1.16, 70),
    ],
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_does_not_grow(board, record_property, name):
    version = board.run("import sys; print('%d.%d' % sys.implementation.version[:2])").strip()
    limits = LIMITS.get(f"{board.name} {version}")
    if not limits or board.chip != "RP2040":
        pytest.skip("the limits are for MicroPython 1.28 and CircuitPython 10.0, on an RP2040")
    board.files = library(board.name)
    heap, seconds = program_cost(board, name)
    record_property("figure", f"{heap:7,} bytes and {seconds:.2f} s: {name}")
    most_kb, most_seconds, room_kb = dict(zip(PROGRAMS, limits, strict=True))[name]
    assert heap <= 1000 * most_kb
    assert seconds <= most_seconds  # These are the emulator's, and the same on every run.
    assert has_room_for(board, 1000 * room_kb)


@pytest.mark.parametrize("name", ["tlc591xx", "tlc59281", "tlc59482"])
def test_a_one_file_driver_costs_little_more_from_the_package(board, record_property, name):
    files = library(board.name)
    board.files = files | {f"lib/{name}.py": files[f"lib/tlc59/basic/{name}.py"]}
    in_use = []
    for module in (name, "tlc59.basic." + name):
        board.power_cycle()
        in_use.append(int(board.run(f"import gc, {module}; gc.collect(); print(gc.mem_alloc())")))
    record_property("figure", f"{in_use[1] - in_use[0]:7,} bytes more as tlc59.basic.{name}")
    assert in_use[1] - in_use[0] <= 2700  # About 600 of that can be a new pool for names.
