"""Text scrolling across a scanned board of 32 by 8 LEDs.

CircuitPython also needs adafruit_framebuf and its font5x8.bin: see docs/signs.md.

On a laptop: tlc59-sim examples/tlc59_matrix_text.py --chip TLC59281Matrix
"""

import time

from tlc59 import Display, PIOLink, TLC59281Matrix

# Scanning needs the PIO of an RP2040 or RP2350. Change these GPIO numbers to suit your wiring.
SIN, SCLK, LAT, BLANK, ROWS = 3, 2, 5, 8, range(15, 23)

MESSAGE = "HELLO"

sign = TLC59281Matrix(PIOLink(sin=SIN, sclk=SCLK, lat=LAT), blank=BLANK, rows=ROWS, chips=2)
# If the text comes out mirrored, add layout=lambda x, y: 32 * y + 31 - x.
with Display(sign) as display:
    for left in range(display.width, -8 * len(MESSAGE) - 2, -1):
        display.fill(0)
        display.text(MESSAGE, left + 1, 1, 64)  # a dim shadow
        display.text(MESSAGE, left, 0, 255)
        display.show()
        time.sleep(0.08)
