"""I2C on CircuitPython and Blinka: talking to one address, and opening a bus."""

import busio
from micropython import const

from ...checks import check
from ..boards import is_espressif
from .gpio import BLINKA
from .locks import take_lock

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

    from ..contract import Buffer
    from .gpio import Pin

METHODS = "writeto try_lock unlock"  # what a stand-in for a bus must have

_EIO = const(5)
_ENODEV = const(19)

_DEFAULT_FREQUENCY = const(400_000)  # open_i2c's
_BLINKAS_DEFAULT_FREQUENCY = const(100_000)
_SLOWEST_ON_ESP32 = const(8000)  # Below this, the firmware divides by zero.

_opened: "dict[object, tuple[Any, int]]" = {}  # by its pins' keys, each bus and its frequency


class Device:
    """One address on a `busio.I2C` or a stand-in. Any NACK is an OSError, and leaves no lock held.

    This does the work of Adafruit's `I2CDevice`, which would wait for the bus's lock for ever.
    """

    def __init__(self, i2c: "Any", address: int) -> None:
        self._bus: Any = i2c if isinstance(i2c, busio.I2C) else _StandIn(i2c)
        self._try_lock = self._bus.try_lock
        self._address = address

    def write(self, data: "Buffer") -> None:
        """Send `data` in one transaction."""
        bus = self._bus
        try:
            take_lock(bus, self._try_lock, "I2C")
            try:
                bus.writeto(self._address, data)
            finally:
                bus.unlock()
        except RuntimeError as error:  # That is a NACK, on some of Blinka's USB adapters.
            raise OSError(_EIO, str(error)) from None

    def read(self, data: "Buffer", into: bytearray) -> None:
        """Write `data`, and then fill `into`."""
        bus = self._bus
        try:
            take_lock(bus, self._try_lock, "I2C")
            try:
                bus.writeto_then_readfrom(self._address, data, into)
            finally:
                bus.unlock()
        except RuntimeError as error:
            raise OSError(_EIO, str(error)) from None


class _StandIn:
    """A bus that is no `busio.I2C`, such as a multiplexer's channel.

    A channel talks to its multiplexer as it locks and unlocks. If that fails, Adafruit's driver
    keeps the lock of the bus above, so this frees it.

    A stand-in may rely on the `start` and `end` keywords, as Adafruit's `I2CDevice` passes them.
    """

    def __init__(self, i2c: "Any") -> None:
        self._i2c = i2c

    def writeto(self, address: int, data: "Buffer") -> None:
        self._i2c.writeto(address, data, start=0, end=len(data))

    def writeto_then_readfrom(self, address: int, data: "Buffer", into: bytearray) -> None:
        if not hasattr(self._i2c, "writeto_then_readfrom"):
            raise TypeError("reading needs a bus with writeto_then_readfrom()")
        self._i2c.writeto_then_readfrom(
            address, data, into, out_start=0, out_end=len(data), in_start=0, in_end=len(into)
        )

    def try_lock(self) -> bool:
        try:
            return self._i2c.try_lock()
        except BaseException:
            _force_unlock(self._i2c)
            raise

    def unlock(self) -> None:
        _force_unlock(self._i2c)


def _force_unlock(i2c: "Any") -> None:
    """Unlock a bus. If that raises, unlock the bus above it before passing the error on."""
    try:
        i2c.unlock()
    except BaseException:
        multiplexer = getattr(i2c, "tca", None) or getattr(i2c, "pca", None)
        above = getattr(multiplexer, "i2c", None)
        if above:
            _force_unlock(above)
        else:
            i2c.unlock()
        raise


def open_bus(scl: "Pin", sda: "Pin", frequency: int) -> "Any":
    """A new bus on these pins, or the one that we opened on them before if it is no faster."""
    if is_espressif():
        check("frequency", frequency, _SLOWEST_ON_ESP32, 1_000_000)
    key = scl.key, sda.key
    try:
        bus = _make_bus(scl.hand_over(), sda.hand_over(), frequency)
    except ValueError:  # The pins are in use.
        if key in _opened:
            bus, its_frequency = _opened[key]
            if its_frequency <= frequency:
                return bus
        raise
    _opened[key] = bus, frequency
    return bus


def _make_bus(scl: "Any", sda: "Any", frequency: int) -> "Any":
    """A bus in hardware if the pins have one free, or else in software."""
    if BLINKA and frequency == _DEFAULT_FREQUENCY and busio.detector.board.any_embedded_linux:
        # The kernel sets the rate, and Blinka warns if it is asked for any but its own default.
        frequency = _BLINKAS_DEFAULT_FREQUENCY
    try:
        return busio.I2C(scl, sda, frequency=frequency)
    except RuntimeError as error:  # There are no pull-ups, which usually means that no chip is.
        raise OSError(_ENODEV, str(error)) from None
    except ValueError as error:
        try:
            import bitbangio

            return bitbangio.I2C(scl, sda, frequency=frequency)
        except (ImportError, NotImplementedError):  # Small builds and Blinka have none.
            raise error from None
