"""Give each of a TLC59482's outputs twice the light of the one before, then fade them out.

This uses the one-file driver. If you copied that file alone, write `from tlc59482 import TLC59482`.
It clocks the pins in Python. For a long chain, the driver's docstring shows how to use an SPI bus.

On a laptop: tlc59-sim examples/tlc59482_basic_simpletest.py --chip TLC59482,chips=1
"""

import time

from tlc59.basic.tlc59482 import TLC59482

# A Raspberry Pi Pico's GPIOs. Change them for another board.
# Do that before you run this: some are an ESP32's flash pins. docs/boards.md lists the free ones.
# ESP32: 25, 26, 27, 32; ESP32-S3: 4, 5, 6, 7; ESP32-C3: 7, 6, 10, 3.
SIN, SCLK, LAT, GSCLK = 11, 10, 13, 14

try:  # MicroPython
    from machine import PWM, Pin

    gsclk = PWM(Pin(GSCLK), freq=5_000_000, duty_u16=32768)
    sin, sclk, lat = Pin(SIN), Pin(SCLK), Pin(LAT)
except ImportError:  # CircuitPython
    import pwmio
    from digitalio import DigitalInOut
    from microcontroller import pin

    gsclk = pwmio.PWMOut(getattr(pin, f"GPIO{GSCLK}"), frequency=5_000_000, duty_cycle=32768)
    sin, sclk, lat = (DigitalInOut(getattr(pin, f"GPIO{gpio}")) for gpio in (SIN, SCLK, LAT))

with TLC59482(sin=sin, sclk=sclk, lat=lat, chips=1) as leds:
    leds[:] = [(2 << i % 16) - 1 for i in range(len(leds))]
    time.sleep(0.5)
    for step in range(20, -1, -1):
        leds.brightness = step / 20
        time.sleep(0.03)
