"""A rainbow moving along ten RGB LEDs on two TLC59482s. The sixth pixel spans both chips.

On a laptop: tlc59-sim examples/tlc59_rgb_animation.py --chip TLC59482 --rgb --seconds 3
"""

import sys
import time

from tlc59 import TLC59482, Pixels, SPILink

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")


def wheel(hue: int) -> "tuple[int, int, int]":
    """The colour at 0 to 254 around the colour wheel."""
    third, rising = hue // 85, 3 * (hue % 85)
    falling = 255 - rising
    return ((falling, rising, 0), (0, falling, rising), (rising, 0, falling))[third]


leds = TLC59482(SPILink(sin=11, sclk=10, lat=13), gsclk=14, chips=2)
with Pixels(leds, auto_write=False) as pixels:
    while True:
        for shift in range(0, 255, 3):
            for i in range(len(pixels)):
                pixels[i] = wheel((shift + 255 * i // len(pixels)) % 255)
            pixels.show()
            time.sleep(0.03)
