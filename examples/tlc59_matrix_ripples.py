"""Ripples spreading over a scanned board of 32 by 8 LEDs, in 12 bits of grey.

On a laptop: tlc59-sim examples/tlc59_matrix_ripples.py --chip TLC59281Matrix
"""

import math
import time
from array import array

from tlc59 import PIOLink, TLC59281Matrix, gamma_table

# Scanning needs the PIO of an RP2040 or RP2350. Change these GPIO numbers to suit your wiring.
SIN, SCLK, LAT, BLANK, ROWS = 3, 2, 5, 8, range(15, 23)

STEPS = 24  # in one wave
WAVELENGTH = 9  # in LEDs

link = PIOLink(sin=SIN, sclk=SCLK, lat=LAT)
with TLC59281Matrix(link, blank=BLANK, rows=ROWS, chips=2, bits=12) as pond:
    # The eye sees about the square root of the light, so the troughs need the extra bits.
    levels = gamma_table(pond.max_level)
    heights = [(1 + math.cos(2 * math.pi * step / STEPS)) / 2 for step in range(STEPS)]
    wave = [levels[round(255 * height)] for height in heights]
    across = [x - (pond.width - 1) / 2 for x in range(pond.width)]
    down = [y - (pond.height - 1) / 2 for y in range(pond.height)]
    delays = [round(math.sqrt(x * x + y * y) * STEPS / WAVELENGTH) for y in down for x in across]

    frame = array("H", [0] * len(pond))
    for moment in range(2 * STEPS):
        for i in range(len(frame)):
            frame[i] = wave[(moment - delays[i]) % STEPS]
        pond.load(frame)
        time.sleep(0.07)
