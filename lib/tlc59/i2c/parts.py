"""The five I2C parts. All that they do is in `I2CDriver`; here is how they differ."""

from ..repl import lists_inherited_members
from .driver import I2CDriver

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable
    from typing import Any, SupportsIndex


@lists_inherited_members
class TLC59116(I2CDriver):
    """A TLC59116 or TLC59116-Q1: 16 constant-current outputs, as a list of levels from 0 to 255.

    Its address is from 0x60 to 0x6F, but not 0x6B. See `__init__` for the arguments.
    """

    _CHANNELS = 16
    _ADDRESSES = range(0x60, 0x70)
    _DEFAULT_ADDRESS = 0x60
    _SOFTWARE_RESET = 0x6B


@lists_inherited_members
class TLC59108(I2CDriver):
    """A TLC59108: 8 constant-current outputs, as a list of levels from 0 to 255.

    Its address is from 0x40 to 0x4F, but not 0x4B. See `__init__` for the arguments.
    """

    _CHANNELS = 8
    _ADDRESSES: "Iterable[int]" = range(0x40, 0x50)
    _DEFAULT_ADDRESS = 0x40
    _SOFTWARE_RESET = 0x4B


@lists_inherited_members
class TLC59116F(TLC59116):
    """A TLC59116F: 16 open-drain outputs, as a list of levels from 0 to 255.

    Each LED needs a series resistor, and the calls for currents and faults raise `ValueError`.
    Its address is from 0x60 to 0x6F, but not 0x6B. See `__init__` for the arguments.
    """

    _HAS_IREF = False


@lists_inherited_members
class TLC59108F(TLC59108):
    """A TLC59108F: 8 open-drain outputs, as a list of levels from 0 to 255.

    Each LED needs a series resistor, and the calls for currents and faults raise `ValueError`.
    Its address is from 0x40 to 0x4F, but not 0x4B. See `__init__` for the arguments.
    """

    _HAS_IREF = False


@lists_inherited_members
class TLC59208F(TLC59108F):
    """A TLC59208F: 8 open-drain outputs, as a list of levels from 0 to 255.

    Each LED needs a series resistor, and the calls for currents and faults raise `ValueError`.
    Its address is from 0x10 to 0x2F, 0x50 to 0x67 or 0x70 to 0x77. See `__init__` for the
    arguments.
    """

    _ADDRESSES = bytes(range(0x10, 0x30)) + bytes(range(0x50, 0x68)) + bytes(range(0x70, 0x78))
    _WATCHDOG = 0x03  # It is off, with a period of 35 ms.

    # With no docstring of its own, this shows the inherited one in help(), with every argument.
    def __init__(self, i2c: object, address: "SupportsIndex" = 0x20, **options: "Any") -> None:
        super().__init__(i2c, address, **options)
