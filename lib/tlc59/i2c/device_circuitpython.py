"""One address on an I2C bus of CircuitPython's or Blinka's, through Adafruit's `I2CDevice`."""

from micropython import const

from ..checks import RUNTIME

try:
    from adafruit_bus_device.i2c_device import I2CDevice
except ImportError:  # The smallest builds leave it out, and it may not have been installed.
    from ..ports.circuitpython.i2c_stand_ins import I2CDevice

if RUNTIME == "circuitpython":
    from microcontroller import delay_us as sleep_us
else:
    from ..ports.pause import sleep_us

if False:  # for type checkers: CircuitPython has no typing module
    from typing import Any

_EIO = const(5)
_EBUSY = const(16)


class Device:
    """One address on a `busio.I2C` or a stand-in. `name` is for errors."""

    def __init__(self, i2c: "Any", address: int, name: str) -> None:
        import busio

        self.bus = i2c
        self.address = address
        self.name = name
        self.sleep_us = sleep_us
        if not isinstance(i2c, busio.I2C):
            from ..ports.circuitpython.i2c_stand_ins import OtherBus

            i2c = OtherBus(i2c)
        self._i2c = i2c
        self._try_lock = i2c.try_lock  # Binding a method takes heap, so it is done once.
        # A probe is an empty write, which a call address does not answer.
        self._device = I2CDevice(i2c, address, probe=False)

    def write(self, data: "Any", into: "bytearray | None" = None) -> None:
        """Send `data` in one transaction, and then fill `into` if it is given.

        This takes the lock itself, because `with I2CDevice` would wait for it for ever.
        """
        try_lock, locked = self._try_lock, False
        try:
            locked = try_lock()  # After a call of a method, Ctrl-C could lose the result.
            if not locked:
                from ..ports.circuitpython.locks import take_lock

                take_lock(self._i2c, try_lock, "I2C")
                locked = True
            try:
                if into is None:
                    self._device.write(data)
                else:
                    self._device.write_then_readinto(data, into)
            finally:
                locked = False
                self._i2c.unlock()
        except (OSError, RuntimeError) as error:  # Some USB adapters raise the second for a NACK.
            errno = getattr(error, "errno", None) or _EIO
            if errno == _EBUSY:  # This is no chip's fault.
                from ..ports.circuitpython.locks import busy_error

                raise busy_error(error, self.address) from None
            raise OSError(
                errno,
                "no answer at 0x%x from %s: check the power, the address pins, that RESET is high, "
                "and that SDA and SCL are pulled up and not swapped" % (self.address, self.name),
            ) from None
        finally:
            if locked:  # Ctrl-C struck before the transfer had begun.
                self._i2c.unlock()

    read = write
