"""Switch a TLC59281's outputs on one by one, then flash the odd and even ones.

This uses the one-file driver. If you copied that file alone, write `from tlc59281 import TLC59281`.

On a laptop: tlc59-sim examples/tlc59281_basic_simpletest.py --chip TLC59281,chips=1
"""

import time

from tlc59.basic.tlc59281 import TLC59281

# A Raspberry Pi Pico's GPIOs, and MicroPython's SPI bus for them. Change them for another board.
# Do that before you run this: some are an ESP32's flash pins. docs/boards.md lists the free ones.
# ESP32: 23, 18, 33, 4, 19, 2; ESP32-S3: 11, 12, 10, 14, 13, 1; ESP32-C3: 7, 6, 10, 3, 4, 1.
SIN, SCLK, LAT, BLANK, MISO, BUS = 3, 2, 5, 8, 4, 0

try:  # MicroPython
    from machine import SPI, Pin

    spi = SPI(BUS, sck=Pin(SCLK), mosi=Pin(SIN), miso=Pin(MISO))  # Nothing is wired to MISO.
    lat, blank = Pin(LAT), Pin(BLANK)
except ImportError:  # CircuitPython
    import busio
    from digitalio import DigitalInOut
    from microcontroller import pin

    spi = busio.SPI(getattr(pin, f"GPIO{SCLK}"), getattr(pin, f"GPIO{SIN}"))
    lat, blank = (DigitalInOut(getattr(pin, f"GPIO{gpio}")) for gpio in (LAT, BLANK))

with TLC59281(spi, lat=lat, blank=blank, chips=1) as leds:
    for i in range(len(leds)):
        leds[i] = True
        time.sleep(0.05)
    for pair in ([1, 0], [0, 1]) * 2:
        leds[:] = pair * (len(leds) // 2)
        time.sleep(0.25)
