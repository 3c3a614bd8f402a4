"""Give each of a TLC59482's outputs twice the light of the one before, then fade them out.

This uses the one-file driver. If you copied that file alone, write `from tlc59482 import TLC59482`.

On a laptop: tlc59-sim examples/tlc59482_basic_simpletest.py --chip TLC59482,chips=1
"""

import sys
import time

from tlc59.basic.tlc59482 import TLC59482

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

try:  # MicroPython
    from machine import PWM, Pin

    gsclk = PWM(Pin(14), freq=5_000_000, duty_u16=32768)
    sin, sclk, lat = Pin(11), Pin(10), Pin(13)
except ImportError:  # CircuitPython
    import board
    import pwmio
    from digitalio import DigitalInOut

    gsclk = pwmio.PWMOut(board.GP14, frequency=5_000_000, duty_cycle=32768)
    sin, sclk, lat = DigitalInOut(board.GP11), DigitalInOut(board.GP10), DigitalInOut(board.GP13)

with TLC59482(sin=sin, sclk=sclk, lat=lat, chips=1) as leds:
    leds[:] = [(2 << i % 16) - 1 for i in range(len(leds))]
    time.sleep(0.5)
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
