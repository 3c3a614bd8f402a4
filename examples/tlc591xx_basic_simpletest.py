"""Ramp a TLC59116's outputs from dim to full, blink them, then fade them out.

This uses the one-file driver. If you copied that file alone, write `from tlc591xx import TLC59116`.

On a laptop: tlc59-sim examples/tlc591xx_basic_simpletest.py --chip TLC59116
"""

import sys
import time

from tlc59.basic.tlc591xx import TLC59116

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

try:  # MicroPython
    from machine import I2C, Pin

    i2c = I2C(1, scl=Pin(7), sda=Pin(6))
except ImportError:  # CircuitPython
    import board
    import busio

    i2c = busio.I2C(board.GP7, board.GP6)

with TLC59116(i2c, 0x60) as leds:
    for i in range(len(leds)):
        leds[i] = 17 * i
        time.sleep(0.05)
    leds.blink(period=0.5)
    time.sleep(1)
    leds.stop_blink()
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
