"""A chain on any three pins, clocked in software."""

from micropython import const

from ..ports import load
from ..repl import lists_inherited_members
from .own_pins import OwnPinsLink

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

    from ..ports.contract import SPI
    from .base import Layout

_BAUDRATE = const(500_000)


@lists_inherited_members
class BitBangLink(OwnPinsLink):
    """A link on any pins and any runtime. It is the slowest, at 500 kHz or less.

    A pin is a GPIO number or one of the runtime's pin objects, or a port expander's.

    Args:
        sin: The pin wired to the first chip's SIN.
        sclk: The pin wired to every chip's SCLK.
        lat: The pin wired to every chip's LAT.
        sout: The pin wired to the last chip's SOUT, if you want to read the chain.

    Raises:
        TypeError: A pin is neither a number nor like a pin.
        ValueError: A pin does not exist, cannot be used, or is given twice.
    """

    def __init__(self, *, sin: "Any", sclk: "Any", lat: "Any", sout: "Any" = None) -> None:
        super().__init__(_BAUDRATE, sin, sclk, lat, sout)
        self._bus: SPI = load("spi").software_bus(self._outputs, _BAUDRATE, self._claim.take)
        self.take_hardware()

    def frame_sender(self) -> "Callable[[], None]":
        """Return the bus's own function if a frame is just one row, to save two calls."""
        return self.send_frame if self._final_command else self._bus.send_only_row

    def send_rows(self) -> None:
        """Shift and latch each row."""
        if not self._final_command:
            self._bus.send_rows()
            return
        # Chips that take commands get one SCLK edge under LAT with each row. No edge is allowed
        # too, but this is what other drivers send, so users have a well-trodden path.
        self._use_gpio()
        for i in range(len(self._rows)):
            self._bus.shift_by_gpio(self._row_heads[i])
            self._shift_and_latch(self._rows[i][-1], 8, 1)

    def _lay_out(self, rows: int, size: int) -> "Layout":
        layout = super()._lay_out(rows, size)
        self._bus.attach(self._rows)
        self._row_heads = [row[:-1] for row in self._rows]  # each but for its last byte
        return layout
