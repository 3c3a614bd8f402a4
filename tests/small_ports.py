"""SPI buses as MicroPython's smaller ports have them, which the simulator has no board for."""

# What each port's SPI.init() takes besides pins, from its machine_spi.c.
INIT_ARGUMENTS = {
    "stm32": {"baudrate", "polarity", "phase", "firstbit", "bits"},
    "samd": {"baudrate", "polarity", "phase", "firstbit"},
    "esp8266": {"baudrate", "polarity", "phase"},
}


class PortSPI:
    """A simulated `machine.SPI`, behind one port's `init()`.

    `settings` holds the last value of each argument, and `refusals` counts the calls that raised.
    """

    def __init__(self, spi, port):
        self._spi, self._port = spi, port
        self.settings, self.refusals = {}, 0

    def __getattr__(self, name):
        return getattr(self._spi, name)

    def init(self, **settings):
        if settings.keys() - INIT_ARGUMENTS[self._port]:
            self.refusals += 1
            raise TypeError("extra keyword arguments given")
        self.settings |= settings
        self._spi.init(**settings)
