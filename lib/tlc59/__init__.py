"""Drivers for Texas Instruments' TLC59 LED sinks.

The names in `__all__` are the public interface; the modules behind them are private.
Each loads on first use, so a program pays only for the chip it has.
"""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .adapters.bank import Bank as Bank
    from .adapters.broadcast import Broadcast as Broadcast
    from .adapters.count import count_chips as count_chips
    from .adapters.pixels import Pixels as Pixels
    from .adapters.scan import scan as scan
    from .i2c import TLC59108 as TLC59108
    from .i2c import TLC59116 as TLC59116
    from .links.bitbang import BitBangLink as BitBangLink
    from .links.pio import PIOLink as PIOLink
    from .links.shared import SharedSPILink as SharedSPILink
    from .links.spi import SPILink as SPILink
    from .open_drain import TLC59108F as TLC59108F
    from .open_drain import TLC59116F as TLC59116F
    from .open_drain import TLC59208F as TLC59208F
    from .ports import open_i2c as open_i2c
    from .tlc59281 import TLC59281 as TLC59281
    from .tlc59482 import TLC59482 as TLC59482

__version__ = "0.1.0"

_HOMES = {
    "TLC59108": "i2c",
    "TLC59116": "i2c",
    "TLC59108F": "open_drain",
    "TLC59116F": "open_drain",
    "TLC59208F": "open_drain",
    "TLC59281": "tlc59281",
    "TLC59482": "tlc59482",
    "BitBangLink": "links.bitbang",
    "SPILink": "links.spi",
    "SharedSPILink": "links.shared",
    "PIOLink": "links.pio",
    "open_i2c": "ports",
    "Bank": "adapters.bank",
    "Broadcast": "adapters.broadcast",
    "Pixels": "adapters.pixels",
    "count_chips": "adapters.count",
    "scan": "adapters.scan",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name == "ports":  # on a board, `from .. import ports` asks here and does not import it
        return __import__("tlc59.ports", None, None, ("pin",))
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(__import__("tlc59." + _HOMES[name], None, None, (name,)), name)
