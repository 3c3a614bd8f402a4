"""Give each of a TLC59482's outputs twice the light of the one before, then fade them out.

On a laptop: tlc59-sim examples/tlc59482_simpletest.py --chip TLC59482,chips=1
"""

import time

from tlc59 import TLC59482, SPILink

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 25, 26, 27, 32; ESP32-S3: 4, 5, 6, 7; ESP32-C3: 7, 6, 10, 3.
SIN, SCLK, LAT, GSCLK = 11, 10, 13, 14

with TLC59482(SPILink(sin=SIN, sclk=SCLK, lat=LAT), gsclk=GSCLK, chips=1) as leds:
    leds[:] = [(2 << i % 16) - 1 for i in range(len(leds))]
    time.sleep(0.5)
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
