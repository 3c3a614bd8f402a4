"""A NeoPixel look-alike over any driver or bank."""

import sys
from array import array

from ..checks import NO_HANDLERS_OR_THREADS, check_buffer, check_index, check_real
from ..loops import quickest_loops
from .canvas import canvas_of, new_levels
from .gamma import gamma_curve, level_table

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any, SupportsIndex, TypeAlias

    from typing_extensions import Buffer, Self

    from ..checks import Levels

    Colour: TypeAlias = SupportsIndex | Sequence[float]

_loops = quickest_loops("pixels")
load_pixels, paint_pixels = _loops.load_pixels, _loops.paint_pixels

_EVEN = 1, 1, 1  # the balance that changes nothing


class Pixels:
    """RGB or RGBW LEDs, as a strip that reads and writes like a list of colours.

    A colour is `(r, g, b)` or `(r, g, b, w)`, with each part from 0 to 255, or else `0xRRGGBB`.
    It reads back as a tuple, without gamma, balance or brightness. A slice takes one colour, or one
    for each pixel. The pixels start black, and channels that no pixel uses are left alone.

    Args:
        leds: A driver of the package's, a one-file driver or a `Bank`. Or any other object that
            has `len()`, `max_level`, item stores, `auto_write` and `show()`.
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
        leds: "Any",
        *,
        order: str = "RGB",
        gamma: float = 2.2,
        channels: "Iterable[SupportsIndex] | None" = None,
        brightness: float = 1.0,
        auto_write: bool = True,
        clamp: bool = False,
        balance: "Iterable[float]" = _EVEN,
    ) -> None:
        canvas = canvas_of(leds)
        if not isinstance(order, str) or "".join(sorted(order)) not in ("BGR", "BGRW"):
            raise ValueError(f"order must have R, G, B and perhaps W, once each, not {order!r}")
        parts = len(order)
        outputs: Sequence[int] = range(len(leds) // parts * parts)
        if channels is not None or canvas.row_starts:
            from .routes import pixel_outputs

            outputs = pixel_outputs(channels, len(leds), parts, canvas.row_starts)
        if not NO_HANDLERS_OR_THREADS:
            _checks()
        self._gamma = gamma
        self._curve: Levels = gamma_curve(gamma, leds.max_level)
        self._balance = [1.0]  # a factor for each of the tables, of which the parts may share one
        if balance is not _EVEN:
            self._balance = _checks().check_balance(balance, parts)

        # The loops check no bounds, so they get private copies of the numbers that a user can set.
        self.n = self._length = len(outputs) // parts
        self.bpp = self._parts = parts
        self.auto_write = auto_write
        self._leds = canvas.leds
        self._canvas = canvas
        self._clamp = clamp

        # loops/pixels.py says what each of these is.
        places = array("I")
        for part in "RGBW"[:parts]:
            for at in range(order.index(part), len(outputs), parts):
                places.append(at if canvas.frame is None else canvas.place(outputs[at]))
        self._tables = new_levels(256 * len(self._balance), True)

        # Levels go straight into the driver's frame if it offers one, and otherwise by a draft.
        self._draft: Any = None
        if canvas.frame is None:
            from .routes import Draft

            self._draft = Draft(canvas, outputs, places, self._tables, parts)
            self._strip = self._draft.strip
        else:
            self._strip = _loops.new_strip(canvas.frame, places, self._tables, parts, canvas.wide)
        self._colours = self._strip[0]

        self.brightness = brightness  # This fills in the tables, and makes the pixels black.
        self._curve = None  # Only a program that changes the brightness needs to keep it.

    def __repr__(self) -> str:
        return f"Pixels({self._leds!r}, n={self._length})"

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> "Iterator[tuple[int, ...]]":
        return iter(self[:])

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, kind: object = None, error: object = None, _: object = None) -> None:
        self.deinit()

    def __getitem__(self, index: "Any") -> "Any":
        if isinstance(index, slice):
            return list(map(self.__getitem__, range(self._length)[index]))
        start = check_index(index, self._length) * self._parts
        return tuple(self._colours[start : start + self._parts])

    def __setitem__(self, index: "Any", colour: "Any") -> None:
        # A plain index and colour are stored by this one call. The rest is for all other cases.
        if self._canvas.frame is None or not paint_pixels(self._strip, index, 1, colour):
            if self._draft and self._draft.paint_one(index, colour):
                pass
            elif isinstance(index, slice):
                _checks().paint_slice(self, range(self._length)[index], colour)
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
        if start.__class__ is not int or not 0 <= start < self._length:  # The call is slow.
            start = check_index(start, self._length, "start")
        size, room = len(source), (self._length - start) * self._parts
        if size > room or size % self._parts:
            raise ValueError(f"{room} bytes fit, in whole pixels, not {size}")
        self._load(start, size // self._parts, source)
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the colours to the chips, by the driver's `show()`.

        Raises:
            OSError: The transfer failed. No colour is lost, so you can call `show()` again.
            ValueError: `deinit()` has been called.
        """
        self._leds.show()

    write = show  # MicroPython's `neopixel` uses this name.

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
        try:
            self._dim(brightness)
        except KeyboardInterrupt:  # Half done, it would leave levels that match no brightness.
            self._dim(brightness)
            raise
        if self.auto_write:
            self.show()

    def deinit(self) -> None:
        """Go dark, by the driver's `deinit()` if it has one. Leaving a `with` block does this too.

        Raises:
            OSError: The transfer failed, so LEDs may be lit. The pins are released all the same.
        """
        self._leds.deinit()

    # From colours to the driver's levels

    def _dim(self, brightness: float) -> None:
        """Make the tables for a checked brightness, and put every colour through them."""
        self._curve = self._curve or gamma_curve(self._gamma, self._leds.max_level)
        self._brightness: float = brightness
        tables = {}  # A table is slow to make, so parts of the same balance share the work.
        for part in range(len(self._balance)):
            factor = self._balance[part] * brightness
            if factor not in tables:
                # A dim part is never dark. But an on/off chip would make it as bright as any.
                least = 1 if factor > 0 and self._leds.max_level > 1 else 0
                tables[factor] = level_table(self._curve, factor, least, self._canvas.big_endian)
            self._tables[256 * part : 256 * (part + 1)] = tables[factor]
        if self._draft:
            self._draft.copy_tables()
        self._load(0, self._length, self._colours)

    def _paint(self, first: int, count: int, colour: "Any") -> None:
        """Give a colour that has not been checked to one pixel, or to all."""
        self._check_open(first, count)
        if not paint_pixels(self._strip, first, count, colour):
            colour = _checks().check_colour(colour, self._parts, self._clamp)
            paint_pixels(self._strip, first, count, colour)
        if self._draft:
            self._draft.put(first, count)

    def _load(self, first: int, count: int, source: "Levels") -> None:
        self._check_open(first, count)
        load_pixels(self._strip, first, count, source)
        if self._draft:
            self._draft.put(first, count)

    def _check_open(self, first: int, count: int) -> None:
        if self._draft:
            self._draft.check_open(first, count)
        else:
            self._canvas.check_open()


def _checks() -> "Any":
    """Return colours.py, which CircuitPython loads only for a colour that is not plain."""
    name = "tlc59.adapters.colours"  # An import statement would take longer than the checks do.
    return sys.modules.get(name) or __import__(name, None, None, ("",))
