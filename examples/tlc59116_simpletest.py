"""Ramp a TLC59116's sixteen outputs from dim to full, then fade them out together.

On a laptop: tlc59-sim examples/tlc59116_simpletest.py --chip TLC59116
"""

import time

from tlc59 import TLC59116, open_i2c

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 22, 21; ESP32-S3: 9, 8; ESP32-C3: 1, 0.
SCL, SDA = 7, 6

with TLC59116(open_i2c(scl=SCL, sda=SDA), 0x60) as leds:
    for i in range(len(leds)):
        leds[i] = 17 * i
        time.sleep(0.05)
    time.sleep(0.5)
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
