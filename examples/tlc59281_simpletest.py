"""Switch a TLC59281's outputs on one by one, then flash the odd and even ones.

On a laptop: tlc59-sim examples/tlc59281_simpletest.py --chip TLC59281,chips=1
"""

import sys
import time

from tlc59 import TLC59281, SPILink

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

with TLC59281(SPILink(sin=3, sclk=2, lat=5), blank=8, chips=1) as leds:
    for i in range(len(leds)):
        leds[i] = True
        time.sleep(0.05)
    for pair in ([1, 0], [0, 1]) * 2:
        leds[:] = pair * (len(leds) // 2)
        time.sleep(0.25)
