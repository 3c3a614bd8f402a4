"""I2C on CircuitPython and Blinka."""

import busio
from adafruit_bus_device.i2c_device import I2CDevice

from ...checks import check
from ..boards import mcu
from .gpio import BLINKA

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

    from ..contract import Buffer
    from .gpio import Pin

METHODS = "writeto try_lock unlock"

_opened: "dict[object, tuple[Any, int]]" = {}  # by its pins, each bus and its frequency


class _Wrapped:
    """A multiplexer's channel talks while it locks and unlocks, and keeps the lock on a NACK."""

    def __init__(self, i2c: "Any") -> None:
        self._i2c = i2c
        self.writeto = i2c.writeto

    def writeto_then_readfrom(self, *arguments: "Any", **ends: int) -> None:
        if not hasattr(self._i2c, "writeto_then_readfrom"):
            raise TypeError("reading needs a bus with writeto_then_readfrom()")
        self._i2c.writeto_then_readfrom(*arguments, **ends)

    def try_lock(self) -> bool:
        try:
            return self._i2c.try_lock()
        except BaseException:
            _unlock(self._i2c)
            raise

    def unlock(self) -> None:
        _unlock(self._i2c)


def _unlock(i2c: "Any") -> None:
    try:
        i2c.unlock()
    except BaseException:
        # Adafruit's channels lead to their multiplexer, and that to the bus above it.
        above = getattr(getattr(i2c, "tca", None) or getattr(i2c, "pca", None), "i2c", None)
        if above:
            _unlock(above)
        else:
            i2c.unlock()
        raise


class Device:
    def __init__(self, i2c: "Any", address: int) -> None:
        bus: Any = i2c if isinstance(i2c, busio.I2C) else _Wrapped(i2c)
        # The probe is an empty write, which some controllers cannot send.
        self._device = I2CDevice(bus, address, probe=False)

    def write(self, data: "Buffer") -> None:
        try:
            with self._device as device:
                device.write(data)
        except RuntimeError as error:  # a NACK, on some of Blinka's USB adapters
            raise OSError(5, str(error)) from None  # EIO

    def read(self, data: "Buffer", into: bytearray) -> None:
        """Write `data`, and then read."""
        try:
            with self._device as device:
                device.write_then_readinto(data, into)
        except RuntimeError as error:
            raise OSError(5, str(error)) from None


def open_bus(scl: "Pin", sda: "Pin", frequency: int) -> "Any":
    if mcu()[:3] == "ESP":
        check("frequency", frequency, 8000, 1_000_000)  # below that, the firmware divides by zero
    key = scl.key, sda.key
    try:
        _opened[key] = _make(scl.hand_over(), sda.hand_over(), frequency), frequency
    except (
        ValueError
    ):  # The pins are in use. If that is by a bus of ours, and no faster, it serves.
        if key not in _opened or _opened[key][1] > frequency:
            raise
    return _opened[key][0]


def _make(scl: "Any", sda: "Any", frequency: int) -> "Any":
    if BLINKA and frequency == 400_000 and busio.detector.board.any_embedded_linux:
        frequency = 100_000  # the kernel sets the rate, and Blinka warns of any but its own default
    try:
        return busio.I2C(scl, sda, frequency=frequency)
    except RuntimeError as error:  # no pull-ups, which usually means no chip
        raise OSError(19, str(error)) from None  # ENODEV
    except ValueError as error:
        try:
            import bitbangio

            return bitbangio.I2C(scl, sda, frequency=frequency)
        except (ImportError, NotImplementedError):  # a small build, or Blinka
            raise error from None
