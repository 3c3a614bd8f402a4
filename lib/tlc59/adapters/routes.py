"""The way from a pixel to its channels, where that is not straight into the driver's frame."""

from array import array

from ..checks import check_index
from .canvas import new_levels

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable, Sequence
    from typing import SupportsIndex

    from .canvas import Canvas


def pixel_outputs(
    channels: "Iterable[SupportsIndex] | None", count: int, parts: int, row_starts: "Sequence[int]"
) -> "Sequence[int]":
    """Return `channels`, checked. For None, return those in order whose pixel spans no two rows.

    Args:
        channels: What the user gave.
        count: The driver's number of channels.
        parts: The number of channels in a pixel.
        row_starts: The channels at which the driver's rows begin and end.
    """
    if channels is not None:
        outputs = array("I", [check_index(channel, count) for channel in channels])
        if len(set(outputs)) < len(outputs) or len(outputs) % parts:
            raise ValueError(f"channels must list {parts} different outputs for each pixel")
        return outputs
    edges = [0] + list(row_starts) + [count]
    if all(edge % parts == 0 for edge in edges if edge < count):
        return range(count - count % parts)  # No channel is skipped, which is quicker to store.
    outputs = array("I")
    for start, end in zip(edges, edges[1:]):
        spare = (end - start) % parts
        outputs.extend(array("I", range(start, end - spare)))
    return outputs


class Draft:
    """Where `Pixels` puts its levels if the driver offers no frame, as a `Bank` does not.

    It has a level for each of `outputs`, on its way to the driver. A pixel has `parts` of them.
    """

    def __init__(self, canvas: "Canvas", outputs: "Sequence[int]", parts: int) -> None:
        self.levels = new_levels(len(outputs), canvas.wide)
        self._canvas = canvas
        self._outputs = outputs
        self._parts = parts
        self._in_order = isinstance(outputs, range)

    def check_open(self, first: int, count: int) -> None:
        """Raise ValueError if the driver of any of `count` pixels from `first` is closed."""
        try:
            self._canvas.check_open()
        except ValueError:
            # Perhaps only one member of a bank is closed. Reading one of its channels raises.
            for i in range(first * self._parts, (first + count) * self._parts):
                self._canvas.leds[self._outputs[i]]

    def put(self, first: int, count: int) -> None:
        """Pass the levels of `count` pixels from `first` on to the driver."""
        first *= self._parts
        count *= self._parts
        if self._in_order and count > self._parts:  # For one pixel, stores are quicker.
            self._canvas.put(first, self.levels, first, count)
        else:
            for i in range(first, first + count):
                self._canvas.store(self._outputs[i], self.levels[i])
