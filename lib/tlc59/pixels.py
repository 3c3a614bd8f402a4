"""A NeoPixel look-alike over any driver or bank."""

from array import array

from .canvas import canvas_of, new_levels
from .checks import check, check_buffer, check_index, check_length, check_real, integer
from .driver import Driver
from .gamma import gamma_curve, level_table
from .loops import load_loops

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any, SupportsIndex, TypeAlias

    from typing_extensions import Buffer, Self

    from .checks import Levels

    Colour: TypeAlias = SupportsIndex | Sequence[float]

_loops = load_loops("pixels")
load_pixels, paint_pixels = _loops.load_pixels, _loops.paint_pixels

_PART = "each part of a colour"


class Pixels:
    """RGB or RGBW LEDs, as a strip that reads and writes like a list of colours.

    A colour is `(r, g, b)` or `(r, g, b, w)`, with each part from 0 to 255, or else `0xRRGGBB`.
    It reads back as a tuple, without gamma, balance or brightness. A slice takes one colour, or one
    for each pixel. The pixels start black, and channels that no pixel uses are left alone.

    Args:
        leds: Any driver, or a `Bank`.
        order: The colour on each of a pixel's channels, such as "GRB". With a W, a pixel has four.
        gamma: From 0.1 to 5, where 1 is linear. It is applied at the driver's full depth.
        channels: The channels to use, three or four for each pixel, exactly as listed. Without
            this, pixels take the channels in order, and each row of a matrix starts a new pixel.
        brightness: From 0 to 1. It scales the levels, on top of the driver's own brightness.
        auto_write: Whether each change is shown at once. If not, call `show()`. The driver's own
            `auto_write` makes no difference here.
        clamp: Whether a part outside 0 to 255 counts as the nearer end, rather than as an error.
        balance: Factors from 0 to 1 for red, green, blue and perhaps white, whatever the `order`.
            They apply after gamma, to make white look white. If white's is left out, it is 1.

    Attributes:
        n: The number of pixels, as `len()` gives it.
        bpp: The number of parts in a colour: 3, or 4 if `order` has a W.
        auto_write: As above. You can change it.

    Raises:
        TypeError: An argument is of the wrong type.
        ValueError: An argument is out of range, `channels` has a repeat or ends within a pixel, or
            `leds` has been deinitialised.
        IndexError: `channels` has one that `leds` does not.
        OSError: `auto_write` is on, and the transfer failed.
    """

    def __init__(
        self,
        leds: Driver,
        *,
        order: str = "RGB",
        gamma: float = 2.2,
        channels: "Iterable[SupportsIndex] | None" = None,
        brightness: float = 1.0,
        auto_write: bool = True,
        clamp: bool = False,
        balance: "Iterable[float]" = (1, 1, 1),
    ) -> None:
        if not isinstance(leds, Driver):
            raise TypeError(f"leds must be a tlc59 driver or a Bank, not {leds!r}")
        if not isinstance(order, str) or "".join(sorted(order)) not in ("BGR", "BGRW"):
            raise ValueError(f"order must have R, G, B and perhaps W, once each, not {order!r}")
        parts = len(order)
        canvas = canvas_of(leds)
        if channels is None:
            outputs = _outputs_in_order(len(leds), parts, canvas.row_starts)
        else:
            outputs = _check_channels(channels, len(leds), parts)
        self._curve = gamma_curve(gamma, leds.max_level)
        self._balance = _check_balance(balance, parts)

        # The loops check no bounds, so they get private copies of the numbers that a user can set.
        self.n = self._length = len(outputs) // parts
        self.bpp = self._parts = parts
        self.auto_write = auto_write
        self._leds = leds
        self._canvas = canvas
        self._clamp = clamp
        self._outputs = outputs

        # loops/pixels.py says what each of these is.
        self._colours = bytearray(len(outputs))
        self._places = array("I", range(len(outputs)))
        self._tables = new_levels(256 * parts, True)
        self._strip = self._colours, self._places, self._tables, self._length, parts, canvas.wide

        # Levels go straight into the driver's frame if it offers one. If not, they go into a draft
        # that has an item for each of `outputs`, and from there to the driver.
        self._draft: Levels = None
        if canvas.frame is None:
            self._draft = new_levels(len(outputs), canvas.wide)
        for part in range(parts):
            wire = order.index("RGBW"[part])
            for first in range(0, len(outputs), parts):
                place = first + wire if self._draft else canvas.place(outputs[first + wire])
                self._places[first + part] = place

        self.brightness = brightness  # This fills in the tables, and makes the pixels black.

    def __repr__(self) -> str:
        return f"Pixels({self._leds!r}, n={self._length})"

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> "Iterator[tuple[int, ...]]":
        return iter(self[:])

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def __getitem__(self, index: "Any") -> "Any":
        if isinstance(index, slice):
            return list(map(self.__getitem__, range(self._length)[index]))
        start = check_index(index, self._length) * self._parts
        return tuple(self._colours[start : start + self._parts])

    def __setitem__(self, index: "Any", colour: "Any") -> None:
        # A plain index and colour are stored by this one call. The rest is for all other cases.
        if not paint_pixels(self._strip, self._canvas.frame, index, 1, colour):
            if isinstance(index, slice):
                self._set_slice(range(self._length)[index], colour)
            else:
                self._paint(check_index(index, self._length), 1, colour)
        if self.auto_write:
            self.show()

    def fill(self, colour: "Colour") -> None:
        """Set every pixel to one colour.

        Args:
            colour: `(r, g, b)` or `(r, g, b, w)`, with each part from 0 to 255, or `0xRRGGBB`.

        Raises:
            TypeError: `colour` is not a colour.
            ValueError: It is out of range or has too many or too few parts, or `deinit()` has been
                called.
            OSError: `auto_write` is on, and the transfer failed.
        """
        self._paint(0, self._length, colour)
        if self.auto_write:
            self.show()

    def load(self, buffer: "Buffer", start: "SupportsIndex" = 0) -> None:
        """Store a run of colours. This is the quickest way to store many.

        Args:
            buffer: Unsigned bytes: R, G, B and perhaps W for each pixel, whatever the `order`.
                It may stop short of the last pixel.
            start: The pixel that gets the first colour.

        Raises:
            TypeError: `buffer` is not a buffer of unsigned bytes.
            IndexError: `start` is not a pixel.
            ValueError: The buffer is too long or ends within a pixel, or `deinit()` has been
                called.
            OSError: `auto_write` is on, and the transfer failed.
        """
        source = check_buffer(buffer, False)
        start = check_index(start, self._length, "start") * self._parts
        size, room = len(source), self._length * self._parts - start
        if size > room or size % self._parts:
            raise ValueError(f"{room} bytes fit, in whole pixels, not {size}")
        self._load(start, source, size)
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the colours to the chips, by the driver's `show()`.

        Raises:
            OSError: The transfer failed. No colour is lost, so you can call `show()` again.
            ValueError: `deinit()` has been called.
        """
        self._leds.show()

    def write(self) -> None:
        """Do the same as `show()`. MicroPython's `neopixel` uses this name."""
        self._leds.show()

    @property
    def brightness(self) -> float:
        """Scales the levels, from 0 (dark) to 1 (full), on top of the driver's own brightness.

        The colours read back as before. If `auto_write` is off, a change waits for `show()`.

        Raises:
            TypeError: It is set to something that is not a number.
            ValueError: It is set out of range, or after `deinit()`.
            OSError: `auto_write` is on, and the transfer failed.
        """
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        brightness = check_real("brightness", brightness)
        self._canvas.check_open()
        # A table is slow to make, so parts of the same balance share the work.
        tables = {factor: self._table(factor * brightness) for factor in set(self._balance)}
        for part, factor in enumerate(self._balance):
            self._tables[256 * part : 256 * (part + 1)] = tables[factor]
        self._brightness: float = brightness
        self._load(0, self._colours, len(self._colours))
        if self.auto_write:
            self.show()

    def deinit(self) -> None:
        """Call the driver's `deinit()`, which goes dark. Leaving a `with` block does this too.

        Raises:
            OSError: The transfer failed, so LEDs may be lit. The pins are released all the same.
        """
        self._leds.deinit()

    # Checking colours

    def _set_slice(self, pixels: range, colours: "Any") -> None:
        """Store one colour, or one for each pixel. All are checked before any is stored."""
        is_one_colour = integer(colours) is not None
        if not is_one_colour:
            colours = list(colours)
            # As many numbers as there are pixels are a colour each. Otherwise they are parts.
            if len(colours) != len(pixels) and 3 <= len(colours) <= self._parts:
                is_one_colour = isinstance(colours[0], float) or integer(colours[0]) is not None
        if is_one_colour:
            colours = [self._check_colour(colours)] * len(pixels)
        else:
            check_length(len(pixels), len(colours))
            colours = list(map(self._check_colour, colours))
        for pixel, colour in zip(pixels, colours):
            self._paint(pixel, 1, colour)

    def _check_colour(self, colour: "Any") -> "int | list[int]":
        """Return a colour of any type in a form that `paint_pixels` takes."""
        if integer(colour) is not None:
            return check("colour", colour, 0, 0xFFFFFF)
        try:
            size = len(colour)
        except TypeError:
            raise TypeError(f"a colour must be a tuple or 0xRRGGBB, not {colour!r}") from None
        if not 3 <= size <= self._parts:
            raise ValueError(f"a colour must have {self._parts} parts, not {colour!r}")
        try:
            values = [colour[part] for part in range(size)]
        except (TypeError, KeyError):  # It cannot be indexed, like a dict's values().
            values = list(colour)
        return list(map(self._check_part, values))

    def _check_part(self, value: "Any") -> int:
        if self._clamp:
            value = min(max(check_real(_PART, value, -1e30, 1e30), 0), 255)
        return int(check_real(_PART, value, 0, 255.0))  # NeoPixel truncates floats too.

    # From colours to the driver's levels

    def _table(self, factor: float) -> "array[int]":
        """Return the levels for a part whose light is scaled by `factor`."""
        # A dim part is never dark. But on an on/off chip, that would make it as bright as any.
        least = 1 if factor > 0 and self._leds.max_level > 1 else 0
        return level_table(self._curve, factor, least, self._canvas.big_endian)

    def _paint(self, first: int, count: int, colour: "Any") -> None:
        """Give a colour that has not been checked to `count` pixels from `first`."""
        start, size = first * self._parts, count * self._parts
        frame = self._canvas.frame
        target = self._open_draft(start, size) if frame is None else frame
        if not paint_pixels(self._strip, target, first, count, colour):
            paint_pixels(self._strip, target, first, count, self._check_colour(colour))
        if frame is None:
            self._put_draft(start, size)

    def _load(self, start: int, source: "Levels", size: int) -> None:
        """Store `size` bytes of whole colours, from byte `start` of the strip."""
        frame = self._canvas.frame
        if frame is None:
            load_pixels(self._strip, self._open_draft(start, size), start, source, size)
            self._put_draft(start, size)
        else:
            load_pixels(self._strip, frame, start, source, size)

    def _open_draft(self, start: int, size: int) -> "Levels":
        """Return the draft, or raise if the driver of `size` outputs from `start` is closed."""
        try:
            self._canvas.check_open()
        except ValueError:
            if self._draft is None:  # The driver had a frame until it was closed.
                raise
            # Perhaps only one member of a bank is closed. Reading one of its channels raises.
            for i in range(start, start + size):
                self._leds[self._outputs[i]]
        return self._draft

    def _put_draft(self, start: int, size: int) -> None:
        """Pass `size` of the draft's levels, from `start`, on to the driver."""
        if self._outputs.__class__ is range:
            self._canvas.put(start, self._draft, start, size)
        else:
            for i in range(start, start + size):
                self._canvas.store(self._outputs[i], self._draft[i])


