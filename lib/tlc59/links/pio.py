"""A chain driven by an RP2's PIO and DMA, in the background."""

from array import array
from struct import pack_into

from micropython import const

from ..ports import load
from .base import Link

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..ports.contract import PIO

# The program reads messages of 16-bit words: the number of bits to shift with LAT low, less one;
# the number to shift with LAT high; the bits. OUT drives SIN, SET LAT and side-set SCLK.
# A cycle lasts 10 ns or more, and 14 ns or more on average.
_PROGRAM = (
    0x6030,  #         out x, 16     side 0
    0x6050,  #         out y, 16     side 0
    0x6001,  # low:    out pins, 1   side 0
    0x1042,  #         jmp x-- low   side 1
    0xE001,  #         set pins, 1   side 0
    0x0087,  #         jmp y-- high  side 0
    0x0009,  #         jmp hold      side 0  ; a pulse: 8 cycles from LAT rising to the next edge
    0x6001,  # high:   out pins, 1   side 0
    0x1087,  #         jmp y-- high  side 1
    0xA042,  # hold:   nop           side 0  ; 2 cycles from the last edge to LAT falling
    0xE000,  #         set pins, 0   side 0
)
_HEADER = const(4)  # bytes


def _header(buffer: "Any", at: int, size: int, edges: int) -> None:
    pack_into(">HH", buffer, at, 8 * size - edges - 1, edges)


class PIOLink(Link):
    """PIO and DMA on an RP2040 or RP2350, on any pins. `show()` returns as the frame goes out."""

    def __init__(
        self,
        *,
        sin: "Any",
        sclk: "Any",
        lat: "Any",
        sout: "Any" = None,
        baudrate: int = 10_000_000,
    ) -> None:
        try:
            port = load("pio")
        except ImportError:
            raise ValueError("PIOLink needs an RP2040 or RP2350: use SPILink here") from None
        super().__init__(baudrate, (lat, sclk, sin), sout)
        self._bus: PIO = port.Bus(self._outputs, _PROGRAM, self.cycle_rate, self._claim)
        self.wait = self._bus.wait  # type: ignore[method-assign]
        self.open()

    def cycle_rate(self, system: int) -> int:
        """The machine's rate: two cycles a bit, from a divider that keeps the chips' limits."""
        baudrate = min(self._baudrate, system // 2)
        if system // baudrate * 25_000_000 >= system:
            return 2 * baudrate  # a fractional divider jitters, but no period is under 40 ns
        # Otherwise every bit takes the same number of system clocks, each half 10 ns or more.
        return 2 * system // max(-(-system // baudrate), 2 * -(-system // 100_000_000))

    def _lay_out(self, rows: int, size: int) -> "tuple[bytearray, int, int]":
        # The driver stores levels between the headers, so sending is one copy and one DMA.
        edges, stride = self._edges, _HEADER + size
        end = rows * stride
        frame = self._frame = bytearray(end + _HEADER + 2)
        for at in range(0, end, stride):
            _header(frame, at, size, 1 if edges else 0)
        _header(frame, end, 2, edges)
        # DMA reads this copy, so that levels stored meanwhile stay out of the frame.
        words = memoryview(array("H", frame))
        self._bare = words[: _HEADER // 2 + 1]
        self._row = words[: stride // 2]
        self._all = words[: end // 2]
        self._formats = "%ds" % end, ">HH%ds" % size
        self._bus.attach(frame, words if edges else self._all)
        self.send = self._bus.send
        return frame, _HEADER, stride

    def send_rows(self) -> None:
        self._bus.wait_for_dma()
        pack_into(self._formats[0], self._all, 0, self._frame)
        self._bus.write(self._all)

    def command(self, edges: int, data: "bytearray | None" = None) -> None:
        self._bus.wait_for_dma()
        if data:
            pack_into(self._formats[1], self._row, 0, 8 * len(data) - edges - 1, edges, data)
        else:
            _header(self._bare, 0, 2, edges)
        self._bus.write(self._row if data else self._bare)
        self._bus.wait()

    def _lend(self) -> None:
        self._claim()
        self._bus.lend()  # and LAT with them
