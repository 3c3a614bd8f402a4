"""MicroPython's `framebuf`. It draws the same pixels as the firmware's, but for the font."""

import ctypes
from collections.abc import Iterable
from itertools import product
from operator import index
from typing import Any

from . import font, shapes

MONO_VLSB = MVLSB = 0
RGB565 = 1
GS4_HMSB = 2
MONO_HLSB = 3
MONO_HMSB = 4
GS2_HMSB = 5
GS8 = 6

_BITS = {MONO_VLSB: 1, MONO_HLSB: 1, MONO_HMSB: 1, GS2_HMSB: 2, GS4_HMSB: 4, GS8: 8, RGB565: 16}
_CELL = 8  # the width of a character


class _Surface:
    """A buffer, and where each pixel is in it."""

    def __init__(
        self, buffer: Any, width: int, height: int, format: int, stride: int | None = None
    ) -> None:
        self.width, self.height, self._format = index(width), index(height), index(format)
        stride = width if stride is None else index(stride)
        if not (0 < width <= stride <= 0xFFFF and 0 < height <= 0xFFFF):
            raise ValueError(f"invalid size: {width} by {height}, with a stride of {stride}")
        if format not in _BITS:
            raise ValueError("invalid format")
        self._bits = _BITS[format]
        # Each row starts on a whole byte, unless the bytes run down the picture.
        self._stride = stride if format == MONO_VLSB else (stride * self._bits + 7) // 8
        self.view = memoryview(buffer)
        self._bytes = self.view.cast("B")
        needed = self._locate(width - 1, height - 1)[0].stop
        if needed > len(self._bytes):
            raise ValueError(f"the buffer has {len(self._bytes)} bytes, and needs {needed}")

    def _locate(self, x: int, y: int) -> tuple[slice, int]:
        """The bytes that hold a pixel, and the number of its lowest bit in them."""
        if self._format == MONO_VLSB:
            first, shift = y // 8 * self._stride + x, y % 8
        else:
            first, shift = divmod(8 * y * self._stride + x * self._bits, 8)
            if self._format in (MONO_HLSB, GS4_HMSB):  # the leftmost pixel is in the top bits
                shift = 8 - self._bits - shift
        return slice(first, first + (self._bits + 7) // 8), shift

    def holds(self, x: int, y: int) -> bool:
        return (0 <= index(x) < self.width) & (0 <= index(y) < self.height)

    def get(self, x: int, y: int) -> int:
        where, shift = self._locate(x, y)
        return int.from_bytes(self._bytes[where], "little") >> shift & (1 << self._bits) - 1

    def plot(self, points: Iterable[shapes.Point], colour: int) -> None:
        """Colour those of the points that are in the picture."""
        mask = (1 << self._bits) - 1
        value = int(index(colour) != 0) if self._bits == 1 else index(colour) & mask
        for x, y in points:
            if self.holds(x, y):
                where, shift = self._locate(x, y)
                word = int.from_bytes(self._bytes[where], "little") & ~(mask << shift)
                word |= value << shift
                self._bytes[where] = word.to_bytes(where.stop - where.start, "little")

    def box(self, x: int, y: int, width: int, height: int) -> Iterable[shapes.Point]:
        """The part of a rectangle that is in the picture, row after row."""
        columns = range(max(index(x), 0), min(x + index(width), self.width))
        rows = range(max(index(y), 0), min(y + index(height), self.height))
        return ((column, row) for row, column in product(rows, columns))


class FrameBuffer:
    """As in the firmware, no method calls another, and a subclass may use any attribute."""

    def __new__(cls, *arguments: Any, **_: Any) -> Any:
        if cls is not FrameBuffer or not arguments:
            return super().__new__(cls)
        # A FrameBuffer is itself a buffer. Before Python 3.12, only ctypes can make one so, and
        # only if it is known here which buffer that is, which rules out a subclass.
        view = memoryview(arguments[0])
        item = ctypes.c_uint16 if view.format == "H" else ctypes.c_uint8
        items = item * (view.nbytes // ctypes.sizeof(item))
        kind: Any = type("FrameBuffer", (items, cls), {"__init__": cls.__init__})
        return kind.from_buffer(view)

    def __init__(
        self, buffer: Any, width: int, height: int, format: int, stride: int | None = None, /
    ) -> None:
        self.__surface = _Surface(buffer, width, height, format, stride)
        if self.__surface.view.readonly:
            raise TypeError("object with buffer protocol required")

    def __buffer__(self, flags: int, /) -> memoryview:
        return self.__surface.view[:]

    def pixel(self, x: int, y: int, colour: Any = ..., /) -> int | None:
        if not self.__surface.holds(x, y):
            return None
        if colour is ...:
            return self.__surface.get(x, y)
        self.__surface.plot([(x, y)], colour)
        return None

    def fill(self, colour: int, /) -> None:
        self.__fill(0, 0, self.__surface.width, self.__surface.height, colour)

    def fill_rect(self, x: int, y: int, width: int, height: int, colour: int, /) -> None:
        self.__fill(x, y, width, height, colour)

    def hline(self, x: int, y: int, width: int, colour: int, /) -> None:
        self.__fill(x, y, width, 1, colour)

    def vline(self, x: int, y: int, height: int, colour: int, /) -> None:
        self.__fill(x, y, 1, height, colour)

    def rect(
        self, x: int, y: int, width: int, height: int, colour: int, filled: bool = False, /
    ) -> None:
        if filled:
            self.__fill(x, y, width, height, colour)
            return
        for row in (y, y + height - 1):
            self.__fill(x, row, width, 1, colour)
        for column in (x, x + width - 1):
            self.__fill(column, y, 1, height, colour)

    def line(self, x: int, y: int, end_x: int, end_y: int, colour: int, /) -> None:
        self.__surface.plot(shapes.line((index(x), index(y)), (index(end_x), index(end_y))), colour)

    def ellipse(
        self,
        x: int,
        y: int,
        x_radius: int,
        y_radius: int,
        colour: int,
        filled: bool = False,
        quadrants: int = 0b1111,
        /,
    ) -> None:
        outline = shapes.quarter_ellipse(index(x_radius), index(y_radius))
        for quadrant, (right, down) in enumerate([(1, -1), (-1, -1), (-1, 1), (1, 1)]):
            if quadrants >> quadrant & 1:
                for across, along in outline:
                    reaches = range(across + 1) if filled else [across]
                    points = ((x + right * reach, y + down * along) for reach in reaches)
                    self.__surface.plot(points, colour)

    def poly(self, x: int, y: int, coordinates: Any, colour: int, filled: bool = False, /) -> None:
        numbers = [index(number) for number in memoryview(coordinates)]
        corners = list(zip(numbers[::2], numbers[1::2], strict=False))
        shape = shapes.filled_polygon(corners) if filled else shapes.polygon(corners)
        self.__surface.plot(((x + across, y + down) for across, down in shape), colour)

    def text(self, text: str | bytes, x: int, y: int, colour: int = 1, /) -> None:
        if not isinstance(text, str | bytes):
            raise TypeError(f"can't convert '{type(text).__name__}' object to str implicitly")
        codes = text.encode() if isinstance(text, str) else text  # each byte of UTF-8 gets a cell
        for place, code in enumerate(codes.partition(b"\0")[0]):
            left = x + _CELL * place + 1
            self.__surface.plot(((left + dx, y + dy) for dx, dy in font.dots(code)), colour)

    def scroll(self, x_step: int, y_step: int, /) -> None:
        """What is uncovered keeps the pixels that it had."""
        surface = self.__surface
        covered = surface.box(x_step, y_step, surface.width, surface.height)
        moved = {(x, y): surface.get(x - x_step, y - y_step) for x, y in covered}
        for point, colour in moved.items():
            surface.plot([point], colour)

    def blit(self, source: Any, x: int, y: int, key: int = -1, palette: Any = None, /) -> None:
        picture, key = self.__surface_of(source), index(key)
        colours = None if palette is None else self.__surface_of(palette)
        for column, row in self.__surface.box(x, y, picture.width, picture.height):
            colour = picture.get(column - x, row - y)
            if colours:
                colour = colours.get(colour, 0)
            if colour != key:
                self.__surface.plot([(column, row)], colour)

    def __fill(self, x: int, y: int, width: int, height: int, colour: int) -> None:
        self.__surface.plot(self.__surface.box(x, y, width, height), colour)

    @staticmethod
    def __surface_of(source: Any) -> _Surface:
        """`source` is a FrameBuffer, or the arguments for one, whose buffer may be read-only."""
        if isinstance(source, FrameBuffer):
            return source.__surface
        if not isinstance(source, tuple | list):
            raise TypeError(f"object '{type(source).__name__}' isn't a tuple or list")
        if len(source) not in (4, 5):
            raise ValueError("expected (buffer, width, height, format[, stride])")
        return _Surface(*source)


def FrameBuffer1(buffer: Any, width: int, height: int, stride: int | None = None, /) -> FrameBuffer:
    return FrameBuffer(buffer, width, height, MONO_VLSB, stride)
