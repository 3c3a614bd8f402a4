"""Ramp a TLC59108's eight outputs from dim to full, then fade them out together.

On a laptop: tlc59-sim examples/tlc59108_simpletest.py --chip TLC59108
"""

import time

from tlc59 import TLC59108, open_i2c

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 22, 21; ESP32-S3: 9, 8; ESP32-C3: 1, 0.
SCL, SDA = 7, 6

with TLC59108(open_i2c(scl=SCL, sda=SDA), 0x40) as leds:
    leds[:] = (0, 36, 73, 109, 146, 182, 219, 255)
    time.sleep(0.5)
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
