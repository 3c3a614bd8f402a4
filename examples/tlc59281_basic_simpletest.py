"""Switch a TLC59281's outputs on one by one, then flash the odd and even ones.

This uses the one-file driver. If you copied that file alone, write `from tlc59281 import TLC59281`.

On a laptop: tlc59-sim examples/tlc59281_basic_simpletest.py --chip TLC59281,chips=1
"""

import sys
import time

from tlc59.basic.tlc59281 import TLC59281

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

try:  # MicroPython
    from machine import SPI, Pin

    spi = SPI(0, sck=Pin(2), mosi=Pin(3), miso=Pin(4))
    lat, blank = Pin(5), Pin(8)
except ImportError:  # CircuitPython
    import board
    import busio
    from digitalio import DigitalInOut

    spi = busio.SPI(board.GP2, board.GP3)
    lat, blank = DigitalInOut(board.GP5), DigitalInOut(board.GP8)

with TLC59281(spi, lat=lat, blank=blank, chips=1) as leds:
    for i in range(len(leds)):
        leds[i] = True
        time.sleep(0.05)
    for pair in ([1, 0], [0, 1]) * 2:
        leds[:] = pair * (len(leds) // 2)
        time.sleep(0.25)
