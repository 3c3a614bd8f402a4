"""A whole MicroPython program: a thermometer, shown as a bar of eight LEDs on a TLC59108.

A TMP102 or LM75 shares the bus. Hold the button to see the highest reading so far. The board's own
LED lights while the sensor does not answer. tlc59_thermometer_test.py tests all that on a laptop.

On a laptop: tlc59-sim examples/tlc59_thermometer.py --chip TLC59108
    --chip Registers,address=0x49 --seconds 2
"""

import struct

from machine import Pin, lightsleep

from tlc59 import TLC59108, open_i2c

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# An ESP32's BUTTON is the one marked BOOT.
# ESP32: 22, 21, 2, 0; ESP32-S3: 9, 8, 2, 0; ESP32-C3: 1, 0, 4, 9.
SCL, SDA, LED, BUTTON = 7, 6, "LED", 20

SENSOR = 0x49  # Its usual address, 0x48, is the TLC59108's all-call address.
THRESHOLDS = (0, 5, 10, 15, 20, 25, 30, 35)  # the degrees Celsius at which each LED lights

i2c = open_i2c(scl=SCL, sda=SDA)
bar = TLC59108(i2c)
warning = Pin(LED, Pin.OUT)
button = Pin(BUTTON, Pin.IN, Pin.PULL_UP)
highest = -128


def update() -> None:
    """Take one reading, and show it."""
    global highest
    try:
        (celsius,) = struct.unpack("b", i2c.readfrom_mem(SENSOR, 0, 1))
    except OSError:
        warning.on()
        bar.fill(0)
        return
    warning.off()
    highest = max(highest, celsius)
    shown = celsius if button.value() else highest
    bar[:] = [255 if shown >= threshold else 0 for threshold in THRESHOLDS]


def main() -> None:
    with bar:
        while True:
            update()
            lightsleep(250)  # The chip keeps its LEDs lit. A console on USB may drop out.


if __name__ == "__main__":  # A test imports this file, and must not be caught in the loop.
    main()
