"""A chain on any three pins, clocked in software."""

from ..ports import port_module
from . import Link

if False:  # for type checkers: a board has no typing module
    from typing import Any


class BitBangLink(Link):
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
        # This rate is no limit, as the firmwares' software SPIs end at 500 kHz.
        super().__init__(port_module("bitbang").BitBangWires(1_000_000, [lat, sclk, sin], sout))
