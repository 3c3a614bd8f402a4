"""What small programs cost from source. Lower a limit here when you win room, and raise none."""

import pytest

from benchmarks.programs import PROGRAMS, has_room_for, program_cost
from tools.emulator import library

pytestmark = pytest.mark.firmware

# For each of PROGRAMS, in their order: the most kB and seconds that it may take on an RP2040, and
# the kB of the one buffer that it must still leave room for.
LIMITS = {
    "micropython 1.28": [
        (22.3, 0.80, 165),
        (26.6, 0.88, 165),
        (29.8, 1.01, 160),
        (43.4, 1.56, 140),
        (52.3, 1.76, 105),
    ],
    "circuitpython 10.0": [
        (22.5, 0.61, 100),
        (27.0, 0.67, 100),
        (30.6, 0.78, 100),
        (39.8, 1.09, 100),
        (44.3, 1.18, 70),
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
