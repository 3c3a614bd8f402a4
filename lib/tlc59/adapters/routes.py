"""The way from a pixel to its channels, where that is not straight into the driver's frame."""

from array import array
from struct import pack_into

from ..checks import check_index
from ..loops import quickest_loops
from .canvas import new_levels

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable, Sequence
    from typing import Any, SupportsIndex

    from ..checks import Levels
    from .canvas import Canvas

_loops = quickest_loops("pixels")
paint_pixels = _loops.paint_pixels
_INT = int  # A board finds a global several times as fast as a built-in.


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

    It has a level for each of `outputs`, on its way to the driver. Its `strip` is for the loops
    to write them by, and `new_strip` in loops/pixels.py says what the last three arguments are.
    """

    def __init__(
        self,
        canvas: "Canvas",
        outputs: "Sequence[int]",
        places: "Levels",
        tables: "Levels",
        parts: int,
    ) -> None:
        self._levels = new_levels(len(outputs), canvas.wide)
        self.strip = _loops.new_strip(self._levels, places, tables, parts, canvas.wide)
        self._canvas = canvas
        self._outputs = outputs
        self._parts = parts
        self._in_order = isinstance(outputs, range)
        self._length = len(outputs) // parts
        self._tables = tables
        self._big_endian_tables: Levels = None  # until a member needs them
        # For each pixel: the canvas of the frame that it lies in, and a strip on that frame.
        self._homes: list[tuple[Canvas, Any]] = [(canvas, None)] * self._length
        if hasattr(canvas.leds, "_locate") and not canvas.through_setitem:
            self._find_homes(places)

    def paint_one(self, pixel: "Any", colour: "Any") -> bool:
        """Store one pixel. Return False, having done nothing, unless both arguments are plain."""
        if pixel.__class__ is not _INT or not 0 <= pixel < self._length:
            return False
        home, strip = self._homes[pixel]
        if home.frame is not None:
            return paint_pixels(strip, pixel, 1, colour)
        self.check_open(pixel, 1)
        if not paint_pixels(self.strip, pixel, 1, colour):
            return False
        self.put(pixel, 1)
        return True

    def copy_tables(self) -> None:
        """Call this when the tables have changed."""
        if self._big_endian_tables:
            for i in range(0, len(self._tables), 32):  # More would not fit CircuitPython's stack.
                pack_into(">32H", self._big_endian_tables, 2 * i, *self._tables[i : i + 32])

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
            self._canvas.put(first, self._levels, first, count)
        else:
            for i in range(first, first + count):
                self._canvas.store(self._outputs[i], self._levels[i])

    def _find_homes(self, places: "Levels") -> None:
        """Let each pixel that lies within one frame of a bank's be painted there, with no draft."""
        bank, length = self._canvas.leds, self._length
        home_places, homes = array("I", places), {}
        for pixel in range(length):
            members = set()
            for i in range(pixel, len(places), length):
                member, channel = bank._locate(self._outputs[places[i]])
                home_places[i] = member.place(channel)
                members.add(member)
            if len(members) == 1 and member.frame is not None and member.wide == self._canvas.wide:
                if member not in homes:
                    homes[member] = member, self._strip_on(member, home_places)
                self._homes[pixel] = homes[member]

    def _strip_on(self, member: "Canvas", places: "Levels") -> "Any":
        """Return a strip with our colours and a member's frame. It is good for single pixels."""
        tables = self._tables
        if member.big_endian:
            tables = self._big_endian_tables = self._big_endian_tables or array("H", tables)
        # Every strip, plain or viper, begins with these four.
        return (self.strip[0], member.frame, places, tables) + self.strip[4:]
