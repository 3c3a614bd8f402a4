"""The bus clear of the I2C specification (NXP UM10204, section 3.1.16).

A board that restarts in the middle of a transfer can leave a chip holding SDA low. The chip is
waiting for the rest of its byte's clocks, and nothing else on the bus can be reached meanwhile.
"""

from micropython import const

from .pause import sleep_us

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

_EIO = const(5)
_CLOCKS = const(9)  # a byte and its acknowledge
_HALF_PERIOD_US = const(500)  # of the slowest bus that `open_i2c()` makes
_LOOKS = const(200)
_US_BETWEEN_LOOKS = const(10)


def is_held(scl: "Any", sda: "Any") -> bool:
    """Whether SDA stays low while SCL stays high, for longer than it could in any transfer."""
    for _ in range(_LOOKS):
        if sda.read() or not scl.read():
            return False
        sleep_us(_US_BETWEEN_LOOKS)
    return True


def clear_bus(scl: "Any", sda: "Any", let_go: "Callable[[Any], None]") -> None:
    """Clock SCL until SDA is free. `let_go` makes a pin an input, as both are at the end.

    Raises:
        OSError: SDA stays low.
    """

    def put(pin: "Any", level: int) -> None:
        if level:
            let_go(pin)
        else:
            pin.drive(0)
        sleep_us(_HALF_PERIOD_US)

    def clock(bit: int) -> None:
        put(scl, 0)
        put(sda, bit)
        put(scl, 1)

    try:
        for _ in range(_CLOCKS):
            clock(1)
            if sda.read():  # One more clock could make the chip take hold of it again.
                put(sda, 0)  # This is a START, which ends any chip's transfer.
                # A STOP may not follow at once. So first comes address 0x7F, which no chip has.
                for _ in range(_CLOCKS):
                    clock(1)
                clock(0)
                put(sda, 1)  # This is the STOP.
                return
    finally:
        for pin in scl, sda:
            let_go(pin)
            pin.release()
    raise OSError(
        _EIO,
        "SDA stays low after nine clocks: check its pull-up and for a short to ground, "
        "or cycle the power of the chips on the bus",
    )
