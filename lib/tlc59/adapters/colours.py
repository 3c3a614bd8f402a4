"""The checks of `Pixels` for all but plain colours.

In each, `parts` is the number of parts in a colour, and `clamp` is what `Pixels` was given.
"""

from ..checks import check, check_real
from ..convert import integer

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable
    from typing import Any

_PART = "each part of a colour"


def check_colour(colour: "Any", parts: int, clamp: bool) -> "int | list[int]":
    """Return a colour of any type in a form that `paint_pixels` takes."""
    if integer(colour) is not None:
        return check("colour", colour, 0, 0xFFFFFF)
    try:
        size = len(colour)
    except TypeError:
        raise TypeError(f"a colour must be a tuple or 0xRRGGBB, not {colour!r}") from None
    if not 3 <= size <= parts:
        raise ValueError(f"a colour must have {parts} parts, not {colour!r}")
    try:
        values = [colour[part] for part in range(size)]
    except (TypeError, KeyError):  # It cannot be indexed, like a dict's values().
        values = list(colour)
    return [_check_part(value, clamp) for value in values]


def check_colours(colours: "Any", count: int, parts: int, clamp: bool) -> "list[int | list[int]]":
    """Return a colour for each of a slice's `count` pixels, given one for all or one for each."""
    is_one_colour = integer(colours) is not None
    if not is_one_colour:
        colours = list(colours)
        # As many numbers as there are pixels are a colour each. Otherwise they are parts.
        if len(colours) != count and 3 <= len(colours) <= parts:
            is_one_colour = isinstance(colours[0], float) or integer(colours[0]) is not None
    if is_one_colour:
        return [check_colour(colours, parts, clamp)] * count
    if len(colours) != count:
        raise ValueError("the slice takes %d values, not %d" % (count, len(colours)))
    return [check_colour(colour, parts, clamp) for colour in colours]


def paint_slice(strip: "Any", pixels: range, colours: "Any") -> None:
    """Give some of a `Pixels` one colour, or one each. All are checked before any is stored."""
    colours = check_colours(colours, len(pixels), strip._parts, strip._clamp)
    for pixel, colour in zip(pixels, colours):
        strip._paint(pixel, 1, colour)


def check_balance(balance: "Iterable[float]", parts: int) -> "list[float]":
    """Return a factor for each of a colour's parts."""
    try:
        factors = list(balance)
    except TypeError:
        raise TypeError(f"balance must be a tuple such as (1, 0.6, 0.5), not {balance!r}") from None
    if not 3 <= len(factors) <= parts:
        raise ValueError(f"balance must have {parts} factors, not {balance!r}")
    if len(factors) < parts:
        factors.append(1)
    return [check_real("each factor of balance", factor) for factor in factors]


def _check_part(value: "Any", clamp: bool) -> int:
    if value.__class__ is int and not value >> 8:  # This spares a board the time of floats.
        return value
    if clamp:
        value = min(max(check_real(_PART, value, -1e30, 1e30), 0), 255)
    return int(check_real(_PART, value, 0, 255.0))  # NeoPixel truncates floats too.
