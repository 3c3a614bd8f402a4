"""A font for adafruit_framebuf, whose wheel leaves out the font5x8.bin that `text()` opens."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from .shims import font

NAME = "font5x8.bin"
NOTE = f"tlc59-sim: drawing text in the simulator's font. A board needs {NAME} beside code.py."


@contextmanager
def offered(folder: Path) -> Iterator[None]:
    """Have `text()` use the font file in `folder`, or else the simulator's, and say so."""
    try:
        from adafruit_framebuf import BitmapFont
    except ImportError:
        yield
        return
    open_font = BitmapFont.__init__

    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        stand_in = Path(scratch, NAME)

        def find(name: str) -> Path:
            if (folder / name).exists():
                return folder / name
            if name != NAME or Path(name).exists():
                return Path(name)
            if not stand_in.exists():
                stand_in.write_bytes(font.as_adafruit_file())
                print(NOTE, file=sys.stderr)
            return stand_in

        def find_and_open(self: Any, font_name: str = NAME) -> None:
            open_font(self, str(find(font_name)))
            self.font_name = font_name  # text() opens the font again if this differs

        with patch.object(BitmapFont, "__init__", find_and_open):
            yield
