"""The RESET pin, which several chips can share."""

from ..driver import Driver
from ..ports import port_module

if False:  # for type checkers: a board has no typing module
    from typing import Any


def take_reset_pin(leds: "Any", name: object, keep: bool) -> None:
    """Give a new driver its RESET pin, if it has one. The chip's last driver is reset no more."""
    if name is None:
        port_module("gpio").drivers_with_reset.pop(_key_of(leds), None)
    else:
        leds._reset = ResetPin(leds, name)
        leds._reset.hold(keep)


class ResetPin:
    """One driver's hold on a RESET pin. Making one checks the pin, and does not touch it."""

    def __init__(self, leds: "Any", name: object) -> None:
        self.leds = leds
        self.pin = port_module("gpio").pin(name)
        self._all: dict[object, ResetPin] = port_module("gpio").drivers_with_reset  # by `_key_of`

    def hold(self, keep: bool) -> None:
        """Drive it high, and be one of those that `pulse()` looks through."""
        self._all[_key_of(self.leds)] = self
        if not (keep and self.pin.starts_low):  # Its low moment would reset the chip.
            self.pin.drive(1)

    def pulse(self) -> None:
        """Reset every chip on this pin, and then restore each."""
        drivers = [self.leds]
        for other in self._all.values():
            if other is not self and other.pin.key == self.pin.key:
                drivers.append(other.leds)

        def pulse_and_restore() -> None:
            for leds in drivers:
                leds._pending.stale = True
            try:
                self.pin.drive(0)
            finally:
                self.pin.drive(1)
            failure = None
            for leds in drivers:
                try:
                    Driver.restore(leds)
                except OSError as error:
                    failure = error
            if failure:
                raise failure

        self.leds._check_open()
        self.leds._turn.run_now(self.leds._pending, pulse_and_restore)

    def release(self) -> None:
        """Stop using the pin."""
        if self._all.get(_key_of(self.leds)) is self:
            del self._all[_key_of(self.leds)]
        self.pin.release()


def _key_of(leds: "Any") -> "tuple[int, int]":
    """Return what is equal for all the drivers that one chip has had."""
    device = leds._chip.device
    return id(device.bus), device.address
