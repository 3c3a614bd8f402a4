"""What every link shares: its pins, its owner, and clocking one GPIO write at a time."""

from ..checks import check
from ..ports import check_distinct, gpio

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Hashable
    from typing import Any, Protocol

    from ..ports.contract import Buffer, Pin

    class Owner(Protocol):
        def deinit(self) -> None: ...


def check_link(link: object) -> None:
    if not isinstance(link, Link):
        raise TypeError(
            "link must be a BitBangLink, SPILink, SharedSPILink or PIOLink, not %r" % (link,)
        )


class Link:
    """Shifts bytes, with LAT pulsed after them or high over a number of their last clocks.

    Every transfer begins by lowering LAT, which an exception may have left high.
    Chains with a LAT each may share SIN and SCLK: their links take turns at the pins.
    """

    _bus: "Any"
    _evict: "Callable[[], None] | None" = None  # ends an owner that cannot take turns

    if False:

        def send_rows(self) -> None:
            """Shift and latch each row."""

    def __init__(self, baudrate: int, names: "tuple[object, ...]", optional: object) -> None:
        """`names`, then `optional` unless it is None, are LAT, SCLK, SIN and SOUT in that order."""
        self.owner: Owner | None = None
        self._opened = self._held = False
        self._baudrate: int = check("baudrate", baudrate, 10_000, 35_000_000)
        port = gpio()
        self._outputs = [port.pin(name) for name in names]
        self._optional = None if optional is None else port.input_pin(optional)
        self._pins = (self._optional,) + tuple(self._outputs)
        check_distinct(self._pins)
        self._lat = self._outputs[0]
        self._turns = port.turns
        self.latch: Hashable = self._lat.key
        self.clock: Hashable = self._outputs[len(names) > 1].key

    def open(self) -> None:
        """Take the pins and the peripheral, unless the link has them."""
        if not self._opened:
            try:
                self._claim()
                self._bus.open()
                self._opened = True
            except BaseException:
                self.deinit()
                raise

    def deinit(self) -> None:
        """Release the pins. A driver that is using the link goes dark first."""
        owner, self.owner = self.owner, None
        try:
            if owner is not None:
                owner.deinit()
            if self._held and self._opened:
                self._bus.lend()
        finally:
            self._opened = self._held = False
            self._bus.deinit()
            for pin in self._pins:
                if pin:
                    if self._turns.get(pin.key) is self:
                        self._turns[pin.key] = None
                    pin.release()
            self._pins, self._evict = self._pins[: len(self._outputs) + 1], None

    def attach(
        self, owner: "Owner", rows: int, size: int, edges: int, max_baudrate: int, pin: "Pin | None"
    ) -> "tuple[bytearray, int, int]":
        """Serve `owner`, and return its frame, where the first row starts, and the rows' stride.

        `edges` is the command that ends a frame, or 0 if the chips take no commands.
        `pin` is the driver's own pin, which must be none of ours.
        """
        check("baudrate", self._baudrate, 10_000, max_baudrate)
        check_distinct(self._pins + (pin,))
        if self.owner is not None:
            self.deinit()
        self.open()
        self.owner = owner
        self._edges = edges
        self.send: Callable[[], None] = self._send if edges else self.send_rows
        layout = self._lay_out(rows, size)
        if pin and pin.starts_low and not edges:
            self.send_rows()  # so that the pin's low moment has only a dark frame to show
            self.wait()
        return layout

    def _send(self) -> None:
        """Send the rows, and then the command that ends a frame."""
        self.send_rows()
        self.command(self._edges)

    def lend(self, owner: "Owner", pins: "list[Pin]", evict: "Callable[[], None]") -> "list[Pin]":
        """Let `owner` drive LAT, SCLK, SIN and `pins` itself, until another link takes one."""
        check_distinct(self._pins[:4] + tuple(pins))
        self.attach(owner, 1, 2, 0, self._baudrate, None)
        self._lend()
        self._bus.deinit()
        self._take(pins)
        self._pins, self._evict = self._pins + tuple(pins), evict
        return self._outputs

    def wait(self) -> None:
        """Return once all that was sent has reached the chips."""

    def retune(self) -> None:
        """Set SCLK's rate again, if the system clock has changed."""
        self._bus.retune()

    def command(self, edges: int, data: "bytearray | None" = None) -> None:
        """Shift a row's worth of `data`, if any, with LAT over its last 9 to 15 `edges`."""
        self._lend()
        if data:
            self._shift(data, self._bus.lead(data), edges)
        else:
            self._tick(self._outputs[1], edges)

    def exchange(self, edges: int, data: bytearray) -> None:
        """Send the command `edges` unless it is 0, then swap `data` for what SOUT gives."""
        sout = self._optional
        if not sout:
            raise ValueError("reading a chain needs the last chip's SOUT: wire it and pass sout=")
        if self._evict:
            raise ValueError("a matrix is using this link: deinit() it first")
        _, sclk, sin = self._outputs
        self._lend()
        sout.listen()
        if edges:
            self._tick(sclk, edges)
        for at in range(len(data)):
            byte = data[at]
            for _ in range(8):
                sin.write(byte >> 7)
                byte = byte << 1 & 0xFF | sout.read()  # before the edge moves SOUT on
                sclk.write(1)
                sclk.write(0)
            data[at] = byte

    def _lay_out(self, rows: int, size: int) -> "tuple[bytearray, int, int]":
        frame = bytearray(rows * size)
        self._rows = [memoryview(frame)[at : at + size] for at in range(0, len(frame), size)]
        return frame, 0, size

    def _claim(self) -> None:
        if not self._held:
            self._take(self._outputs)
            self._lat.drive(0)
            self._held = True

    def _take(self, pins: "list[Pin]") -> None:
        for pin in pins:
            last = self._turns.get(pin.key)
            if last and last._held:
                if last._evict:
                    last._evict()
                else:
                    last._bus.lend()
                last._held = False
            self._turns[pin.key] = self

    def _lend(self) -> None:
        self._claim()
        self._lat.write(0)
        self._bus.lend()

    def _tick(self, sclk: "Pin", edges: int) -> None:
        """Give `edges` clocks with LAT high, whatever is on SIN."""
        clock = sclk.write
        self._lat.write(1)
        for _ in range(edges):
            clock(1)
            clock(0)
        self._lat.write(0)

    def _shift(self, data: "Buffer", start: int, edges: int) -> None:
        """Shift `data` from byte `start`, with LAT over the last `edges` clocks, or after them."""
        sclk, sin = self._outputs[1].write, self._outputs[2].write
        lat = self._lat.write
        end = 8 * len(data)
        rise = end - edges
        for bit in range(8 * start, end):
            if bit == rise:
                lat(1)
            sin(data[bit >> 3] >> (~bit & 7) & 1)
            sclk(1)
            sclk(0)
        if not edges:
            lat(1)
        lat(0)
