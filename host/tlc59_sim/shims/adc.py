"""`machine.ADC` and `analogio`. What they read comes from `Bench.analog`."""

from collections.abc import Sequence
from types import ModuleType
from typing import Any

from ..circuit import SECOND, Circuit
from .arguments import BuiltIn, checked
from .board import board
from .claims import BoardPin, Claimant, claim

CONVERSION = 2000  # nanoseconds
RP2_FIRST = 26  # the GPIO of channel 0
RP2_AT_27_CELSIUS = 0.706 / 3.3  # its temperature sensor, as a share of the full scale
_ESP32_GPIOS = {
    "esp32": (0, 2, 4, *range(12, 16), 25, 26, 27, *range(32, 40)),
    "esp32s3": range(1, 21),
    "esp32c3": range(5),
}


def gpios(board_name: str) -> Sequence[int]:
    """The pins that have an ADC."""
    return _ESP32_GPIOS.get(board_name, range(RP2_FIRST, RP2_FIRST + 4))


def _read_u16(circuit: Circuit, gpio: int | None) -> int:
    """Twelve bits, spread over 16 as the firmware does it. None is the temperature sensor."""
    circuit.spend(CONVERSION)
    if gpio is None:
        share = RP2_AT_27_CELSIUS
    elif gpio in circuit.analog:
        share = circuit.analog[gpio](circuit.now / SECOND)
    else:
        share = 0
        circuit.unfed.add(gpio)
    reading = round(4095 * min(max(share, 0), 1))
    return reading << 4 | reading >> 8


def _check(pin: Any) -> int:
    gpio: int = pin._pad.gpio if hasattr(pin, "_pad") else pin
    if not isinstance(gpio, int) or gpio not in gpios(board().name):
        raise ValueError("Pin doesn't have ADC capabilities")
    return gpio


class RP2ADC(BuiltIn):
    CORE_TEMP = 4

    def __init__(self, source: Any, /) -> None:
        if isinstance(source, int) and source in range(self.CORE_TEMP):
            source += RP2_FIRST
        self._gpio = None if source == self.CORE_TEMP else _check(source)
        self._circuit = board().circuit

    def read_u16(self) -> int:
        return _read_u16(self._circuit, self._gpio)


class ESP32ADC(BuiltIn):
    """The signal is a share of the full scale, so the attenuation changes nothing."""

    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    WIDTH_9BIT, WIDTH_10BIT, WIDTH_11BIT, WIDTH_12BIT = range(9, 13)

    def __init__(self, pin: Any, /, *, atten: int = ATTN_11DB) -> None:
        self._gpio, self._bits = _check(pin), 12
        self._circuit = board().circuit
        self.atten(atten)

    @checked
    def atten(self, attenuation: int, /) -> None:
        if attenuation not in range(4):
            raise ValueError("invalid attenuation")

    @checked
    def width(self, bits: int, /) -> None:
        if bits not in range(9, 13):
            raise ValueError("invalid bit-width")
        self._bits = bits

    def read(self) -> int:
        return self.read_u16() >> 16 - self._bits

    def read_u16(self) -> int:
        return _read_u16(self._circuit, self._gpio)


class AnalogIn(Claimant):
    reference_voltage = 3.3

    @checked
    def __init__(self, pin: BoardPin, /) -> None:
        if pin.id not in gpios(board().name):
            raise ValueError("Invalid pin")
        self._pads = claim(pin)

    @property
    def value(self) -> int:
        pad = self._live_pad()
        return _read_u16(pad.circuit, pad.gpio)


analogio = ModuleType("analogio")
vars(analogio).update(AnalogIn=AnalogIn)
