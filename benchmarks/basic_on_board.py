"""The scenes of basic.py, which run on the board. Each is alone there, just after power-up."""

import busio
from digitalio import DigitalInOut
from on_board import (
    MICROPYTHON,
    PINS,
    gpio,
    pca9685_channels,
    read_each,
    store_all,
    store_each,
    timed,
)

if False:  # for type checkers: a board has no typing module
    from typing import Any

CHIPS = 3
AUX_SCLK = 9
I2C_RATE = 1_000_000
TLC59281_RATE = 1_000_000  # These two are the one-file drivers' defaults.
TLC59482_RATE = 4_000_000


def own_pin(number: int) -> "Any":
    return gpio(number) if MICROPYTHON else DigitalInOut(gpio(number))


def own_i2c() -> "Any":
    bus = busio.I2C(gpio(7), gpio(6), frequency=I2C_RATE)
    return bus.bus if MICROPYTHON else bus


def own_spi() -> "Any":
    bus = busio.SPI(gpio(PINS["sclk"]), gpio(PINS["sin"]))
    return bus.bus if MICROPYTHON else bus


def one_file_driver(way: str) -> "Any":
    if way == "TLC59116":
        from tlc59.basic.tlc591xx import TLC59116

        return TLC59116(own_i2c())
    lat = own_pin(PINS["lat"])
    if way == "TLC59281":
        from tlc59.basic.tlc59281 import TLC59281

        return TLC59281(own_spi(), lat=lat, chips=CHIPS)
    from tlc59.basic.tlc59482 import TLC59482

    if way == "TLC59482":
        return TLC59482(spi=own_spi(), lat=lat, aux_sclk=own_pin(AUX_SCLK), chips=CHIPS)
    return TLC59482(sin=own_pin(PINS["sin"]), sclk=own_pin(PINS["sclk"]), lat=lat, chips=CHIPS)


def package_driver(way: str) -> "Any":
    import tlc59

    if way == "TLC59116":
        return tlc59.TLC59116(own_i2c())
    lat = PINS["lat"]
    if way == "TLC59281":
        link = tlc59.SharedSPILink(own_spi(), lat=lat, baudrate=TLC59281_RATE)
        return tlc59.TLC59281(link, chips=CHIPS)
    if way == "TLC59482":
        link = tlc59.SharedSPILink(own_spi(), lat=lat, baudrate=TLC59482_RATE, aux_sclk=AUX_SCLK)
        return tlc59.TLC59482(link, chips=CHIPS)
    return tlc59.TLC59482(tlc59.BitBangLink(**PINS), chips=CHIPS)


def read_all(leds: "Any") -> None:
    leds[:]


def toggle(leds: "Any") -> None:
    """Change one output 16 times. No store repeats the level before it, so none can be skipped."""
    for count in range(16):
        leds[3] = count & 1


def driver(who: str, way: str) -> None:
    leds = one_file_driver(way) if who == "one file" else package_driver(way)
    name = who + " " + way
    leds[3] = 1
    timed("switch " + name, toggle, leds, repeats=1)
    leds.auto_write = False
    timed("store " + name, store_each, leds, 16, leds.max_level)
    timed("read " + name, read_each, leds, 16, 0)
    timed("store slice " + name, store_all, leds, [i & 1 for i in range(len(leds))], repeats=2)
    timed("read slice " + name, read_all, leds, repeats=2)
    timed("fill " + name, leds.fill, 1)
    timed("frame " + name, leds.show, repeats=1)  # The package sends only what has changed.


def toggle_pin(pin: "Any") -> None:
    for count in range(16):
        pin.value = count & 1


def peers() -> None:
    from adafruit_74hc595 import ShiftRegister74HC595
    from adafruit_tlc5947 import TLC5947

    spi, lat = busio.SPI(gpio(PINS["sclk"]), gpio(PINS["sin"])), DigitalInOut(gpio(PINS["lat"]))
    tlc5947 = TLC5947(spi, lat, auto_write=False, num_drivers=2)
    timed("store adafruit_tlc5947", store_each, tlc5947, 16, 1000)
    timed("read adafruit_tlc5947", read_each, tlc5947, 16, 0)
    if MICROPYTHON:  # The stand-in for busio leaves the rate alone.
        spi.bus.init(baudrate=TLC59281_RATE)
    register = ShiftRegister74HC595(spi, lat, 2 * CHIPS, baudrate=TLC59281_RATE)
    timed("switch adafruit_74hc595", toggle_pin, register.get_pin(3), repeats=1)


def peer_on_i2c() -> None:
    def toggle_channel(channel: "Any") -> None:
        for count in range(16):
            channel.duty_cycle = 1000 << (count & 1)

    channels = pca9685_channels(busio.I2C(gpio(7), gpio(6), frequency=I2C_RATE))
    timed("switch adafruit_pca9685", toggle_channel, channels[3], repeats=1)
