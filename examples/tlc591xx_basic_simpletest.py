"""Ramp a TLC59116's outputs from dim to full, blink them, then fade them out.

This uses the one-file driver. If you copied that file alone, write `from tlc591xx import TLC59116`.

On a laptop: tlc59-sim examples/tlc591xx_basic_simpletest.py --chip TLC59116
"""

import time

from tlc59.basic.tlc591xx import TLC59116

# A Raspberry Pi Pico's GPIOs, and MicroPython's I2C bus for them. Change them for another board.
# Do that before you run this: some are an ESP32's flash pins. docs/boards.md lists the free ones.
# ESP32: 22, 21, 0; ESP32-S3: 9, 8, 0; ESP32-C3: 1, 0, 0.
SCL, SDA, BUS = 7, 6, 1

try:  # MicroPython
    from machine import I2C, Pin

    i2c = I2C(BUS, scl=Pin(SCL), sda=Pin(SDA))
except ImportError:  # CircuitPython
    import busio
    from microcontroller import pin

    i2c = busio.I2C(getattr(pin, f"GPIO{SCL}"), getattr(pin, f"GPIO{SDA}"))

with TLC59116(i2c, 0x60) as leds:
    for i in range(len(leds)):
        leds[i] = 17 * i
        time.sleep(0.05)
    leds.blink(period=0.5)
    time.sleep(1)
    leds.stop_blink()
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
