"""An RP2350B's PIO blocks, each of which reaches only 32 of the 48 GPIOs at a time."""

import machine
import rp2
from micropython import const

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

_BLOCKS = const(3)

_first_bases: "dict[int, Any]" = {}  # of each PIO block whose base we have moved


def base_for(pins: "Any") -> "Any":
    """Return the lowest GPIO of a range that has all these pins, or raise ValueError."""
    gpios = [pin.gpio for pin in pins]
    if min(gpios) < 16 and max(gpios) > 31:
        raise ValueError("PIOLink's pins must all be from 0 to 31, or from 16 to 47")
    return machine.Pin(16 if max(gpios) > 31 else 0)


def move_base(number: int, base: "Any") -> None:
    """Make a block reach the 32 GPIOs from `base`. It raises OSError if it holds a program."""
    block = rp2.PIO(number)
    before = block.gpio_base()
    if before != base:
        block.gpio_base(base)
        _first_bases.setdefault(number, before)


def restore_bases() -> None:
    """Put back each base that we moved, unless its block still holds a program."""
    for number in range(_BLOCKS):  # A copy of the keys would take heap.
        if number in _first_bases:
            try:
                rp2.PIO(number).gpio_base(_first_bases[number])
                del _first_bases[number]
            except OSError:
                pass
