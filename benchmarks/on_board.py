"""The half of the benchmark that runs on the board. The host times each pulse on the marker pin."""

import gc
import sys
import time
from array import array

import busio
from digitalio import DigitalInOut

import tlc59

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

MARKER = 22
PINS = {"sin": 11, "sclk": 10, "lat": 13}
REPEATS = 4
MICROPYTHON = sys.implementation.name == "micropython"

if MICROPYTHON:
    from machine import SPI, Pin

    gpio: "Any" = Pin
else:
    import microcontroller

    def gpio(number: int) -> "Any":
        return getattr(microcontroller.pin, f"GPIO{number}")


marker = DigitalInOut(gpio(MARKER))
marker.switch_to_output()


def timed(
    name: str,
    work: "Callable[..., object]",
    *arguments: object,
    rest: float = 0,
    repeats: int = REPEATS,
) -> None:
    """Time `work` a few times, resting in between. The host takes the shortest."""
    print("time", repeats, name)
    gc.collect()
    a, b, c = (arguments + (None,) * 3)[:3]
    for _ in range(repeats):
        time.sleep(rest)
        # A call with *arguments would search the heap, and take a varying time.
        if not arguments:
            marker.value = True
            work()
        elif len(arguments) == 1:
            marker.value = True
            work(a)
        elif len(arguments) == 2:
            marker.value = True
            work(a, b)
        else:
            marker.value = True
            work(a, b, c)
        marker.value = False


def nothing() -> None:
    pass


def loop_only(leds: "Any", count: int, level: int) -> None:
    for _ in range(count):
        pass


def store_each(leds: "Any", count: int, level: int) -> None:
    for i in range(count):
        leds[i] = level


def read_each(leds: "Any", count: int, level: int) -> None:
    for i in range(count):
        leds[i]


def store_one(leds: "Any", index: int, level: object) -> None:
    leds[index] = level


def store_all(leds: "Any", levels: object) -> None:
    leds[:] = levels


def switch_on(pin: "Any", _: int, level: bool) -> None:
    pin.value = level


def load_and_show(leds: "Any", frame: object, times: int = 1) -> None:
    for _ in range(times):
        leds.load(frame)
        leds.show()


def set_each_channel(leds: "Any", count: int, level: int) -> None:
    for i in range(count):
        leds.set_channel(i, level)


def chain(part: str, link: str, chips: int, baudrate: int = 10_000_000) -> "Any":
    wires = getattr(tlc59, link)(**PINS if link == "BitBangLink" else dict(PINS, baudrate=baudrate))
    return getattr(tlc59, part)(wires, chips=chips, auto_write=False)


def baseline() -> None:
    timed("nothing", nothing)
    timed("loop", loop_only, None, 16, 1)


def peers_on_spi() -> None:
    from adafruit_74hc595 import ShiftRegister74HC595
    from adafruit_tlc5947 import TLC5947
    from adafruit_tlc59711 import TLC59711

    spi, lat = busio.SPI(gpio(PINS["sclk"]), gpio(PINS["sin"])), DigitalInOut(gpio(PINS["lat"]))
    spi.try_lock()
    spi.configure(baudrate=10_000_000)
    spi.unlock()
    tlc5947 = TLC5947(spi, lat, auto_write=False, num_drivers=2)
    timed("store adafruit_tlc5947", store_each, tlc5947, 16, 1000)
    timed("show adafruit_tlc5947", tlc5947.write)
    tlc59711 = TLC59711(spi, pixel_count=16)
    timed("store adafruit_tlc59711", set_each_channel, tlc59711, 16, 1000)
    timed("show adafruit_tlc59711", tlc59711.show)
    pin = ShiftRegister74HC595(spi, lat, number_of_shift_registers=6, baudrate=10**7).get_pin(3)
    timed("switch adafruit_74hc595", switch_on, pin, 3, True)
    spi.deinit()
    lat.deinit()


def chains(part: str) -> None:
    for link in ("SPILink", "PIOLink", "BitBangLink"):
        with chain(part, link, 3) as leds:
            timed(f"show {part} {link}", leds.show, rest=0.001, repeats=2)
            if link == "SPILink":
                timed(f"store {part}", store_each, leds, 16, leds.max_level)
                timed(f"clear {part}", store_each, leds, 16, 0)
                timed(f"read {part}", read_each, leds, 16, 0)
                leds.auto_write = True
                timed(f"switch {part}", store_one, leds, 3, 1)
    with chain(part, "PIOLink", 32) as leds:
        timed(f"fill {part}", leds.fill, 1)
        timed(f"store all {part}", store_each, leds, len(leds), 1, repeats=1)
    with chain(part, "PIOLink", 30) as leds:
        timed(f"show 30 {part}", leds.show, rest=0.002)


def against_a_bare_loop() -> None:
    with chain("TLC59482", "SPILink", 32, 15_000_000) as leds:
        timed("show 32 chips", leds.show)
    sclk, sin, lat = (Pin(PINS[name]) for name in ("sclk", "sin", "lat"))
    spi = SPI(1, 15_000_000, sck=sclk, mosi=sin)

    def bare(write: "Any", rows: "list[bytearray]", lat: "Any") -> None:
        for row in rows:
            write(row)
            lat(1)
            lat(0)
        sclk.init(Pin.OUT, value=0)
        lat(1)
        for _ in range(3):
            sclk(1)
            sclk(0)
        lat(0)
        sclk.init(Pin.ALT, alt=Pin.ALT_SPI)

    timed("bare loop", bare, spi.write, [bytearray(64) for _ in range(16)], lat)


