"""A NeoPixel look-alike over any driver or bank."""

from array import array

from micropython import const

from .checks import check, check_index, check_length, check_real, integer
from .driver import Driver, canvas_of
from .loops import PLACES, make_plan, paint, paint_from, set_table
from .ports.buffers import check_buffer

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any, SupportsIndex, TypeAlias, overload

    from typing_extensions import Buffer, Self

    from .ports.buffers import Levels

    Colour: TypeAlias = SupportsIndex | Sequence[float]

_PART = "each part of a colour"


class Pixels:
    """Colours on `leds`, three outputs a pixel, or four if `order` has a W.

    `order` is the colour on each of a pixel's outputs, and `channels` the outputs to use.
    A colour is `(r, g, b)`, `(r, g, b, w)` or `0xRRGGBB`, and reads back as an unscaled tuple.
    With `clamp`, a part outside 0 to 255 counts as the nearer end.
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
    ) -> None:
        if not isinstance(leds, Driver):
            raise TypeError(f"leds must be a tlc59 driver or a Bank, not {leds!r}")
        if not isinstance(order, str) or "".join(sorted(order)) not in ("BGR", "BGRW"):
            raise ValueError(f"order must have R, G, B and perhaps W, once each, not {order!r}")
        gamma = check_real("gamma", gamma, 0.1, 5.0)
        bpp = self.bpp = self._bpp = len(order)
        outputs: Sequence[int] = range(len(leds))
        self._listed = None
        if channels is not None:
            outputs = self._listed = array("I", [check_index(i, len(leds)) for i in channels])
            if len(set(outputs)) < len(outputs) or len(outputs) % bpp:
                raise ValueError(f"channels must list {bpp} different outputs for each pixel")
        self.n = self._n = len(outputs) // bpp
        self.auto_write = auto_write
        self._leds = leds
        self._clamp = clamp
        self._colours = bytearray(self._n * bpp)
        self._gamma = array("H", (round(leds.max_level * (i / 255) ** gamma) for i in range(256)))

        # Levels go straight into the driver's frame, or failing that by way of a draft.
        canvas = self._canvas = canvas_of(leds)
        wide = canvas.wide
        draft = bytearray(0 if canvas.frame else self._n * bpp << wide)
        self._draft = array("H", draft) if wide else draft
        plan = self._plan = make_plan(self._n, bpp, wide)
        for part in range(self._n * bpp):
            output = part - part % bpp + order.index("RGBW"[part % bpp])
            plan[PLACES + part] = canvas.place(outputs[output]) if canvas.frame else output
        self.brightness = brightness  # which paints them black

    def __repr__(self) -> str:
        return f"Pixels({self._leds!r}, n={self._n})"

    def __len__(self) -> int:
        return self._n

    def __iter__(self) -> "Iterator[tuple[int, ...]]":
        return iter(self[:])

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, index: SupportsIndex) -> tuple[int, ...]: ...
        @overload
        def __getitem__(self, index: slice) -> list[tuple[int, ...]]: ...

    def __getitem__(self, index: "Any") -> "Any":
        if isinstance(index, slice):
            return list(map(self.__getitem__, range(self._n)[index]))
        at = check_index(index, self._n) * self._bpp
        return tuple(self._colours[at : at + self._bpp])

    def __setitem__(
        self, index: "SupportsIndex | slice", colour: "Colour | Iterable[Colour]"
    ) -> None:
        if not paint(self._plan, self._colours, self._canvas.frame, index, 1, colour):
            if isinstance(index, slice):
                self._set_slice(range(self._n)[index], colour)
            else:
                self._paint(check_index(index, self._n), 1, colour)
        if self.auto_write:
            self.show()

    def fill(self, colour: "Colour") -> None:
        """Set every pixel to `colour`."""
        self._paint(0, self._n, colour)
        if self.auto_write:
            self.show()

    def load(self, buffer: "Buffer", start: "SupportsIndex" = 0) -> None:
        """Store a buffer of R, G, B and perhaps W bytes, from pixel `start`."""
        parts = check_buffer(buffer, False)
        start, size = check_index(start, self._n, "start") * self._bpp, len(parts)
        if size % self._bpp or start + size > self._n * self._bpp:
            raise ValueError(
                f"{self._n * self._bpp - start} bytes fit, in whole pixels, not {size}"
            )
        self._paint_from(start, parts, size)

    def show(self) -> None:
        """Send the colours to the chips."""
        self._leds.show()

    write = show

    @property
    def brightness(self) -> float:
        """Scales the light, from 0 to 1, on top of the driver's own brightness."""
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._brightness: float = check_real("brightness", brightness)
        set_table(self._plan, self._gamma, self._brightness, self._canvas.big_endian)
        self._paint_from(0, self._colours, len(self._colours))

    def deinit(self) -> None:
        """Deinitialise the driver."""
        self._leds.deinit()

    def _set_slice(self, span: range, colours: "Any") -> None:
        one = integer(colours) is not None
        if not one:
            colours = list(colours)
            # As many numbers as there are pixels are a colour each. Otherwise they are parts.
            if len(colours) != len(span) and 3 <= len(colours) <= self._bpp:
                one = isinstance(colours[0], float) or integer(colours[0]) is not None
        if one:
            colours = [self._plain(colours)] * len(span)
        else:
            check_length(len(span), len(colours))
            colours = list(map(self._plain, colours))
        for index, colour in zip(span, colours):
            self._paint(index, 1, colour)

    def _plain(self, colour: "Any") -> "int | list[int]":
        """Check a colour, and return it in a form that paint() takes."""
        if integer(colour) is not None:
            return check("colour", colour, 0, 0xFFFFFF)
        try:
            size = len(colour)
        except TypeError:
            raise TypeError(f"a colour must be a tuple or 0xRRGGBB, not {colour!r}") from None
        if not 3 <= size <= self._bpp:
            raise ValueError(f"a colour must have {self._bpp} parts, not {colour!r}")
        return list(map(self._part, colour))

    def _part(self, value: "Any") -> int:
        if self._clamp:
            value = min(max(check_real(_PART, value, -1e30, 1e30), 0), 255)
        return int(check_real(_PART, value, 0, 255.0))  # NeoPixel truncates floats too

    def _target(self) -> "Levels":
        frame = self._canvas.frame
        self._canvas.check_open()
        return frame or self._draft

    def _paint(self, first: int, count: int, colour: "Any") -> None:
        frame = self._target()
        if not paint(self._plan, self._colours, frame, first, count, colour):
            paint(self._plan, self._colours, frame, first, count, self._plain(colour))
        self._finish(first * self._bpp, count * self._bpp)

    def _paint_from(self, start: int, parts: "Levels", size: int) -> None:
        paint_from(self._plan, self._colours, self._target(), start, parts, size)
        self._finish(start, size)
        if self.auto_write:
            self.show()

    def _finish(self, start: int, size: int) -> None:
        if self._draft and self._listed:
            for output in range(start, start + size):
                self._canvas.store(self._listed[output], self._draft[output])
        elif self._draft:
            self._canvas.put(start, self._draft, start, size)
