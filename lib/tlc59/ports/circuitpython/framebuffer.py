"""What a `Display` draws with on CircuitPython and Blinka: adafruit_framebuf.

That library has no format of one byte for each pixel, so here is one. Where one of its methods
would draw something else than MicroPython's framebuf does, it is replaced.
"""

if False:  # for type checkers: a board has no typing module
    from typing import Any

_NO_LIBRARY = (
    "Display needs adafruit_framebuf. On a board: circup install adafruit_framebuf. "
    "On a computer: pip install adafruit-circuitpython-framebuf"
)
_NO_FONT = (
    "text() needs the font file %s, beside code.py or in the current folder. "
    "Copy font5x8.bin from the examples of Adafruit_CircuitPython_framebuf"
)
_ENOENT = 2

try:
    from adafruit_framebuf import FrameBuffer
except ImportError:
    # The error waits until a Display is made, so that `from tlc59 import *` needs no such library.
    class FrameBuffer:  # type: ignore[no-redef]
        """Stands in for the library's class."""

        def __init__(self, *_: object) -> None:
            raise ImportError(_NO_LIBRARY)


class _GreyFormat:
    """One byte for each pixel. The library has clipped whatever it passes to these methods.

    As in MicroPython's GS8, only a colour's low 8 bits count.
    """

    def get_pixel(self, picture: "Any", x: int, y: int) -> int:
        return picture.buf[y * picture.stride + x]

    def set_pixel(self, picture: "Any", x: int, y: int, color: int) -> None:
        picture.buf[y * picture.stride + x] = color & 0xFF

    def fill(self, picture: "Any", color: int) -> None:
        self.fill_rect(picture, 0, 0, picture.width, picture.height, color)

    def fill_rect(
        self, picture: "Any", x: int, y: int, width: int, height: int, color: int
    ) -> None:
        run = bytes((color & 0xFF,)) * width
        for row in range(y, y + height):
            start = row * picture.stride + x
            picture.buf[start : start + width] = run


class GreyFrameBuffer(FrameBuffer):  # type: ignore[misc]
    """A frame buffer of one byte for each pixel, row after row."""

    def __init__(self, buffer: "bytearray | memoryview", width: int, height: int) -> None:
        super().__init__(buffer, width, height)
        self.format = _GreyFormat()

    def text(self, string: str, x: int, y: int, color: int = 255, **options: "Any") -> None:
        """Draw ASCII text. In the usual font, characters are 6 pixels wide and 8 high.

        Args:
            string: The text.
            x: The column of its left edge, which may be off the display.
            y: The row of its top edge, likewise.
            color: From 0 to 255.
            **options: adafruit_framebuf's `font_name` and `size`.

        Raises:
            OSError: The font file is missing.
        """
        if string and ord(max(string)) > 0xFF:  # The library would read past the font file's end.
            string = "".join(char if ord(char) <= 0xFF else "?" for char in string)
        try:
            super().text(string, x, y, color, **options)
        except OSError as error:
            if error.errno != _ENOENT:
                raise
            raise OSError(_ENOENT, _NO_FONT % options.get("font_name", "font5x8.bin")) from None

    def rect(self, x: int, y: int, width: int, height: int, color: int, fill: bool = False) -> None:
        """Draw a rectangle, of which any part may be off the display.

        Args:
            x: The column of its left edge.
            y: The row of its top edge.
            width: In pixels.
            height: In pixels.
            color: From 0 to 255.
            fill: Whether to draw the inside too.
        """
        if fill:
            super().rect(x, y, width, height, color, fill=True)
            return
        # The library would move a side that is off the display on to the display's edge.
        self.hline(x, y, width, color)
        self.hline(x, y + height - 1, width, color)
        self.vline(x, y, height, color)
        self.vline(x + width - 1, y, height, color)

    def scroll(self, delta_x: int, delta_y: int) -> None:
        """Move the picture. What that uncovers keeps the pixels that it had.

        Args:
            delta_x: The pixels to move it to the right, or if negative to the left.
            delta_y: The pixels to move it down, or if negative up.
        """
        # The library moves one pixel at a time, and fails if the step is larger than the picture.
        length = self.width - abs(delta_x)
        if length <= 0:
            return
        before = bytes(self.buf)
        for row in _overlap(delta_y, self.height, self.height):
            source = (row - delta_y) * self.stride + max(-delta_x, 0)
            target = row * self.stride + max(delta_x, 0)
            self.buf[target : target + length] = before[source : source + length]

    def blit(self, source: "Any", x: int, y: int, key: int = -1, palette: "Any" = None) -> None:
        """Draw another frame buffer on this one, as MicroPython does. The library cannot.

        Args:
            source: An `adafruit_framebuf.FrameBuffer` in any format, or another `Display`.
            x: The column of its left edge, which may be off the display.
            y: The row of its top edge, likewise.
            key: A colour to leave out, after `palette` has been applied.
            palette: A frame buffer of one row. Its pixel n is what to draw for the colour n.
        """
        for row in _overlap(y, source.height, self.height):
            for column in _overlap(x, source.width, self.width):
                color = source.pixel(column - x, row - y)
                if palette is not None:
                    color = palette.pixel(color, 0)
                if color != key:
                    self.pixel(column, row, color)

    def image(self, img: "Any") -> None:
        """Replace the picture with a Pillow image, in grey. The library would draw it in colour 1.

        Args:
            img: An image in any mode, of the display's size.

        Raises:
            ValueError: It is of another size.
        """
        if img.size != (self.width, self.height):
            raise ValueError(f"img must be {self.width} by {self.height} pixels, not {img.size}")
        self.buf[:] = img.convert("L").tobytes()


def _overlap(start: int, length: int, limit: int) -> range:
    """Return those of `length` rows or columns from `start` that are on a display of `limit`."""
    return range(max(start, 0), min(start + length, limit))
