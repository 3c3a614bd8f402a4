"""An I2C part's address that is wrong, or is of a type such as NumPy's."""

from ..convert import integer

if False:  # for type checkers: a board has no typing module
    from typing import Any


def check_address(part: "Any", address: object) -> int:
    """Return `address` as an int, if `part`, a class in parts.py, can have it."""
    allowed = [each for each in part._ADDRESSES if each != part._SOFTWARE_RESET]
    number = integer(address)
    if number is not None and number in allowed:
        return number
    firsts = [each for each in allowed if each - 1 not in allowed]
    lasts = [each for each in allowed if each + 1 not in allowed]
    runs = ", ".join("0x%x to 0x%x" % run for run in zip(firsts, lasts))
    text = f"a {part.__name__}'s address must be {runs}, not "
    if number is None:
        raise TypeError(text + repr(address))
    text += hex(number)
    if number == part._SOFTWARE_RESET:
        text += ", which is the software reset address"
    elif number >> 1 in allowed:
        text += "; that is the datasheet's 8-bit form of " + hex(number >> 1)
    raise ValueError(text)