def i2c() -> None:
    bus = busio.I2C(gpio(7), gpio(6), frequency=1_000_000)
    frames = [list(range(start, start + 16)) for start in range(100, 100 + REPEATS)]
    with tlc59.TLC59116(bus.bus if MICROPYTHON else bus) as leds:

        def by_slice() -> None:
            leds[:] = frames.pop()

        timed("slice TLC59116", by_slice)
        leds.auto_write = False
        timed("store TLC59116", store_each, leds, 16, 200)
        timed("read TLC59116", read_each, leds, 16, 0)
        timed("fill TLC59116", leds.fill, 1)
    bus.deinit()


def pca9685_channels(bus: "Any") -> "Any":
    import adafruit_pca9685
    from adafruit_bus_device import i2c_device

    class Unprobed:  # a probe is an empty write, which the emulator's I2C cannot send
        @staticmethod
        def I2CDevice(bus: "Any", address: int) -> "Any":
            return i2c_device.I2CDevice(bus, address, probe=False)

    adafruit_pca9685.i2c_device = Unprobed
    return adafruit_pca9685.PCA9685(bus).channels


def peer_on_i2c() -> None:
    bus = busio.I2C(gpio(7), gpio(6), frequency=1_000_000)
    channels = pca9685_channels(bus)

    def by_channel(levels: "list[int]") -> None:
        for i in range(16):
            channels[i].duty_cycle = levels[i]

    timed("slice adafruit_pca9685", by_channel, list(range(1000, 1016)))
    bus.deinit()


def single_channel(frequency: int) -> None:
    bus = busio.I2C(gpio(7), gpio(6), frequency=frequency)
    own = bus.bus if MICROPYTHON else bus

    def step(leds: "Any") -> None:
        for _ in range(16):
            leds[3] = leds[3] + 1

    def bare(bus: "Any") -> None:
        for _ in range(16):
            bus.writeto(0x60, b"\x05\x00")

    with tlc59.TLC59116(own) as leds:
        timed(f"step {frequency}", step, leds, repeats=2)
    bus.try_lock()
    timed(f"bare {frequency}", bare, own, repeats=2)
    bus.unlock()
    bus.deinit()


def pixel_peer(count: int) -> "Any":
    """The runtime's own: neopixel in Python on MicroPython, and PixelBuf in C on CircuitPython."""
    if MICROPYTHON:
        from neopixel import NeoPixel

        return NeoPixel(Pin(0), count)
    from adafruit_pixelbuf import PixelBuf

    return PixelBuf(count, byteorder="GRB", auto_write=False)


def whole_frames() -> None:
    colour, levels = (255, 128, 1), list(range(0, 48000, 100))
    with chain("TLC59482", "PIOLink", 30) as leds:
        timed("store each", store_each, leds, 480, 1000, repeats=1)
        timed("list", store_all, leds, levels, repeats=2)
        timed("array", store_all, leds, array("H", levels), repeats=2)
        timed("load", leds.load, array("H", levels), repeats=2)
        pixels = tlc59.Pixels(leds, auto_write=False)
        for name, strip in (("ours", pixels), ("peer", pixel_peer(160))):
            timed("pixel " + name, store_each, strip, 160, colour, repeats=1)
            timed("pixel fill " + name, strip.fill, colour, repeats=2)
        timed("pixel load", pixels.load, bytes(colour) * 160, repeats=2)
    timed("pixel loop", loop_only, None, 160, 1)


def frame_rate(count: int) -> None:
    """From bytes to wire: each frame also waits for the one before."""
    with chain("TLC59482", "PIOLink", count * 3 // 16, 25_000_000) as leds:
        pixels = tlc59.Pixels(leds, auto_write=False)
        timed(f"two frames {count}", load_and_show, pixels, bytes(3 * count), 2, repeats=2)


def brightness() -> None:
    for chips in (3, 100):
        with chain("TLC59482", "SPILink", chips) as leds:
            timed(f"dim {chips}", setattr, leds, "brightness", 0.5, repeats=2)
            timed(f"dim frame {chips}", leds.show, repeats=2)


def growth(part: str, link: str, chips: int) -> None:
    gc.collect()
    before = gc.mem_alloc()  # type: ignore[attr-defined]
    with chain(part, link, chips) as leds:
        gc.collect()
        print("heap", part, link, chips, "=", gc.mem_alloc() - before)  # type: ignore[attr-defined]
        # In pieces, as CircuitPython has no room for a third copy of the longest frame.
        size = min(len(leds), 2048)
        levels = array("H", range(size)) if leds.max_level > 1 else bytes(size)

        def frame() -> None:
            for start in range(0, len(leds), size):
                leds.load(levels, start)
            leds.show()

        timed(f"frame {part} {link} {chips}", frame, repeats=1)
