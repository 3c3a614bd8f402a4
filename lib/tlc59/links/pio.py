"""A chain driven by an RP2's PIO and DMA, in the background."""

from ..ports import port_module
from . import Link

if False:  # for type checkers: a board has no typing module
    from typing import Any


class PIOLink(Link):
    """A link by PIO and DMA, on an RP2040 or RP2350. `show()` returns while the frame goes out.

    A pin is a GPIO number or one of the runtime's pin objects. Any GPIOs will do.

    Args:
        sin: The pin wired to the first chip's SIN.
        sclk: The pin wired to every chip's SCLK.
        lat: The pin wired to every chip's LAT.
        sout: The pin wired to the last chip's SOUT, if you want to read the chain.
        baudrate: The highest rate for SCLK in Hz, from 10,000 to 35,000,000.

    Raises:
        TypeError: An argument is of the wrong type.
        ValueError: The board has no PIO, or `baudrate` is out of range, or a pin does not exist,
            cannot be used or is given twice.
        OSError: No state machine or DMA channel is free.
    """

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
            port = port_module("pio")
        except ImportError:
            raise ValueError("PIOLink needs an RP2040 or RP2350: use SPILink here") from None
        wires = port.PIOWires(baudrate, [lat, sclk, sin], sout)
        for pin in wires.outputs:
            pin.check_native()
        super().__init__(wires)
