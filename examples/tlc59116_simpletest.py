"""Ramp a TLC59116's sixteen outputs from dim to full, then fade them out together.

On a laptop: tlc59-sim examples/tlc59116_simpletest.py --chip TLC59116
"""

import sys
import time

from tlc59 import TLC59116, open_i2c

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

with TLC59116(open_i2c(scl=7, sda=6), 0x60) as leds:
    for i in range(len(leds)):
        leds[i] = 17 * i
        time.sleep(0.05)
    time.sleep(0.5)
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
