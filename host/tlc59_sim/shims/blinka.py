"""An RP2040 under the real Blinka, whose `busio`, `digitalio` and `pwmio` run on top.

Blinka does not track who has a pin or a lock. A board does, so that is added here.
"""

import errno
import os
import sys
from functools import cache, partial
from importlib import import_module
from typing import Any
from unittest.mock import patch

from ..buses import NotAcknowledged, SPIFormat
from ..wire import Wire
from . import fronts, pwm
from .arguments import BuiltIn, Readable, Writable, checked
from .board import LED, Pad, board
from .claims import BoardPin, Claimant, claim, unclaim
from .keys import Keys
from .machine import check_rp2_i2c, rp2_spi_rate, rp2_spi_role

MODULES = ("board", "busio", "bitbangio", "digitalio", "microcontroller", "pwmio")
AGNOSTIC = "adafruit_blinka.microcontroller.generic_agnostic_board."
# The default buses are as the project's wiring.py has them.
ALIASES = {"SCL": 7, "SDA": 6, "SCK": 2, "SCLK": 2, "MOSI": 3, "MISO": 4, "LED": LED}


class Pin(BuiltIn):
    """Both a pin's name, as in `board.GP2`, and the copy that a `DigitalInOut` makes and uses."""

    IN, OUT, OPEN_DRAIN, LOW, HIGH, PULL_NONE, PULL_UP, PULL_DOWN = 0, 1, 2, 0, 1, 0, 1, 2

    def __init__(self, gpio: int) -> None:
        self._gpio = gpio
        self._pads: list[Pad] = []

    @property
    def id(self) -> int:
        return self._gpio

    def __repr__(self) -> str:
        return f"board.GP{self.id}"

    def init(self, mode: int = IN, pull: int | None = None) -> None:
        self._pads = self._pads or claim(self)
        pad = self._pads[0]
        pad.circuit.check_not_ended()
        if mode == self.IN:
            pad.release({self.PULL_UP: 1, self.PULL_DOWN: 0}.get(pull or 0))
        elif pad.owner is not pad:
            pad.latch = 0
            pad.output(mode == self.OPEN_DRAIN)
        elif pad.open_drain != (mode == self.OPEN_DRAIN):
            pad.output(mode == self.OPEN_DRAIN)

    def value(self, level: int | None = None) -> int | None:
        if level is None:
            self._pads[0].circuit.spend(1000)
            return self._pads[0].wire.level
        self._pads[0].circuit.step()
        self._pads[0].write(level)
        return None

    def deinit(self) -> None:
        unclaim(self._pads)


class PWMOut(Claimant):
    @checked
    def __init__(
        self,
        pin: BoardPin,
        *,
        frequency: int = 500,
        duty_cycle: int = 0,
        variable_frequency: bool = False,
    ) -> None:
        self._pads, self._variable = claim(pin), variable_frequency
        self._output = pwm.Output(self._pads[0])
        try:
            shared = self._output.slice
            alike = shared.requested == frequency and not (variable_frequency or shared.variable)
            if len(self._output.twins) > 1 or (len(shared.outputs) > 1 and not alike):
                raise RuntimeError("the pin's PWM slice is in use")
            shared.variable = variable_frequency
            self._output.frequency = frequency
            self.duty_cycle = duty_cycle
            self._output.connect()
        except BaseException:
            self.deinit()
            raise

    @property
    def frequency(self) -> int:
        self._live_pad()
        return self._output.frequency

    @frequency.setter
    @checked
    def frequency(self, frequency: int) -> None:
        self._live_pad()
        if not self._variable:
            raise AttributeError("the frequency is fixed, unless variable_frequency=True")
        self._output.frequency = frequency

    @property
    def duty_cycle(self) -> int:
        self._live_pad()
        return self._output.duty

    @duty_cycle.setter
    @checked
    def duty_cycle(self, duty: int) -> None:
        self._live_pad()
        if not 0 <= duty <= 0xFFFF:
            raise ValueError("duty_cycle must be 0-65535")
        self._output.duty = duty

    def deinit(self) -> None:
        for pad in self._pads:
            del self._output.slice.outputs[pad]
        super().deinit()


