"""Just enough `busio` for Adafruit's drivers to run on MicroPython, at the least cost to them."""

import machine


class Bus:
    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    deinit = unlock


class SPI(Bus):
    frequency = 10_000_000

    def __init__(self, clock: machine.Pin, mosi: machine.Pin) -> None:
        self.bus = machine.SPI(1, self.frequency, sck=clock, mosi=mosi)
        self._write = self.bus.write

    def configure(self, baudrate: int, polarity: int = 0, phase: int = 0) -> None:
        pass

    def write(self, data: bytes, start: int = 0, end: int = 0) -> None:
        self._write(data)


class I2C(Bus):
    def __init__(self, scl: machine.Pin, sda: machine.Pin, frequency: int) -> None:
        self.bus = machine.I2C(1, scl=scl, sda=sda, freq=frequency)

    def writeto(self, address: int, data: bytes, start: int = 0, end: int = 0) -> None:
        if data:  # the emulator cannot send the empty write that probes for a device
            self.bus.writeto(address, data)
