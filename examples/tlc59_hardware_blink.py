"""A TLC59116 blinks four warning lights by itself, with no traffic, while the rest stay steady.

On a laptop: tlc59-sim examples/tlc59_hardware_blink.py --chip TLC59116
"""

import sys
import time

from tlc59 import TLC59116, open_i2c

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

with TLC59116(open_i2c(scl=7, sda=6)) as leds:
    leds[:] = [255] * 4 + [60] * 12
    leds.blink(period=1.0, duty=0.25, channels=range(4))
    time.sleep(4)
    leds.stop_blink()
    time.sleep(1)
