"""A slow fade with no visible steps, even near black, from the TLC59482's 16 bits.

On a laptop: tlc59-sim examples/tlc59_smooth_fade.py --chip TLC59482,chips=1
"""

from tlc59 import TLC59482, Fader, SPILink

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 25, 26, 27, 32; ESP32-S3: 4, 5, 6, 7; ESP32-C3: 7, 6, 10, 3.
SIN, SCLK, LAT, GSCLK = 11, 10, 13, 14

with TLC59482(SPILink(sin=SIN, sclk=SCLK, lat=LAT), gsclk=GSCLK, chips=1) as leds:
    fader = Fader(leds)
    for position in 1.0, 0.0:
        fader.fade(range(len(leds)), to=position, seconds=2)
        fader.wait()
