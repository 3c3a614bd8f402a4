"""A TLC59116 blinks four warning lights by itself, with no traffic, while the rest stay steady.

On a laptop: tlc59-sim examples/tlc59_hardware_blink.py --chip TLC59116
"""

import time

from tlc59 import TLC59116, open_i2c

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 22, 21; ESP32-S3: 9, 8; ESP32-C3: 1, 0.
SCL, SDA = 7, 6

with TLC59116(open_i2c(scl=SCL, sda=SDA)) as leds:
    leds[:] = [255] * 4 + [60] * 12
    leds.blink(period=1.0, duty=0.25, channels=range(4))
    time.sleep(4)
    leds.stop_blink()
    time.sleep(1)
