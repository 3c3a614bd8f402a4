"""A slow fade with no visible steps, even near black, from the TLC59482's 16 bits.

On a laptop: tlc59-sim examples/tlc59_smooth_fade.py --chip TLC59482,chips=1
"""

import sys
import time

from tlc59 import TLC59482, SPILink

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

STEPS = 200
GAMMA = 2.2  # the eye's response: with 8 bits, the first 12 of these steps would all be 0

with TLC59482(SPILink(sin=11, sclk=10, lat=13), gsclk=14, chips=1) as leds:
    for step in range(-STEPS, STEPS + 1):
        leds.fill(round(leds.max_level * (1 - abs(step) / STEPS) ** GAMMA))
        time.sleep(0.01)
