"""Switch a TLC59281's outputs on one by one, then flash the odd and even ones.

On a laptop: tlc59-sim examples/tlc59281_simpletest.py --chip TLC59281,chips=1
"""

import time

from tlc59 import TLC59281, SPILink

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 23, 18, 33, 4; ESP32-S3: 11, 12, 10, 14; ESP32-C3: 7, 6, 10, 3.
SIN, SCLK, LAT, BLANK = 3, 2, 5, 8

with TLC59281(SPILink(sin=SIN, sclk=SCLK, lat=LAT), blank=BLANK, chips=1) as leds:
    for i in range(len(leds)):
        leds[i] = True
        time.sleep(0.05)
    for pair in ([1, 0], [0, 1]) * 2:
        leds[:] = pair * (len(leds) // 2)
        time.sleep(0.25)
