"""For an I2C bus that is no `busio.I2C`, and for a build that has no adafruit_bus_device."""

from ..stand_ins import check_methods

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any


class I2CDevice:
    """As much of Adafruit's class of this name as a driver uses. The caller has the lock."""

    def __init__(self, i2c: "Any", address: int, probe: bool) -> None:
        self._i2c = i2c
        self._address = address

    def write(self, data: "Any") -> None:
        """Send `data` in one transaction."""
        self._i2c.writeto(self._address, data)

    def write_then_readinto(self, data: "Any", into: bytearray) -> None:
        """Send `data`, and then fill `into`."""
        self._i2c.writeto_then_readfrom(self._address, data, into)


class OtherBus:
    """A bus that is no `busio.I2C`, such as a multiplexer's channel.

    A channel talks to its multiplexer as it locks and unlocks. If that fails, Adafruit's driver
    keeps the lock of the bus above, so this frees it.

    A stand-in may rely on both `start` and `end`, as Adafruit's `I2CDevice` passes them. The one
    that is built into CircuitPython leaves `end` out.
    """

    def __init__(self, i2c: "Any") -> None:
        rule = "i2c must be an I2C bus, such as open_i2c() returns"
        check_methods(i2c, "writeto try_lock unlock", rule)
        self._i2c = i2c

    def writeto(self, address: int, data: "Any", start: int = 0, end: int = 0) -> None:
        """Send all of `data`. The keywords are named because `**` would take heap."""
        self._i2c.writeto(address, data, start=0, end=len(data))

    def writeto_then_readfrom(self, address: int, data: "Any", into: bytearray, **_: int) -> None:
        """Send all of `data`, and then fill all of `into`."""
        if not hasattr(self._i2c, "writeto_then_readfrom"):
            raise TypeError("reading needs a bus with writeto_then_readfrom()")
        self._i2c.writeto_then_readfrom(
            address, data, into, out_start=0, out_end=len(data), in_start=0, in_end=len(into)
        )

    def try_lock(self) -> bool:
        """Try to take the lock. If that raises, no lock is held."""
        try:
            return self._i2c.try_lock()
        except BaseException:
            _force_unlock(self._i2c)
            raise

    def unlock(self) -> None:
        """Give the lock up, even if that raises."""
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
