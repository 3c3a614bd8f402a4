"""I2C on MicroPython."""

import machine

from .gpio import RP2, serving

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

    from ..contract import Buffer
    from .gpio import Pin

_len = len  # a global is found ten times as fast
METHODS = "writeto"

_opened: "dict[int, tuple[int, ...]]" = {}  # the pins of each hardware bus that we have opened


class Device:
    def __init__(self, i2c: "Any", address: int) -> None:
        self._i2c = i2c
        self._address = address

    def write(self, data: "Buffer") -> None:
        # A NACK after the address does not raise: it cuts the count short. A wrapper may give none.
        count = self._i2c.writeto(self._address, data)
        if count is not None and count < _len(data):
            raise OSError(5)  # EIO

    def read(self, data: "Buffer", into: bytearray) -> None:
        """Write `data`, and then read."""
        if not hasattr(self._i2c, "readfrom_into"):
            raise TypeError("reading needs a bus with readfrom_into()")
        self.write(data)
        self._i2c.readfrom_into(self._address, into)


if RP2:

    def _wiring() -> "list[tuple[int, ...] | None]":
        """The SCL and SDA that each hardware bus is on, if any."""
        wiring: list[tuple[int, ...] | None] = [None, None]
        active = serving("I2C")
        for gpio in active:
            # Asked for nothing, a bus that is set up stays as it is. Its text names its pins.
            text = str(machine.I2C(gpio >> 1 & 1))
            pins = tuple(int(text.split(name)[1].split(",")[0]) for name in ("scl=", "sda="))
            if pins[0] in active and pins[1] in active:
                wiring[gpio >> 1 & 1] = pins
        return wiring

else:

    def _wiring() -> "list[tuple[int, ...] | None]":
        from ..boards import family, i2c_inputs

        base, routed, signals = i2c_inputs()
        # An ESP32-C has one bus. Its I2C(1), where there is one, belongs to the low-power core.
        wiring = [_opened.get(n) for n in range(1 if family()[:6] == "ESP32C" else 2)]
        for number, signal in enumerate(signals):
            inputs = [machine.mem32[base + 4 * (signal + n)] for n in (0, 1)]
            if inputs[0] & routed:
                wiring[number] = tuple(value & (routed >> 1) - 1 for value in inputs)
        return wiring


def open_bus(scl: "Pin", sda: "Pin", frequency: int) -> "Any":
    """I2C(n) is one object for the whole program, so take only one that is on no other pins."""
    options = {"scl": scl.hand_over(), "sda": sda.hand_over(), "freq": frequency}
    ours, wiring = (scl.gpio, sda.gpio), _wiring()
    soft = "OPEN_DRAIN" in str(scl.io)  # a SoftI2C has the pins, and hardware would take them
    for number in range(0 if soft else len(wiring)):
        if wiring[number] == ours:
            if RP2 and frequency == 400_000:
                return machine.I2C(number)  # at the rate that its other devices were given
        elif wiring[number] or ours in wiring:
            continue
        try:
            bus = machine.I2C(number, **options)
        except ValueError:
            continue
        _opened[number] = ours
        return bus
    return machine.SoftI2C(**options)
