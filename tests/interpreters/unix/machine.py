"""Signatures here are spelt out, because *args would allocate."""

import remote


def freq():
    return 125_000_000


def disable_irq():
    return 0


def enable_irq(state):
    pass


class Registers:
    def __getitem__(self, address):
        return remote.call(None, "machine.mem32", (address,), {})


mem32 = Registers()


class Pin(remote.Remote):
    KIND = "machine.Pin"
    IN, OUT, ALT, ALT_SPI, ALT_PWM = 0, 1, 3, 1, 4

    def init(self, mode, value=None, alt=None):
        remote.muted or self.call("init", mode, value=value, alt=alt)

    def value(self, level=None):
        return remote.muted or self.call("value", level)

    __call__ = value


class PWM(remote.Remote):
    KIND = "machine.PWM"

    def freq(self, frequency=None):
        return self.call("freq", frequency)

    def duty_u16(self, duty=None):
        return remote.muted or self.call("duty_u16", duty)

    def deinit(self):
        self.call("deinit")


class SPI(remote.Remote):
    KIND = "machine.SPI"
    MSB = 0

    def init(self, baudrate=None, polarity=None, phase=None, firstbit=None, bits=None):
        if not remote.muted:
            mode = dict(polarity=polarity, phase=phase, firstbit=firstbit, bits=bits)
            self.call("init", baudrate=baudrate, **mode)

    def write(self, data):
        remote.muted or self.call("write", data)

    def write_readinto(self, data, into):
        into[:] = bytes(self.call("_transfer", data))

    def deinit(self):
        remote.muted or self.call("deinit")


class SoftSPI(SPI):
    KIND = "machine.SoftSPI"

    def init(self, baudrate=None, polarity=None, phase=None, firstbit=None):
        SPI.init(self, baudrate, polarity, phase, firstbit)


class I2C(remote.Remote):
    KIND = "machine.I2C"

    def writeto(self, address, data):
        return len(data) if remote.muted else self.call("writeto", address, data)

    def readfrom_into(self, address, into):
        if not remote.muted:
            into[:] = bytes(self.call("readfrom", address, len(into)))


class SoftI2C(I2C):
    KIND = "machine.SoftI2C"
