"""Each runtime's quick way to cut a matrix's levels into planes, against the plain loop's."""

from array import array

import pytest

from rig import pattern
from tlc59.loops.planes import bit_planes

CUT = """
from array import array

def cut(data, width, bits):
    levels = array("BH"[bits > 8], data)
    frame = bytearray(len(levels) // 8 * bits)
    if sys.implementation.name == "micropython":
        from tlc59_viper.planes import bit_planes
        bit_planes(frame, levels, len(levels), width, bits)
    else:
        from tlc59.ports.circuitpython.matrix import Planes
        Planes(levels, width, bits).into(frame)
    return list(frame)
"""


def test_the_plain_loop_sends_the_last_level_first_and_the_lowest_bit_first():
    frame = bytearray(8)
    bit_planes(frame, [1] + [0] * 14 + [2] + [0] * 8 + [3] + [0] * 7, 32, 16, 2)
    assert frame.hex(" ", 2) == "0001 8000 0100 0100"


@pytest.mark.parametrize(
    ("chips", "rows", "bits"), [(1, 3, 1), (3, 2, 8), (4, 2, 14), (5, 2, 9), (33, 1, 2)]
)
def test_they_agree(rig, chips, rows, bits):
    levels = pattern(16 * chips * rows, 2**bits - 1)
    frame = bytearray(len(levels) // 8 * bits)
    bit_planes(frame, levels, len(levels), 16 * chips, bits)
    rig.run(CUT)
    data = array("BH"[bits > 8], levels).tobytes()
    assert rig.value(f"cut({data}, {16 * chips}, {bits})") == list(frame)
