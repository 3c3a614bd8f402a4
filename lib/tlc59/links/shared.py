"""A chain on an SPI bus that other devices use too."""

from ..ports import port_module
from . import Link

if False:  # for type checkers: a board has no typing module
    from typing import Any


class SharedSPILink(Link):
    """A link on an SPI bus of yours, which other devices may use too.

    It sets the bus's mode and rate before each transfer, and does not put the old ones back.
    It reads the last chip's SOUT through the bus's MISO.

    Args:
        spi: A `machine.SPI` or `SoftSPI`, or a `busio.SPI` or `bitbangio.SPI`. Its MOSI goes to the
            first chip's SIN, and its SCK to every chip's SCLK. It stays yours.
        lat: The pin wired to every chip's LAT.
        baudrate: The highest rate for SCLK in Hz, from 10,000 to 35,000,000.
        aux_sclk: For a TLC59482, whose commands are not whole bytes: a pin wired straight to SCLK.
            It overrides the bus's SCK, which must then be wired through a resistor.

    Raises:
        TypeError: `spi` is not like a bus, or another argument is of the wrong type.
        ValueError: `baudrate` is out of range, or a pin does not exist, cannot be used or is given
            twice.
    """

    def __init__(
        self, spi: "Any", *, lat: "Any", baudrate: int = 10_000_000, aux_sclk: "Any" = None
    ) -> None:
        wires = port_module("shared_spi").SharedSPIWires(spi, baudrate, lat, aux_sclk)
        wires.keep_off(wires.lat)
        super().__init__(wires)

    def _serve(self, driver: object, pins: "list[Any]", max_baudrate: int, commands: bool) -> None:
        wires: Any = self._wires
        if commands and not wires.extra_pin:
            raise ValueError(
                "this chip's commands are not whole SPI bytes: "
                "wire a second GPIO to SCLK and pass it as aux_sclk="
            )
        for each in pins:
            if each:
                wires.keep_off(each)
        super()._serve(driver, pins, max_baudrate, commands)
