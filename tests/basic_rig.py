"""A rig for the one-file drivers, so that one test can serve them and the package's."""

import sys
from functools import partial
from importlib import import_module
from itertools import pairwise

import pytest

from rig import BOARDS, CHAIN_PARTS, I2C_PARTS, Rig, combinations

FILES = {
    "TLC59108": "tlc591xx",
    "TLC59116": "tlc591xx",
    "TLC59281": "tlc59281",
    "TLC59482": "tlc59482",
}
PARTS = I2C_PARTS + CHAIN_PARTS
DIMMABLE = [*I2C_PARTS, "TLC59482"]
# These stand where a test has a link: a basic driver on a hardware bus, and on a bit-banged one.
# A TLC59482 has no bus unless it is given one, so for it the first means three GPIOs.
BASIC, BASIC_SOFT, BASIC_SPI = "basic", "basic-soft", "basic-spi"


def basic_combinations(parts=PARTS, boards=BOARDS):
    return [
        (board, part, link)
        for board in boards
        for part in parts
        for link in [BASIC, BASIC_SOFT, *([BASIC_SPI] if part == "TLC59482" else [])]
        if part in FILES
    ]


def basic(parts=PARTS, boards=BOARDS, links=(BASIC, BASIC_SOFT, BASIC_SPI)):
    """Run a test that takes `rig` on the basic drivers."""
    rows = [row for row in basic_combinations(parts, boards) if row[2] in links]
    return pytest.mark.parametrize(("tlc59_board", "part", "link"), rows)


def on_spi(boards=BOARDS, links=(BASIC_SPI, BASIC_SOFT)):
    """Run it on the basic TLC59482, on an SPI bus."""
    rows = [(board, "TLC59482", link) for board in boards for link in links]
    return pytest.mark.parametrize(("tlc59_board", "part", "link"), rows)


def both(parts=PARTS, boards=BOARDS, basic_parts=None):
    """Run it on the package's drivers, and on the basic ones, of which there may be fewer."""
    rows = combinations(parts, boards) + basic_combinations(basic_parts or parts, boards)
    return pytest.mark.parametrize(("tlc59_board", "part", "link"), rows)


def rises_of(rig, *names):
    """A list that gains the time at which each of these wires is driven high, in nanoseconds.

    An ESP32 lets SCK float while its bus changes rate, and that is not counted.
    """
    circuit, rises = rig.bench._circuit, []

    def note(wire, _):
        if wire.driven and wire.level:
            rises.append(circuit.now)

    for name in names:
        wire = circuit.wires[rig.pins[name]]
        wire.listeners.append(partial(note, wire))
    return rises


def fastest_clock(rises):
    """The rate of the closest two edges, in Hz."""
    return round(1e9 / min(later - earlier for earlier, later in pairwise(sorted(set(rises)))))


def make_rig(bench, part, link):
    return (BasicRig if link in (BASIC, BASIC_SOFT, BASIC_SPI) else Rig)(bench, part, link)


class BasicRig(Rig):
    """It makes the runtime's own buses, pins and PWM, as a user's program does."""

    gsclk_frequency = 5_000_000

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self._made = {}

    @property
    def driver_class(self):
        return getattr(import_module("tlc59.basic." + FILES[self.part]), self.part)

    @property
    def has_aux_sclk(self):
        return self.part == "TLC59482" and self.link != BASIC

    def wire(self, chips=1, **changes):
        aux_sclk = {"aux_sclk": self.pins["aux"]} if self.has_aux_sclk else {}
        return super().wire(chips, **aux_sclk | changes)

    def _board_pin(self, name):
        return getattr(sys.modules["board"], f"GP{self.pins[name]}")

    def pin(self, name):
        if name in self._made:
            pass
        elif self.bench.board == "circuitpython":
            self._made[name] = sys.modules["digitalio"].DigitalInOut(self._board_pin(name))
        else:
            self._made[name] = sys.modules["machine"].Pin(self.pins[name])
        return self._made[name]

    def open_bus(self):
        if not self.bus:
            on_circuitpython = self.bench.board == "circuitpython"
            self.bus = self._busio_bus() if on_circuitpython else self._machine_bus()
        return self.bus

    def _busio_bus(self):
        module = sys.modules["bitbangio" if self.link == BASIC_SOFT else "busio"]
        if self.part in I2C_PARTS:
            return module.I2C(self._board_pin("scl"), self._board_pin("sda"))
        return module.SPI(self._board_pin("sclk"), self._board_pin("sin"))

    def _machine_bus(self):
        machine, soft = sys.modules["machine"], self.link == BASIC_SOFT
        if self.part in I2C_PARTS:
            pins = dict(scl=self.pin("scl"), sda=self.pin("sda"))
            return machine.SoftI2C(**pins) if soft else machine.I2C(1, **pins)
        pins = dict(sck=self.pin("sclk"), mosi=self.pin("sin"), miso=self.pin("sout"))
        return machine.SoftSPI(**pins) if soft else machine.SPI(1, **pins)

    def start_gsclk(self):
        rate = self.gsclk_frequency
        if "pwm" in self._made:
            pass
        elif self.bench.board == "circuitpython":
            make = sys.modules["pwmio"].PWMOut
            self._made["pwm"] = make(self._board_pin("gsclk"), frequency=rate, duty_cycle=32768)
        else:
            make = sys.modules["machine"].PWM
            self._made["pwm"] = make(self.pin("gsclk"), freq=rate, duty_u16=32768)

    def driver(self, chips=1, gsclk=True, **options):
        """A new driver. The first one also wires the chips up."""
        if not self.model:
            self.wire(chips)
        if self.part in I2C_PARTS:
            return self.driver_class(self.open_bus(), **options)
        if self.part == "TLC59281":
            pins = {name: self.pin(name) for name in ("lat", "blank")}
            return self.driver_class(self.open_bus(), chips=self.chips, **pins | options)
        if gsclk:
            self.start_gsclk()
        if self.has_aux_sclk:
            wires = dict(spi=self.open_bus(), lat=self.pin("lat"), aux_sclk=self.pin("aux"))
        else:
            wires = {name: self.pin(name) for name in ("sin", "sclk", "lat")}
        return self.driver_class(chips=self.chips, **wires | options)

    def reboot(self):
        super().reboot()
        self._made.clear()
