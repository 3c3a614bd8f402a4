"""Ramp a TLC59108's eight outputs from dim to full, then fade them out together.

On a laptop: tlc59-sim examples/tlc59108_simpletest.py --chip TLC59108
"""

import sys
import time

from tlc59 import TLC59108, open_i2c

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

with TLC59108(open_i2c(scl=7, sda=6), 0x40) as leds:
    leds[:] = (0, 36, 73, 109, 146, 182, 219, 255)
    time.sleep(0.5)
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