def _outputs_in_order(count: int, parts: int, row_starts: "Sequence[int]") -> "Sequence[int]":
    """Return as many of `count` channels as make whole pixels, none of which spans two rows."""
    edges = [0] + list(row_starts) + [count]
    if all(edge % parts == 0 for edge in edges if edge < count):
        return range(count - count % parts)  # No channel is skipped, which is quicker to store.
    outputs = array("I")
    for start, end in zip(edges, edges[1:]):
        spare = (end - start) % parts
        outputs.extend(array("I", range(start, end - spare)))
    return outputs


def _check_channels(channels: "Iterable[SupportsIndex]", count: int, parts: int) -> "array[int]":
    outputs = array("I", [check_index(channel, count) for channel in channels])
    if len(set(outputs)) < len(outputs) or len(outputs) % parts:
        raise ValueError(f"channels must list {parts} different outputs for each pixel")
    return outputs


def _check_balance(balance: "Iterable[float]", parts: int) -> "list[float]":
    """Return a factor for each of a colour's `parts`."""
    try:
        factors = list(balance)
    except TypeError:
        raise TypeError(f"balance must be a tuple such as (1, 0.6, 0.5), not {balance!r}") from None
    if not 3 <= len(factors) <= parts:
        raise ValueError(f"balance must have {parts} factors, not {balance!r}")
    if len(factors) < parts:
        factors.append(1)
    return [check_real("each factor of balance", factor) for factor in factors]
