"""Opening an I2C bus, for a program that has none of its own."""

from ..checks import check
from ..ports import check_distinct, port_module

if False:  # for type checkers: a board has no typing module
    from typing import Any


def open_i2c(*, scl: "Any", sda: "Any", frequency: int = 400_000) -> "Any":
    """Open an I2C bus: in hardware if that is free for these pins, or else in software.

    If your program has a bus on these pins already, give that to the driver instead.

    If a restart has left a chip holding SDA low, this clocks SCL until the chip lets go.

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
        OSError: SDA stays low, or CircuitPython found no pull-up resistors on the pins.
    """
    pin = port_module("gpio").pin
    scl, sda = pin(scl), pin(sda)
    check_distinct((scl, sda))
    scl.check_native()
    sda.check_native()
    return port_module("i2c").open_bus(scl, sda, check("frequency", frequency, 1000, 1_000_000))
