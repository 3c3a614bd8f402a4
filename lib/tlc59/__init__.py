"""Drivers for Texas Instruments' TLC59 LED sinks.

The names in `__all__` are the public interface; the modules behind them are private.
Each loads on first use, so a program pays only for the chip it has.
"""

from micropython import const

__version__ = "0.1.0"

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .bank import Bank as Bank
    from .chain.base import count_chips as count_chips
    from .chain.matrix import TLC59281Matrix as TLC59281Matrix
    from .chain.tlc59281 import TLC59281 as TLC59281
    from .chain.tlc59482 import TLC59482 as TLC59482
    from .i2c.broadcast import Broadcast as Broadcast
    from .i2c.diagnostics import scan as scan
    from .i2c.driver import TLC59108 as TLC59108
    from .i2c.driver import TLC59108F as TLC59108F
    from .i2c.driver import TLC59116 as TLC59116
    from .i2c.driver import TLC59116F as TLC59116F
    from .i2c.driver import TLC59208F as TLC59208F
    from .links.pio import PIOLink as PIOLink
    from .links.shared import SharedSPILink as SharedSPILink
    from .links.spi import BitBangLink as BitBangLink
    from .links.spi import SPILink as SPILink
    from .pixels import Pixels as Pixels
    from .ports import open_i2c as open_i2c
else:
    _HOMES = {
        "TLC59108": "i2c.driver",
        "TLC59116": "i2c.driver",
        "TLC59108F": "i2c.driver",
        "TLC59116F": "i2c.driver",
        "TLC59208F": "i2c.driver",
        "TLC59281": "chain.tlc59281",
        "TLC59281Matrix": "chain.matrix",
        "TLC59482": "chain.tlc59482",
        "BitBangLink": "links.spi",
        "SPILink": "links.spi",
        "SharedSPILink": "links.shared",
        "PIOLink": "links.pio",
        "open_i2c": "ports",
        "Bank": "bank",
        "Broadcast": "i2c.broadcast",
        "Pixels": "pixels",
        "count_chips": "chain.base",
        "scan": "i2c.diagnostics",
    }
    __all__ = list(_HOMES)

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(name)
        return getattr(__import__("tlc59." + _HOMES[name], None, None, (name,)), name)
