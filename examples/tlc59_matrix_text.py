"""Text drawn with MicroPython's framebuf, scrolling across a scanned board of 32 by 8 LEDs.

On a laptop: tlc59-sim examples/tlc59_matrix_text.py --chip TLC59281Matrix
"""

import time

from framebuf import GS8, FrameBuffer

from tlc59 import PIOLink, TLC59281Matrix

MESSAGE = "HELLO"

link = PIOLink(sin=3, sclk=2, lat=5)
with TLC59281Matrix(link, blank=8, rows=range(15, 23), chips=2) as sign:
    levels = bytearray(len(sign))
    canvas = FrameBuffer(levels, sign.width, sign.height, GS8)
    for left in range(sign.width, -8 * len(MESSAGE) - 2, -1):
        canvas.fill(0)
        canvas.text(MESSAGE, left + 1, 1, 12)  # a dim shadow
        canvas.text(MESSAGE, left, 0, 255)
        sign.load(levels)
        time.sleep(0.08)
