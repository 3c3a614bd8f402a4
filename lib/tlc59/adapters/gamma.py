"""From a colour of 0 to 255 to a driver's level. `Pixels` and `Display` look that up in a table."""

from array import array

from micropython import const

from ..checks import check, check_real

if False:  # for type checkers: a board has no typing module
    from typing import SupportsIndex

_FACTOR_BITS = const(14)  # Times a 16-bit level, this is the most that a board holds without heap.
_HALF = const(1 << _FACTOR_BITS - 1)


def gamma_table(max_level: "SupportsIndex", gamma: float = 2.2) -> "array[int]":
    """Return 256 levels whose steps look even to the eye: `leds[i] = table[x]`.

    Only entry 0 is dark, and entry 255 is `max_level`.

    Args:
        max_level: The driver's `max_level`, from 1 to 65535.
        gamma: From 0.1 to 5, where 1 is linear.

    Raises:
        TypeError: An argument is of the wrong type.
        ValueError: An argument is out of range.
    """
    return level_table(gamma_curve(gamma, check("max_level", max_level, 1, 0xFFFF)), 1, 1, False)


def gamma_curve(gamma: float, max_level: int) -> "array[int]":
    """Check `gamma`, and return the level for each colour at full brightness."""
    gamma = check_real("gamma", gamma, 0.1, 5.0)
    return array("H", [round(max_level * (colour / 255) ** gamma) for colour in range(256)])


def level_table(curve: "array[int]", factor: float, least: int, big_endian: bool) -> "array[int]":
    """Return the item to store in a frame for each colour.

    Args:
        curve: What `gamma_curve()` returned.
        factor: Scales the light, from 0 to 1.
        least: The level of a colour above 0 that would otherwise round to 0.
        big_endian: Whether the frame's items have their high byte first.
    """
    scale = round(factor * (1 << _FACTOR_BITS))
    table = array("H", curve)
    for colour in range(1, 256):
        level = (curve[colour] * scale + _HALF) >> _FACTOR_BITS or least
        table[colour] = level << 8 & 0xFF00 | level >> 8 if big_endian else level
    return table
