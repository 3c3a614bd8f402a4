"""One output of a driver, as an object of its own."""

from .checks import check

if False:  # for type checkers: a board has no typing module
    from typing import Protocol

    class Outputs(Protocol):
        max_level: int

        def __getitem__(self, index: int) -> int: ...
        def __setitem__(self, index: int, level: int) -> None: ...


class Channel:
    """Has the duty of a `pwmio.PWMOut` or a `machine.PWM`, and switches like a pin.

    Like any store, a change waits for `show()` if the driver's `auto_write` is off.
    """

    def __init__(self, leds: "Outputs", index: int) -> None:
        self._leds = leds
        self._index = index

    def __repr__(self) -> str:
        return f"{self._leds!r}.channel({self._index})"

    @property
    def duty_cycle(self) -> int:
        """The level, from 0 to 65535 on every chip. It is rounded to the chip's depth."""
        level, top = self._leds[self._index], self._leds.max_level
        return level if top == 0xFFFF else level * 0xFFFF // top  # or it would need a long integer

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        duty, top = check("duty cycle", duty, 0, 0xFFFF), self._leds.max_level
        self._leds[self._index] = duty if top == 0xFFFF else (duty * top + 0x7FFF) // 0xFFFF

    def duty_u16(self, duty: "int | None" = None) -> "int | None":
        """MicroPython's way to read or set `duty_cycle`."""
        if duty is None:
            return self.duty_cycle
        self.duty_cycle = duty
        return None

    @property
    def value(self) -> bool:
        """Whether the output is lit at all. Setting it turns the output fully on or off."""
        return bool(self._leds[self._index])

    @value.setter
    def value(self, lit: bool) -> None:
        self._leds[self._index] = self._leds.max_level if lit else 0

    def on(self) -> None:
        self.value = True

    def off(self) -> None:
        self.value = False

    def toggle(self) -> None:
        self.value = not self.value

    def deinit(self) -> None:
        """Turn this output off. The driver goes on running."""
        try:
            self.off()
        except ValueError:  # the driver was deinitialised first, so it is off already
            pass
