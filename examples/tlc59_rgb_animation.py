"""A rainbow moving along ten RGB LEDs on two TLC59482s. The sixth pixel spans both chips.

On a laptop: tlc59-sim examples/tlc59_rgb_animation.py --chip TLC59482 --rgb --seconds 3
"""

import time

from tlc59 import TLC59482, Pixels, SPILink

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 25, 26, 27, 32; ESP32-S3: 4, 5, 6, 7; ESP32-C3: 7, 6, 10, 3.
SIN, SCLK, LAT, GSCLK = 11, 10, 13, 14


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