class Backend:
    """What Blinka's `busio` calls. `attach` adds what Blinka does not pass on."""

    _pads: list[Pad]
    _front: Any
    _key: object = None  # the peripheral that it takes, if it is not bit-banged

    def _take(self, front: Any, kind: str, *pins: Pin) -> None:
        if self._key in board().objects:
            raise ValueError(f"{kind} peripheral in use")
        self._front, self._pads = front, claim(*pins)
        self._circuit = board().circuit
        if self._key:
            board().objects[self._key] = self

    def _check_lock(self) -> None:
        self._circuit.check_not_ended()
        if not self._front._locked:
            raise RuntimeError("Function requires lock")

    def detach(self) -> None:
        if board().objects.get(self._key) is self:
            del board().objects[self._key]
        unclaim(self._pads)


class I2CBackend(Backend):
    def __init__(self, frequency: int) -> None:
        self._frequency = frequency

    def attach(self, front: Any, scl: Pin, sda: Pin) -> None:
        if self._frequency > 1_000_000:
            raise ValueError("frequency must be <= 1000000")
        check_rp2_i2c(scl.id >> 1 & 1, scl.id, sda.id)
        self._key = I2CBackend, scl.id >> 1 & 1
        self.connect(front, scl, sda)
        if not (self._bus.devices and self._bus.is_free):
            self.detach()
            raise RuntimeError("No pull up found on SDA or SCL; check your wiring")

    def connect(self, front: Any, scl: Pin, sda: Pin) -> None:
        self._take(front, "I2C", scl, sda)
        self._bus = board().i2c(scl.id, sda.id)
        self._bus.frequency = self._frequency

    def scan(self) -> list[int]:
        return list(filter(self.probe, range(0x08, 0x78)))

    @checked
    def probe(self, address: int) -> bool:
        self._check_lock()
        return self._bus.probe(address)

    @checked
    def writeto(self, address: int, data: Readable, stop: bool) -> None:
        self._transfer(address, data, None)

    @checked
    def readfrom_into(self, address: int, into: Writable, stop: bool) -> None:
        into[:] = self._transfer(address, None, len(into))

    @checked
    def writeto_then_readfrom(
        self, address: int, data: Readable, into: Writable, **ends: Any
    ) -> None:
        into = into[ends["in_start"] : ends["in_end"]]
        into[:] = self._transfer(address, data[ends["out_start"] : ends["out_end"]], len(into))

    def _transfer(self, address: int, data: bytes | None, count: int | None) -> bytes:
        self._check_lock()
        try:
            return self._bus.transfer(address, data, count, True)
        except NotAcknowledged as nack:
            code = errno.ENODEV if nack.sent is None else errno.EIO
            raise OSError(code, os.strerror(code)) from None


class SPIBackend(Backend):
    MSB = 0

    def __init__(self, spi_id: int | None) -> None:
        self._key = None if spi_id is None else (SPIBackend, spi_id)
        self._format = SPIFormat(rp2_spi_rate(250_000))
        self._settings = 250_000, 0, 0
        self._source = board().peripheral_frequency

    def attach(self, front: Any, *pins: Pin | None) -> None:
        self._take(front, "SPI", *filter(None, pins))
        _, self._mosi, self._miso = pins
        for pad in self._pads:
            pad.owner = self
        self._wires = [board().pads[pin.id].wire if pin else Wire() for pin in pins]
        for wire in self._wires[:2]:
            board().circuit.advance(200)
            wire.drive(0)

    @property
    def frequency(self) -> int:
        return int(self._format.baudrate)

    def init(self, baudrate: int, polarity: int, phase: int, bits: int, firstbit: int) -> None:
        if bits != 8:
            raise ValueError("bits must be 8")
        if not {polarity, phase} <= {0, 1}:
            raise ValueError("polarity and phase must be 0-1")
        self._circuit.step()
        if self._key and (baudrate, polarity, phase) == self._settings:
            return  # as the firmware does, even if the clock has changed
        self._settings = baudrate, polarity, phase
        rate = rp2_spi_rate(baudrate) if self._key else min(baudrate, 500_000)
        self._format = SPIFormat(rate, polarity, phase, reads_late=not self._key)
        self._wires[0].drive(polarity)

    def on_clock_change(self) -> None:
        self._format.baudrate *= board().peripheral_frequency / self._source
        self._source = board().peripheral_frequency

    def write(self, data: bytes, start: int, end: int | None) -> None:
        self._transfer(data[start:end], mosi=self._mosi)

    def readinto(self, into: Any, start: int, end: int | None, write_value: int) -> None:
        into[start:end] = self._transfer([write_value] * len(into[start:end]), miso=self._miso)

    def write_readinto(self, data: bytes, into: Any, *ends: Any) -> None:
        data, into = data[ends[0] : ends[1]], into[ends[2] : ends[3]]
        if len(data) != len(into):
            raise ValueError("buffer slices must be of equal length")
        into[:] = self._transfer(data, mosi=self._mosi, miso=self._miso)

    def _transfer(self, data: Any, **needed: Pin | None) -> bytes:
        self._check_lock()
        for name, pin in needed.items():
            if not pin:
                raise ValueError(f"No {name} pin")
        sck, mosi, miso = self._wires
        return board().transfer(self._format, sck, mosi, miso, bytes(data))


