"""Cutting a matrix's levels into planes on CircuitPython, which has no viper to do it quickly."""

from struct import pack_into

from ...loops.planes import bit_planes

try:
    from bitops import bit_transpose
except ImportError:  # The simulator has none.
    bit_transpose = None

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any


class Planes:
    """Does what `bit_planes` does, but in the firmware's C, by `bitops.bit_transpose`.

    Number all the bits of a buffer. A transposition moves the top three bits of each one's number
    to the bottom. So n of them take a row of 8 ** n levels to its planes, each in wire order. The
    planes of each byte of a level come out from the highest down.
    """

    def __init__(self, levels: "Any", width: int, bits: int) -> None:
        self._levels = levels
        self._width = width
        self._bits = bits
        count = 2  # of transpositions
        while 8**count < width:
            count += 1
        item_size = (bits + 7) // 8
        padded_plane_size = 8 ** (count - 1)
        source, target = (bytearray(8**count * item_size) for _ in range(2))
        self._padded_row = source
        self._transpositions = []
        for _ in range(count):
            self._transpositions.append((source, target))
            source, target = target, source
        result = memoryview(source)
        # Slicing takes heap, so every row and every plane gets its view now.
        self._plane_size = width // 8
        self._row_format = "%ds" % (width * item_size)
        self._plane_format = "%ds" % self._plane_size
        self._rows = [memoryview(levels)[at : at + width] for at in range(0, len(levels), width)]
        ends = [((bit ^ 7) + 1) * padded_plane_size for bit in range(bits)]
        self._planes = [result[end - self._plane_size : end] for end in ends]

    def into(self, frame: bytearray) -> None:
        """Cut the levels as they are now. This takes no heap."""
        if not bit_transpose:
            bit_planes(frame, self._levels, len(self._levels), self._width, self._bits)
            return
        plane_format, plane_size = self._plane_format, self._plane_size
        at = 0
        for row in self._rows:
            pack_into(self._row_format, self._padded_row, 0, row)
            for source, target in self._transpositions:
                bit_transpose(source, target)
            for plane in self._planes:
                pack_into(plane_format, frame, at, plane)
                at += plane_size
