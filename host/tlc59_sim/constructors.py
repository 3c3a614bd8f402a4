"""What a script tells tlc59's drivers about its wiring, which is surer than the wires."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import wraps
from typing import Any
from unittest.mock import patch

from .models import PARTS, I2CModel
from .wiring import SPANS, Entry, gpio_of


class Constructors:
    def __init__(self) -> None:
        self.chains: list[Entry] = []
        self.i2c: dict[int, Entry] = {}  # the part and any RESET pin, by address
        self._links: list[tuple[object, Entry]] = []

    @contextmanager
    def watched(self) -> Iterator[None]:
        import tlc59

        with ExitStack() as stack:
            for name in (*PARTS, "SPILink", "SharedSPILink", "PIOLink", "BitBangLink"):
                if cls := getattr(tlc59, name, None):
                    stack.enter_context(patch.object(cls, "__init__", self._noting(cls.__init__)))
            yield

    def readers(self) -> list[Entry]:
        """The pins of each link that reads SOUT and has no driver, as for `count_chips`."""
        driven = {chain["lat"] for chain in self.chains}
        links = (pins for _, pins in self._links if {"sout", "lat"} <= pins.keys())
        return [pins for pins in links if pins["lat"] not in driven]

    def _noting(self, construct: Callable[..., None]) -> Callable[..., None]:
        @wraps(construct)
        def __init__(made: Any, *arguments: Any, **keywords: Any) -> None:
            part = next((c.__name__ for c in type(made).__mro__ if c.__name__ in PARTS), None)
            if part and issubclass(PARTS[part], I2CModel):  # first, as an absent chip raises
                self._note_i2c(part, arguments, keywords)
            construct(made, *arguments, **keywords)
            if not part:
                self._note_link(made, arguments, keywords)
            elif not issubclass(PARTS[part], I2CModel):
                self._note_chain(part, arguments[0] if arguments else keywords["link"], keywords)

        return __init__

    def _note_i2c(self, part: str, arguments: tuple[Any, ...], keywords: Entry) -> None:
        address = arguments[1] if len(arguments) > 1 else keywords.get("address")
        model: Any = PARTS[part]
        address = model._DEFAULT_ADDRESS if address is None else address
        if isinstance(address, int):
            self.i2c[address] = {"part": part} | _gpios(keywords, "reset")

    def _note_link(self, link: object, arguments: tuple[Any, ...], keywords: Entry) -> None:
        spi = arguments[0] if arguments else keywords.get("spi")
        pins = _spi_pins(spi) | _gpios(keywords, "sin", "sclk", "lat", "sout", "aux_sclk")
        self._links.append((link, pins))

    def _note_chain(self, part: str, link: object, keywords: Entry) -> None:
        pins = next((pins for made, pins in self._links if made is link), {})
        if "lat" not in pins:  # It is on a port expander, or in a link of the script's own.
            return
        chain = {"part": part, **pins, "chips": int(keywords.get("chips", 1))}
        chain |= _gpios(keywords, "blank", "gsclk")
        if part == "TLC59281Matrix":
            if any(isinstance(keywords.get(key), Iterator) for key in SPANS):
                return  # The driver has used it up, so only the wires can tell.
            for key in SPANS:
                chain[key] = [gpio_of(pin) for pin in keywords.get(key, ())]
            chain["row_on"] = int(keywords.get("row_on", 0))
            if chain["row_address"]:
                chain["height"] = int(keywords.get("height") or 2 ** len(chain["row_address"]))
        if chain not in self.chains:
            self.chains.append(chain)


def _gpios(keywords: Entry, *keys: str) -> Entry:
    return {key: gpio for key in keys if (gpio := gpio_of(keywords.get(key))) is not None}


def _spi_pins(spi: Any) -> Entry:
    """SIN and SCLK of either runtime's SPI bus, if `spi` is one."""
    pads = [getattr(spi, "_sck", None), getattr(spi, "_mosi", None)]
    pads = getattr(getattr(spi, "_spi", None), "_pads", pads)
    return {key: pad.gpio for key, pad in zip(("sclk", "sin"), pads, strict=False) if pad}
