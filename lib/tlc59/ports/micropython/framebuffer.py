"""What a `Display` draws with on MicroPython: the firmware's framebuf."""

from framebuf import GS8, FrameBuffer


class GreyFrameBuffer(FrameBuffer):  # type: ignore[misc]
    """A frame buffer of one byte for each pixel, row after row."""

    def __init__(self, buffer: "bytearray | memoryview", width: int, height: int) -> None:
        super().__init__(buffer, width, height, GS8)
        self.width = width
        self.height = height

    def text(self, string: str, x: int, y: int, color: int = 255) -> None:
        """Draw a line of ASCII text, in characters that are 8 pixels wide and 8 high.

        Args:
            string: The text.
            x: The column of its left edge, which may be off the display.
            y: The row of its top edge, likewise.
            color: From 0 to 255. framebuf's own default is 1, which would be all but dark.
        """
        super().text(string, x, y, color)
