"""The F parts, whose outputs are open-drain. They have no IREF and no error flags."""

from .parts import TLC59108, TLC59116, I2CPart

if False:  # for type checkers: a board has no typing module
    from typing import Any, SupportsIndex


def _refuse_iref(leds: I2CPart) -> None:
    text = "the %s has open-drain outputs: series resistors set its currents"
    raise ValueError(text % type(leds).__name__)


def _readable_names(leds: I2CPart) -> list[str]:
    """An editor's inspector reads every name that `dir()` lists."""
    return [name for name in I2CPart.__dir__(leds) if name not in ("iref", "error_flags")]


class TLC59116F(TLC59116):
    """A TLC59116F: 16 open-drain outputs, as a list of levels from 0 to 255.

    Each LED needs a series resistor, and the calls for currents and faults raise `ValueError`.
    Its address is from 0x60 to 0x6F, but not 0x6B. See `__init__` for the arguments.
    """

    _HAS_IREF = False
    _check_has_iref = _refuse_iref
    __dir__ = _readable_names


class TLC59108F(TLC59108):
    """A TLC59108F: 8 open-drain outputs, as a list of levels from 0 to 255.

    Each LED needs a series resistor, and the calls for currents and faults raise `ValueError`.
    Its address is from 0x40 to 0x4F, but not 0x4B. See `__init__` for the arguments.
    """

    _HAS_IREF = False
    _check_has_iref = _refuse_iref
    __dir__ = _readable_names


class TLC59208F(TLC59108F):
    """A TLC59208F: 8 open-drain outputs, as a list of levels from 0 to 255.

    Each LED needs a series resistor, and the calls for currents and faults raise `ValueError`.
    Its address is from 0x10 to 0x2F, 0x50 to 0x67 or 0x70 to 0x77. See `__init__` for the
    arguments.
    """

    _ADDRESSES = tuple(range(0x10, 0x30)) + tuple(range(0x50, 0x68)) + tuple(range(0x70, 0x78))
    _WATCHDOG = 0x03  # It is off, with a period of 35 ms.

    # With no docstring of its own, this shows the inherited one in help(), with every argument.
    def __init__(self, i2c: object, address: "SupportsIndex" = 0x20, **options: "Any") -> None:
        super().__init__(i2c, 0x20 if address is None else address, **options)
