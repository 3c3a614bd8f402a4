"""The only modules that know a runtime: micropython/, and circuitpython/ with Blinka.

Each has the same files, which give what the Protocols in contract.pyi state.
"""

import sys

from ..checks import check

if False:  # for type checkers: a board has no typing module
    from collections.abc import Sequence
    from typing import Any

    from .contract import GPIO, PWM, Device, Pin


def load(part: str) -> "Any":
    """This runtime's module for `part`."""
    # On a laptop, the simulator's `machine` is there when it plays a MicroPython board.
    mp = sys.implementation.name == "micropython" or "machine" in sys.modules
    runtime = "micropython" if mp else "circuitpython"
    return __import__("tlc59.ports.%s.%s" % (runtime, part), None, None, (part,))


def gpio() -> "GPIO":
    return load("gpio")


def pin(name: object) -> "Pin":
    """The pin for a GPIO number, a pin object or a Pin: checked, but not yet touched."""
    return gpio().pin(name)


def pwm(pin: "Pin", frequency: int, duty: int, limit: int) -> "PWM":
    """Take `pin` over from GPIO, at the nearest rate to `frequency` that is within `limit`."""
    return load("pwm").PWM(pin, frequency, duty, limit)


def device(i2c: object, address: int) -> "Device":
    port = load("i2c")
    require(i2c, port.METHODS, "i2c must be an I2C bus, such as open_i2c() returns")
    return port.Device(i2c, address)


def open_i2c(*, scl: "Any", sda: "Any", frequency: int = 400_000) -> "Any":
    """The runtime's own I2C bus on these pins: hardware if they have it free, or else software."""
    scl, sda = pin(scl), pin(sda)
    check_distinct((scl, sda))
    return load("i2c").open_bus(scl, sda, check("frequency", frequency, 1000, 1_000_000))


def halfwords(buffer: bytearray) -> "memoryview":
    """A view of `buffer` as 16-bit items, each stored in one step that no handler can split."""
    if sys.implementation.name != "micropython":
        return memoryview(buffer).cast("H")
    import uctypes

    layout = {"items": (uctypes.ARRAY, uctypes.UINT16 | len(buffer) >> 1)}
    return uctypes.struct(uctypes.addressof(buffer), layout, uctypes.NATIVE).items


def require(thing: object, methods: str, rule: str) -> None:
    """Refuse a stand-in for a pin or a bus that lacks one of `methods`."""
    for method in methods.split():
        if not hasattr(thing, method):
            raise TypeError("%s, not %r: it has no %s()" % (rule, thing, method))


def check_distinct(pins: "Sequence[Pin | None]") -> None:
    keys = []
    for pin in pins:
        if pin:
            if pin.key in keys:
                raise ValueError("pin %s is given for two signals" % (pin.name,))
            keys.append(pin.key)
