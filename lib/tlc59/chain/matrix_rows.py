"""How a matrix's rows are selected: by a pin for each row's switch, or by a decoder's address."""

from micropython import const

from ..checks import check
from ..ports import check_distinct, pin

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any, SupportsIndex

    from ..ports.contract import Pin

_MOST_SWITCHES = const(16)  # A step has 16 bits for its pins.
_MOST_LINES = const(4)  # of a decoder's address


class Rows:
    """Checks `TLC59281Matrix`'s arguments of the same names, and touches no pin.

    A "pattern" is a level for each of `pins`, with the first one's in bit 0, as PIO sets them.

    Attributes:
        pins: The switches' pins or the decoder's, in the order of their GPIO numbers.
        height: The number of rows, which is 1 if there are no pins.
        selecting: For each row, the pattern that switches it on.
        leaving: For each row, the pattern under which it turns off.
        idle: The pattern while nothing is scanning.
    """

    def __init__(
        self,
        rows: object,
        row_on: "SupportsIndex",
        row_address: object,
        height: "SupportsIndex | None",
        gpio_number: "Callable[[Pin], int]",
    ) -> None:
        switches = _check_pins("rows", rows, gpio_number)
        lines = _check_pins("row_address", row_address, gpio_number)
        row_on = check("row_on", row_on, 0, 1)
        if switches and lines:
            raise ValueError(
                "give rows for a pin to each row, or row_address for a decoder, not both"
            )
        self.pins = sorted(switches + lines, key=gpio_number)
        masks = [1 << self.pins.index(each) for each in switches + lines]
        if lines:
            self._use_decoder(masks, height)
        else:
            self._use_switches(masks, row_on, height)

    def _use_switches(self, masks: list[int], row_on: int, height: "SupportsIndex | None") -> None:
        self.height = check("the number of rows", len(masks), 0, _MOST_SWITCHES) or 1
        if height is not None and check("height", height, 1, _MOST_SWITCHES) != self.height:
            raise ValueError(
                "height must be %d with %d pins in rows, not %r: "
                % (self.height, len(masks), height)
                + "it is for a decoder on row_address"
            )
        self.idle = 0 if row_on else sum(masks)
        self.selecting = [self.idle ^ mask for mask in masks] or [0]
        self.leaving = [self.idle] * self.height

    def _use_decoder(self, masks: list[int], height: "SupportsIndex | None") -> None:
        outputs = 1 << check("the number of pins in row_address", len(masks), 1, _MOST_LINES)
        self.height = outputs if height is None else check("height", height, 1, outputs)
        self.idle = 0
        self.selecting = [
            sum(mask for line, mask in enumerate(masks) if row >> line & 1)
            for row in range(self.height)
        ]
        # A decoder cannot select no row, so the way to turn one off is to select the next.
        self.leaving = self.selecting[1:] + self.selecting[:1]


def _check_pins(name: str, given: "Any", gpio_number: "Callable[[Pin], int]") -> "list[Pin]":
    """Return an argument's pins. PIO sets them all at once, so they must be consecutive GPIOs."""
    try:
        names = list(given)
    except TypeError:
        text = "%s must be their pins, such as range(15, 18), not %r"
        raise TypeError(text % (name, given)) from None
    pins = [pin(each) for each in names]
    check_distinct(pins)
    numbers = [gpio_number(each) for each in pins]
    if pins and (min(numbers) < 0 or max(numbers) - min(numbers) != len(pins) - 1):
        raise ValueError("%s must be consecutive GPIOs, not %s" % (name, names))
    return pins
