"""Give each of a TLC59482's outputs twice the light of the one before, then fade them out.

On a laptop: tlc59-sim examples/tlc59482_simpletest.py --chip TLC59482,chips=1
"""

import sys
import time

from tlc59 import TLC59482, SPILink

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

with TLC59482(SPILink(sin=11, sclk=10, lat=13), gsclk=14, chips=1) as leds:
    leds[:] = [(2 << i % 16) - 1 for i in range(len(leds))]
    time.sleep(0.5)
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
