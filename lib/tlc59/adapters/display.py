"""A grid of single-colour LEDs that you draw on, over any driver or bank."""

from array import array

from micropython import const

from ..checks import RUNTIME, check, conversions
from ..loops import quickest_loops
from ..ports import port_module
from .canvas import canvas_of, new_levels
from .gamma import gamma_curve, level_table

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Sequence
    from typing import Any, SupportsIndex

    from typing_extensions import Self

    Layout = Callable[[int, int], SupportsIndex | None]

_loops = quickest_loops("picture")
GAP, draw_picture = _loops.GAP, _loops.draw_picture

_LONGEST_SIDE = const(0xFFFF)  # framebuf's limit

GreyFrameBuffer: "Any" = port_module("framebuffer").GreyFrameBuffer


class Display(GreyFrameBuffer):  # type: ignore[misc]
    """A picture on a grid of LEDs. Draw on it, and then call `show()`.

    It is the runtime's own frame buffer: `framebuf.FrameBuffer` on MicroPython, and
    `adafruit_framebuf.FrameBuffer` elsewhere. So it has `fill`, `pixel`, `hline`, `vline`, `line`,
    `rect`, `fill_rect`, `text`, `scroll` and `blit`, which clip at the edges. A colour is from
    0 (dark) to 255, and (0, 0) is the top left. The picture starts black, and making a display
    changes no LED.

    Args:
        leds: A driver of the package's, a one-file driver or a `Bank`. Or any other object that
            has `len()`, `max_level`, item stores, `auto_write` and `show()`.
        width: The board's number of columns, before rotation. A `TLC59281Matrix` supplies its own.
        height: The board's number of rows, likewise.
        rotation: 0, 90, 180 or 270. The picture is turned clockwise by that many degrees.
        layout: A function of `x` and `y`, a place on the board before rotation. It returns the
            channel of the LED there, or None for a gap. It is called once for each place. Without
            it, the channels run from left to right, row after row.
        gamma: From 0.1 to 5, where 1 is linear. It is applied at the driver's full depth, and a
            colour above 0 is never dark.

    Attributes:
        width: The picture's number of columns, after rotation.
        height: The picture's number of rows, after rotation.

    Raises:
        TypeError: An argument, or what `layout` returned, is of the wrong type.
        ValueError: The size is missing or does not fit, another argument is out of range, `layout`
            gave one channel for two places, or `leds` has been deinitialised.
        IndexError: `layout` gave a channel that `leds` does not have.
        ImportError: This runtime needs adafruit_framebuf, and that is not installed.
    """

    width: int
    height: int

    def __init__(
        self,
        leds: "Any",
        width: "SupportsIndex | None" = None,
        height: "SupportsIndex | None" = None,
        *,
        rotation: int = 0,
        layout: "Layout | None" = None,
        gamma: float = 2.2,
    ) -> None:
        canvas = canvas_of(leds)
        width = _check_side("width", width, leds)
        height = _check_side("height", height, leds)
        degrees = _check_rotation(rotation)
        curve = gamma_curve(gamma, leds.max_level)
        if layout is None:
            layout = _row_after_row(width, height, len(leds), canvas.row_starts)
        channels, used = _ask_layout(layout, width, height, len(leds))

        buffer = _new_picture(width * height)
        if degrees in (90, 270):
            super().__init__(buffer, height, width)
        else:
            super().__init__(buffer, width, height)
        self._buffer = buffer
        self._degrees = degrees
        self._leds = canvas.leds
        self._canvas = canvas
        self._table = level_table(curve, 1, 1, canvas.big_endian)
        self._wide = canvas.wide

        # Levels go straight into the driver's frame if it offers one. If not, they go into a draft
        # that has an item for each channel, and from there to the driver in runs.
        if canvas.frame is None:
            self._target = new_levels(len(leds), self._wide)
            self._runs_to_put = _runs(used)
        else:
            self._target = canvas.frame
            self._runs_to_put = []
        # For each byte of the picture, this is the number of its item in the target.
        self._places = array("I", channels)
        for index, channel in enumerate(channels):
            byte = _picture_byte(index % width, index // width, width, height, degrees)
            self._places[byte] = GAP if channel == GAP else canvas.place(channel)

    def __repr__(self) -> str:
        return f"Display({self._leds!r}, {self.width} by {self.height})"

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, kind: object = None, error: object = None, _: object = None) -> None:
        self.deinit()

    def show(self) -> None:
        """Put the picture through gamma and the layout, and show it. This takes no heap.

        Channels that the layout does not name keep their levels.

        Raises:
            OSError: The transfer failed. You can call `show()` again.
            ValueError: `deinit()` has been called.
        """
        self._canvas.check_open()
        size = len(self._places)
        draw_picture(self._target, self._places, self._buffer, self._table, size, self._wide)
        for start, count in self._runs_to_put:
            self._canvas.put(start, self._target, start, count)
        self._leds.show()

    @property
    def buffer(self) -> "bytearray | memoryview":
        """The picture as you draw it: a colour for each pixel, row after row.

        Change it in place, as by `display.buffer[:] = picture`. A store that would change its
        length raises ValueError. On a board it is a `memoryview`, so a slice of it is no copy:
        `bytearray(display.buffer)` is.
        """
        return self._buffer

    @property
    def rotation(self) -> int:
        """The degrees by which the picture is turned clockwise. For another, make a new display."""
        # adafruit_framebuf reads this too. It acts only on 1, 2 and 3, so it turns nothing itself.
        return self._degrees

    @property
    def brightness(self) -> float:
        """The driver's own `brightness`, from 0 (dark) to 1 (full). Setting it acts at once.

        Raises:
            TypeError: It is set to something that is not a number.
            ValueError: It is set out of range or after `deinit()`, or the driver cannot be dimmed.
            OSError: The transfer failed.
        """
        return self._leds.brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._leds.brightness = brightness

    def deinit(self) -> None:
        """Go dark, by the driver's `deinit()` if it has one. Leaving a `with` block does this too.

        Raises:
            OSError: The transfer failed, so LEDs may be lit. The pins are released all the same.
        """
        self._leds.deinit()


