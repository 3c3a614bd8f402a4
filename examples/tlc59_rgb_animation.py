"""A rainbow moving along ten RGB LEDs on two TLC59482s. The sixth pixel spans both chips.

On a laptop: tlc59-sim examples/tlc59_rgb_animation.py --chip TLC59482 --rgb --seconds 3
"""

import sys
import time

from tlc59 import TLC59482, Pixels, SPILink

# The GPIO numbers for each microcontroller. Change them to suit your wiring, or add your own.
PINS = {
    "RP2": (11, 10, 13, 14),
    "ESP32": (25, 26, 27, 32),
    "ESP32S3": (4, 5, 6, 7),
    "ESP32C3": (7, 6, 10, 3),
}
MCU = sys.implementation._machine.split()[-1].upper().replace("-", "")
SIN, SCLK, LAT, GSCLK = PINS["RP2" if MCU.startswith("RP2") else MCU[:7]]


def wheel(hue: int) -> "tuple[int, int, int]":
    """The colour at 0 to 254 around the colour wheel."""
    third, rising = hue // 85, 3 * (hue % 85)
    falling = 255 - rising
    return ((falling, rising, 0), (0, falling, rising), (rising, 0, falling))[third]


leds = TLC59482(SPILink(sin=SIN, sclk=SCLK, lat=LAT), gsclk=GSCLK, chips=2)
with Pixels(leds, auto_write=False) as pixels:
    while True:
        for shift in range(0, 255, 3):
            for i in range(len(pixels)):
                pixels[i] = wheel((shift + 255 * i // len(pixels)) % 255)
            pixels.show()
            time.sleep(0.03)
