"""A chain on a hardware SPI of its own."""

from ..checks import is_micropython
from ..ports import port_module
from . import Link

if False:  # for type checkers: a board has no typing module
    from typing import Any


class SPILink(Link):
    """A link that takes a hardware SPI for itself.

    A pin is a GPIO number or one of the runtime's pin objects.

    Args:
        sin: The pin wired to the first chip's SIN. It must be one that an SPI can use as MOSI.
        sclk: The pin wired to every chip's SCLK. It must be one that the same SPI can use as SCK.
        lat: The pin wired to every chip's LAT.
        sout: The pin wired to the last chip's SOUT, if you want to read the chain. Any will do.
        baudrate: The highest rate for SCLK in Hz, from 10,000 to 35,000,000.
        spi_id: On MicroPython, the number of the SPI to take. With None, the link chooses.

    Raises:
        TypeError: An argument is of the wrong type.
        ValueError: `baudrate` is out of range. Or a pin does not exist, cannot be used or is given
            twice, or the pins have no free SPI.
    """

    def __init__(
        self,
        *,
        sin: "Any",
        sclk: "Any",
        lat: "Any",
        sout: "Any" = None,
        baudrate: int = 10_000_000,
        spi_id: int | None = None,
    ) -> None:
        on_rp2 = is_micropython() and port_module("gpio").RP2
        port = port_module("rp2_spi") if on_rp2 else port_module("spi")
        wires = port.SPIWires(baudrate, [lat, sclk, sin], sout)
        wires.wanted_id = spi_id
        wires.sclk.check_native()
        wires.sin.check_native()
        super().__init__(wires)