def _software_buses(busio: Any, bitbangio: Any) -> None:
    """A board's `bitbangio` takes any pins. Blinka's works only on top of MicroPython."""

    class I2C(busio.I2C):  # type: ignore[misc]
        def init(self, scl: Pin, sda: Pin, frequency: int) -> None:
            backend = I2CBackend(frequency)
            backend.connect(self, scl, sda)
            self._i2c = backend

    class SPI(busio.SPI):  # type: ignore[misc]
        def _open(self, *pins: Pin | None) -> None:
            self._spi = SPIBackend(None)
            self._spi.attach(self, *pins)

    bitbangio.I2C, bitbangio.SPI = I2C, SPI


def _default_buses(busio: Any, pins: dict[str, Pin]) -> dict[str, Any]:
    """`board`'s functions, each of which gives the same bus until that is deinitialised.

    As on a Feather, the STEMMA connector is on the one I2C bus.
    """

    def shared(make: Any, *names: str) -> Any:
        bus = board().objects.get(make)
        if not (getattr(bus, "_i2c", None) or getattr(bus, "_spi", None)):
            bus = board().objects[make] = make(*(pins[name] for name in names))
        return bus

    i2c = partial(shared, busio.I2C, "SCL", "SDA")
    return {"I2C": i2c, "STEMMA_I2C": i2c, "SPI": partial(shared, busio.SPI, "SCK", "MOSI", "MISO")}


def _spi_ports(pins: list[Pin]) -> list[tuple[Any, ...]]:
    def able(spi_id: int, role: str) -> list[Pin]:
        return [pin for pin in pins if rp2_spi_role(pin.id) == (spi_id, role)]

    return [
        (spi_id, sck, mosi, miso)
        for spi_id in (0, 1)
        for sck in able(spi_id, "sck")
        for mosi in able(spi_id, "mosi")
        for miso in able(spi_id, "miso")
    ]


@cache
def modules() -> dict[str, Any]:
    """Import Blinka on to this board, once, and keep its modules out of `sys.modules`."""
    if "adafruit_blinka.agnostic" in sys.modules:
        raise RuntimeError("Blinka was imported before the Bench: import board inside the `with`")
    with patch.dict(os.environ, BLINKA_OS_AGNOSTIC="1"):
        pins = [Pin(gpio) for gpio in range(30)]
        names = {name: pins[gpio] for name, gpio in ALIASES.items()}
        names |= {f"{prefix}{pin.id}": pin for pin in pins for prefix in ("GP", "GPIO", "D")}
        replacements: dict[str, dict[str, Any]] = {
            "pin": {"Pin": Pin, "spiPorts": _spi_ports(pins), **names},
            "i2c": {"I2C": I2CBackend},
            "spi": {"SPI": SPIBackend},
            "PWMOut": {"PWMOut": PWMOut},
        }
        for name, contents in replacements.items():
            vars(import_module(AGNOSTIC + name)).update(contents)
        found: dict[str, Any] = {name: import_module(name) for name in (*MODULES, "keypad")}
    vars(found["board"]).update(names)
    fronts.strict_pins(found["digitalio"])
    fronts.strict_buses(found["busio"])
    _software_buses(found["busio"], found["bitbangio"])
    vars(found["board"]).update(_default_buses(found["busio"], names))
    found["keypad"].Keys = Keys
    for name in found:
        del sys.modules[name]
    return found
