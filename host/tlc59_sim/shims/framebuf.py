"""As much of MicroPython's `framebuf` as a sign needs: GS8, with lines, boxes and text."""

import ctypes
from typing import Any

GS8 = 6

# Not the firmware's font, but in the same 8 by 8 cells: five columns for each of " " to "Z".
FONT = bytes.fromhex(
    "0000000000 00005f0000 0007000700 147f147f14 242a7f2a12 2313086462 3649552250 0005030000"
    "001c224100 0041221c00 14083e0814 08083e0808 0050300000 0808080808 0060600000 2010080402"
    "3e5149453e 00427f4000 4261514946 2141454b31 1814127f10 2745454539 3c4a494930 0171090503"
    "3649494936 064949291e 0036360000 0056360000 0814224100 1414141414 0041221408 0201510906"
    "324979413e 7e1111117e 7f49494936 3e41414122 7f4141221c 7f49494941 7f09090901 3e4149497a"
    "7f0808087f 00417f4100 2040413f01 7f08142241 7f40404040 7f020c027f 7f0408107f 3e4141413e"
    "7f09090906 3e4151215e 7f09192946 4649494931 01017f0101 3f4040403f 1f2040201f 3f4038403f"
    "6314081463 0708700807 6151494543"
)


class FrameBuffer:
    def __new__(cls, *arguments: Any, **_: Any) -> Any:
        if cls is not FrameBuffer:
            return super().__new__(cls)
        # A FrameBuffer is itself a buffer. Before Python 3.12, only ctypes can make one so.
        kind: Any = type("FrameBuffer", (cls, ctypes.c_uint8 * len(arguments[0])), {})
        return kind.from_buffer(arguments[0])

    def __init__(self, buffer: Any, width: int, height: int, format: int, /) -> None:
        if format != GS8:
            raise NotImplementedError("the simulator's framebuf has only GS8")
        if len(buffer) < width * height:
            raise ValueError("the buffer is too small")
        self._buffer, self._width, self._height = buffer, width, height

    def pixel(self, x: int, y: int, level: int | None = None, /) -> int | None:
        if not (0 <= x < self._width and 0 <= y < self._height):
            return None
        if level is None:
            return int(self._buffer[y * self._width + x])
        self._buffer[y * self._width + x] = level & 0xFF
        return None

    def fill(self, level: int, /) -> None:
        self.fill_rect(0, 0, self._width, self._height, level)

    def fill_rect(self, x: int, y: int, width: int, height: int, level: int, /) -> None:
        for row in range(y, y + height):
            for column in range(x, x + width):
                self.pixel(column, row, level)

    def hline(self, x: int, y: int, width: int, level: int, /) -> None:
        self.fill_rect(x, y, width, 1, level)

    def vline(self, x: int, y: int, height: int, level: int, /) -> None:
        self.fill_rect(x, y, 1, height, level)

    def rect(
        self, x: int, y: int, width: int, height: int, level: int, filled: bool = False, /
    ) -> None:
        for row in range(y, y + height) if filled else (y, y + height - 1):
            self.hline(x, row, width, level)
        for column in (x, x + width - 1):
            self.vline(column, y, height, level)

    def line(self, x: int, y: int, end_x: int, end_y: int, level: int, /) -> None:
        steps = max(abs(end_x - x), abs(end_y - y), 1)
        for step in range(steps + 1):
            share = step / steps
            self.pixel(round(x + share * (end_x - x)), round(y + share * (end_y - y)), level)

    def text(self, text: str, x: int, y: int, level: int = 1, /) -> None:
        for place, letter in enumerate(text.upper()):
            at = 5 * (ord(letter if " " <= letter <= "Z" else "?") - ord(" "))
            for column, dots in enumerate(FONT[at : at + 5], x + 8 * place + 1):
                for row in range(7):
                    if dots >> row & 1:
                        self.pixel(column, y + row, level)
