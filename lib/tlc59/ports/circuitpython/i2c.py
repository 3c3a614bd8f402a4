"""I2C on CircuitPython and Blinka: opening a bus."""

import busio
from micropython import const

from ...checks import check
from .. import is_espressif
from .gpio import BLINKA

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

    from .gpio import Pin

_ENODEV = const(19)

_DEFAULT_FREQUENCY = const(400_000)  # open_i2c's
_BLINKAS_DEFAULT_FREQUENCY = const(100_000)
_SLOWEST_ON_ESP32 = const(8000)  # Below this, the firmware divides by zero.

_opened: "dict[object, tuple[Any, int]]" = {}  # by its pins' keys, each bus and its frequency


def open_bus(scl: "Pin", sda: "Pin", frequency: int) -> "Any":
    """A new bus on these pins, or the one that we opened on them before if it is no faster."""
    if is_espressif():
        check("frequency", frequency, _SLOWEST_ON_ESP32, 1_000_000)
    key = scl.key, sda.key
    try:
        bus = _make_bus(scl, sda, frequency)
    except ValueError:  # The pins are in use.
        if key in _opened:
            bus, its_frequency = _opened[key]
            if its_frequency <= frequency:
                return bus
        raise
    _opened[key] = bus, frequency
    return bus


def _make_bus(scl: "Pin", sda: "Pin", frequency: int) -> "Any":
    """A bus in hardware if the pins have one free, or else in software."""
    on_linux = BLINKA and busio.detector.board.any_embedded_linux
    if on_linux and frequency == _DEFAULT_FREQUENCY:
        # The kernel sets the rate, and Blinka warns if it is asked for any but its own default.
        frequency = _BLINKAS_DEFAULT_FREQUENCY
    pins = scl.hand_over(), sda.hand_over()
    try:
        try:
            return busio.I2C(*pins, frequency=frequency)
        except RuntimeError:  # A wire is low.
            if on_linux or not _clear_if_held(scl, sda):
                raise
            return busio.I2C(*pins, frequency=frequency)
    except RuntimeError as error:  # There are no pull-ups, which usually means that no chip is.
        raise OSError(_ENODEV, str(error)) from None
    except ValueError as error:
        try:
            import bitbangio

            if not on_linux:  # There, to use a pin as GPIO would take it from the kernel's bus.
                _clear_if_held(scl, sda)
            return bitbangio.I2C(*pins, frequency=frequency)
        except (ImportError, NotImplementedError):  # Small builds and Blinka have none.
            raise error from None


def _clear_if_held(scl: "Pin", sda: "Pin") -> bool:
    """Free SDA if a chip is holding it, and return whether one was.

    Raises:
        ValueError: The program is using one of the pins. Neither wire has been touched.
    """
    from ..i2c_clear import clear_bus, is_held

    try:
        scl.listen()
        sda.listen()
        held = is_held(scl, sda)
        if held:
            clear_bus(scl, sda, type(scl).listen)
        return held
    finally:
        scl.release()
        sda.release()
