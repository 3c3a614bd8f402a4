"""A TLC59116 blinks four warning lights by itself, with no traffic, while the rest stay steady.

On a laptop: tlc59-sim examples/tlc59_hardware_blink.py --chip TLC59116
"""

import sys
import time

from tlc59 import TLC59116, open_i2c

# The GPIO numbers for each microcontroller. Change them to suit your wiring, or add your own.
PINS = {"RP2": (7, 6), "ESP32": (22, 21), "ESP32S3": (9, 8), "ESP32C3": (1, 0)}
MCU = sys.implementation._machine.split()[-1].upper().replace("-", "")
SCL, SDA = PINS["RP2" if MCU.startswith("RP2") else MCU[:7]]

with TLC59116(open_i2c(scl=SCL, sda=SDA)) as leds:
    leds[:] = [255] * 4 + [60] * 12
    leds.blink(period=1.0, duty=0.25, channels=range(4))
    time.sleep(4)
    leds.stop_blink()
    time.sleep(1)
