"""A driver and its model, wired together on a bench."""

import re
import sys
from dataclasses import dataclass

import pytest

import tlc59

BOARDS = ["rp2040", "esp32", "circuitpython"]
LINKS = ["BitBangLink", "SPILink", "SharedSPILink", "PIOLink"]
I2C_PARTS = ["TLC59116", "TLC59108"]
F_PARTS = ["TLC59116F", "TLC59108F", "TLC59208F"]
CHAIN_PARTS = ["TLC59281", "TLC59482"]

RP2040 = dict(scl=7, sda=6, reset=0, sin=11, sclk=10, lat=13, sout=12, aux=9, blank=8, gsclk=14)
ESP32 = dict(scl=22, sda=21, reset=4, sin=23, sclk=18, lat=25, sout=19, aux=27, blank=26, gsclk=32)

# The light of level 1. An I2C part's PWM and its group dimmer are each in 256ths, up to 255.
STEP = {1: 1, 255: 1 / 256 * 255 / 256, 65535: 1 / 65535}


def combinations(parts, boards=BOARDS):
    """Every (board, part, link) that exists."""
    return [
        (board, part, link)
        for board in boards
        for part in parts
        for link in (LINKS if part in CHAIN_PARTS else [None])
        if (board, link) != ("esp32", "PIOLink")
    ]


def every(parts=I2C_PARTS + CHAIN_PARTS, boards=BOARDS):
    """Run a test that takes `rig` on every combination."""
    return pytest.mark.parametrize(("tlc59_board", "part", "link"), combinations(parts, boards))


on_rp2 = pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])


def pins_of(board):
    return ESP32 if board == "esp32" else RP2040


def wiring_of(pins, part, link, chips):
    """The model's keywords for the usual pins."""
    if part not in CHAIN_PARTS:
        return {name: pins[name] for name in ("scl", "sda", "reset")}
    own = "blank" if part == "TLC59281" else "gsclk"
    wiring = {name: pins[name] for name in ("sin", "sclk", "lat", "sout", own)}
    return dict(wiring, chips=chips, aux_sclk=pins["aux"] if link == "SharedSPILink" else None)


def pattern(count, max_level, seed=1):
    """Levels that differ from channel to channel and from chip to chip, with both extremes."""
    if max_level == 1:
        return [(i * i + seed * i + seed) // 3 % 2 for i in range(count)]
    levels = [(i * 40503 + seed * 9973) % 65521 % (max_level + 1) for i in range(count)]
    levels[seed % count], levels[(seed + 3) % count] = 0, max_level
    return levels


def light_of(levels, max_level):
    return pytest.approx([level * STEP[max_level] for level in levels], abs=1e-12)


def frames_of(output):
    """Each frame that tlc59-sim printed, as a dict from a chip's label to its LEDs."""
    frames = re.findall(r"-- [\d.]+ s\n((?:(?:TLC\w+ \w+ +| {15})[.#\da-f ]+\n)+)", output)
    chips = (re.findall(r"(TLC\w+ \w+) +([^T]+)", frame) for frame in frames)
    return [{label: "".join(leds.split()) for label, leds in frame} for frame in chips]


@dataclass
class Rig:
    bench: object
    part: str
    link: str | None = None
    model = None
    bus = None

    @property
    def pins(self):
        return pins_of(self.bench.board)

    def wire(self, chips=1, **changes):
        wiring = wiring_of(self.pins, self.part, self.link, chips) | changes
        self.chips = chips
        self.model = self.bench.add(self.part, **wiring)
        return self.model

    def add(self, part, address):
        """Another I2C chip on the usual bus."""
        return self.bench.add(part, scl=self.pins["scl"], sda=self.pins["sda"], address=address)

    def open_bus(self):
        """The user's own I2C or SPI bus."""
        pins = self.pins
        if self.bus:
            pass
        elif self.part not in CHAIN_PARTS:
            self.bus = tlc59.open_i2c(scl=pins["scl"], sda=pins["sda"])
        elif self.bench.board == "circuitpython":
            board, busio = sys.modules["board"], sys.modules["busio"]
            self.bus = busio.SPI(board.GP10, board.GP11, board.GP12)
        else:
            machine = sys.modules["machine"]
            self.bus = machine.SPI(1, sck=pins["sclk"], mosi=pins["sin"], miso=pins["sout"])
        return self.bus

    def make_link(self, **options):
        pins = self.pins
        if self.link == "SharedSPILink":
            options = {"aux_sclk": pins["aux"]} | options
            return tlc59.SharedSPILink(self.open_bus(), lat=pins["lat"], **options)
        wiring = {name: pins[name] for name in ("sin", "sclk", "lat", "sout")}
        return getattr(tlc59, self.link)(**wiring | options)

    def driver(self, chips=1, link=None, **options):
        """A new driver. The first one also wires the chips up."""
        if not self.model:
            self.wire(chips)
        make = getattr(tlc59, self.part)
        if self.part not in CHAIN_PARTS:
            return make(self.open_bus(), **options)
        own = "blank" if self.part == "TLC59281" else "gsclk"
        options = {own: self.pins[own]} | options
        return make(link or self.make_link(), chips=self.chips, **options)

    def reboot(self):
        self.bench.reboot()
        self.bus = None

    @property
    def light(self):
        self.bench.settle()
        return self.model.outputs

    def assert_shows(self, levels):
        max_level = {"TLC59281": 1, "TLC59482": 65535}.get(self.part, 255)
        assert self.light == light_of(levels, max_level)

    def assert_dark(self):
        assert not any(self.light)

    @property
    def traffic(self):
        """Every pin write and bus transfer so far."""
        return self.bench._circuit.operations.total()

    @property
    def i2c(self):
        return self.bench._bus(self.pins["scl"], self.pins["sda"])


def lamps(rig, blank, **options):
    """A lit TLC59281 beside the rig's chain, and its model."""
    pins = dict(sin=3, sclk=2, lat=5)
    model = rig.bench.add("TLC59281", blank=blank, **pins)
    leds = tlc59.TLC59281(tlc59.SPILink(**pins), blank=blank, **options)
    leds.fill(1)
    return leds, model