def _new_picture(size: int) -> "bytearray | memoryview":
    """Return a black picture whose length nothing can change.

    A board would move a bytearray that grew, and leave framebuf drawing in memory that is free.
    """
    if RUNTIME != "cpython":
        return memoryview(bytearray(size))
    from ..cpython import FixedBytes

    return FixedBytes(size)


def _check_side(name: str, given: "SupportsIndex | None", leds: "Any") -> int:
    """Return the board's width or height: the one given, or else the driver's own."""
    if given is None:
        given = getattr(leds, name, None)
    if given is None:
        raise ValueError(f"give width and height, as {leds!r} has no {name} of its own")
    return check(name, given, 1, _LONGEST_SIDE)


def _check_rotation(rotation: object) -> int:
    degrees = rotation if rotation.__class__ is int else conversions().integer(rotation)
    if degrees is None or degrees not in (0, 90, 180, 270):
        error = TypeError if degrees is None else ValueError
        raise error(f"rotation must be 0, 90, 180 or 270 degrees, not {rotation!r}")
    return degrees


def _row_after_row(width: int, height: int, count: int, row_starts: "Sequence[int]") -> "Layout":
    """Return the default layout, for a driver of `count` channels."""
    if width * height > count:
        text = "a width of %d and a height of %d need %d channels, but there are only %d"
        raise ValueError(text % (width, height, width * height, count))
    # A board may have fewer columns than its matrix has. Each row still starts where it is wired.
    if len(row_starts) > height and row_starts[0] == 0:
        shortest = min(row_starts[y + 1] - row_starts[y] for y in range(height))
        if width <= shortest:
            return lambda x, y: row_starts[y] + x
    return lambda x, y: y * width + x


def _ask_layout(
    layout: "Layout", width: int, height: int, count: int
) -> "tuple[array[int], bytearray]":
    """Call `layout` for each place on the board, and check its answers.

    Returns:
        The channel or `GAP` for each place, row after row. And for each of the driver's `count`
        channels, 1 if the layout names it, or else 0.
    """
    if not callable(layout):
        raise TypeError(f"layout must be a function of x and y, not {layout!r}")
    channels = array("I", range(width * height))
    used = bytearray(count)
    for index in range(width * height):
        answer = layout(index % width, index // width)
        if answer is None:
            channels[index] = GAP
            continue
        channel = check(_call_text(index, width), answer, 0, count - 1, IndexError)
        if used[channel]:
            earlier = next(place for place in range(index) if channels[place] == channel)
            calls = _call_text(earlier, width) + " and " + _call_text(index, width)
            raise ValueError(f"{calls} are both channel {channel}")
        channels[index] = channel
        used[channel] = 1
    return channels, used


def _call_text(index: int, width: int) -> str:
    """Name a place on the board, for an error message."""
    return "layout(%d, %d)" % (index % width, index // width)


def _picture_byte(x: int, y: int, width: int, height: int, degrees: int) -> int:
    """Return which byte of the picture appears at (x, y), on a board of `width` by `height`."""
    from_right, from_bottom = width - 1 - x, height - 1 - y
    if degrees == 90:
        return from_right * height + y
    if degrees == 180:
        return from_bottom * width + from_right
    if degrees == 270:
        return x * height + from_bottom
    return y * width + x


def _runs(used: bytearray) -> "list[list[int]]":
    """Return the first channel and the length of each unbroken run of used channels."""
    runs: list[list[int]] = []
    for channel in range(len(used)):
        if not used[channel]:
            continue
        if channel and used[channel - 1]:
            runs[-1][1] += 1
        else:
            runs.append([channel, 1])
    return runs
