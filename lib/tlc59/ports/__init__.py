"""The only modules that know a runtime: micropython/, and circuitpython/ with Blinka.

Each has the same files, which give what the Protocols in contract.pyi state.
"""

import sys

from ..checks import check, check_methods

if False:  # for type checkers: a board has no typing module
    from collections.abc import Sequence
    from typing import Any

    from .contract import GPIO, PWM, Device, Pin


def load(part: str) -> "Any":
    """Import and return this runtime's module for `part`, such as "spi"."""
    # On a laptop, the simulator's `machine` is there when it plays a MicroPython board.
    if sys.implementation.name == "micropython" or "machine" in sys.modules:
        runtime = "micropython"
    else:
        runtime = "circuitpython"
    module = "tlc59.ports.%s.%s" % (runtime, part)
    return __import__(module, None, None, (part,))


def gpio() -> "GPIO":
    """This runtime's module for pins, interrupts and short waits."""
    return load("gpio")


def pin(name: object) -> "Pin":
    """Check that a pin can be an output, without touching it.

    Args:
        name: A GPIO number, the runtime's own pin object, a stand-in for one, or a Pin of ours.

    Raises:
        ValueError: The board has no such pin, or it serves the flash, or it is only an input.
        TypeError: `name` is nothing like a pin.
    """
    return gpio().pin(name)


def input_pin(name: object) -> "Pin":
    """As `pin`, but for a pin that will only be read."""
    return gpio().input_pin(name)


def pwm(pin: "Pin", frequency: int, duty: int, limit: int) -> "PWM":
    """Take a pin over from GPIO, and start a PWM on it.

    Args:
        pin: One that passes `check_native()`.
        frequency: The rate that is wanted, in Hz. The hardware makes the nearest that it can.
        duty: The share of each period that the pin is high, from 0 to 65535.
        limit: The rate in Hz that the real one must not exceed.

    Raises:
        ValueError: The pin has no PWM, or could have one only by changing another pin's.
        RuntimeError: MicroPython has run out of an ESP32's PWM channels or timers.
    """
    return load("pwm").PWM(pin, frequency, duty, limit)


def device(i2c: object, address: int) -> "Device":
    """One 7-bit address on an I2C bus. It raises TypeError if `i2c` is nothing like a bus."""
    port = load("i2c")
    check_methods(i2c, port.METHODS, "i2c must be an I2C bus, such as open_i2c() returns")
    return port.Device(i2c, address)


def open_i2c(*, scl: "Any", sda: "Any", frequency: int = 400_000) -> "Any":
    """Open an I2C bus: in hardware if that is free for these pins, or else in software.

    If your program has a bus on these pins already, give that to the driver instead.

    Args:
        scl: The clock pin: a GPIO number, a `machine.Pin` or a `board` pin.
        sda: The data pin, likewise.
        frequency: The clock's rate in Hz, from 1,000 to 1,000,000. CircuitPython on an ESP32
            needs at least 8,000. Under Linux, the kernel sets the rate.

    Returns:
        The runtime's own bus, which other drivers can use too: a `machine.I2C` or `SoftI2C`, or a
        `busio.I2C` or `bitbangio.I2C`.

    Raises:
        ValueError: A pin cannot be used or is given twice, or the frequency is out of range.
        TypeError: `scl` or `sda` is not a pin.
        OSError: CircuitPython found no pull-up resistors on the pins.
    """
    scl, sda = pin(scl), pin(sda)
    check_distinct((scl, sda))
    scl.check_native()
    sda.check_native()
    return load("i2c").open_bus(scl, sda, check("frequency", frequency, 1000, 1_000_000))


def check_distinct(pins: "Sequence[Pin | None]") -> None:
    """Raise ValueError if a pin is there twice, however it was named. None is passed over."""
    keys = []
    for each in pins:
        if each:
            if each.key in keys:
                raise ValueError("pin %s is given for two signals" % (each.name,))
            keys.append(each.key)
