"""One output of a driver, as an object of its own."""

from .checks import check

if False:  # for type checkers: a board has no typing module
    from typing import Protocol

    class Outputs(Protocol):
        """What a channel needs of its driver."""

        max_level: int

        def __getitem__(self, index: int) -> int: ...
        def __setitem__(self, index: int, level: int) -> None: ...


class Channel:
    """One output, which a driver's `channel()` returns.

    It has the duty of a `pwmio.PWMOut` or a `machine.PWM`, and it switches like a pin. Each change
    is a store to the driver. So it waits for `show()` if `auto_write` is off, raises `OSError` if
    the transfer fails, and raises `ValueError` once the driver has been deinitialised.
    """

    def __init__(self, leds: "Outputs", index: int) -> None:
        self._leds = leds
        self._index = index

    def __repr__(self) -> str:
        return f"{self._leds!r}.channel({self._index})"

    def __dir__(self) -> list[str]:
        from .repl import attribute_names

        return attribute_names(self)

    @property
    def duty_cycle(self) -> int:
        """The level, from 0 to 65535 on every chip. It is rounded to the chip's depth.

        Raises:
            TypeError: It is set to something that is not an integer.
            ValueError: It is set out of range.
        """
        level, max_level = self._leds[self._index], self._leds.max_level
        if max_level == 0xFFFF:  # Scaling would need a long integer, which takes heap.
            return level
        return level * 0xFFFF // max_level

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        level, max_level = check("duty cycle", duty, 0, 0xFFFF), self._leds.max_level
        if max_level != 0xFFFF:
            level = (level * max_level + 0x7FFF) // 0xFFFF
        self._leds[self._index] = level

    def duty_u16(self, duty: int | None = None) -> int | None:
        """Read or set `duty_cycle`, in the manner of `machine.PWM`.

        Args:
            duty: From 0 to 65535. Leave it out to read the duty.

        Raises:
            TypeError: `duty` is not an integer.
            ValueError: `duty` is out of range.
        """
        if duty is None:
            return self.duty_cycle
        self.duty_cycle = duty
        return None

    @property
    def value(self) -> bool:
        """Whether the output is lit at all. Setting it switches the output fully on or off."""
        return bool(self._leds[self._index])

    @value.setter
    def value(self, lit: bool) -> None:
        self._leds[self._index] = self._leds.max_level if lit else 0

    def on(self) -> None:
        """Switch the output fully on."""
        self.value = True

    def off(self) -> None:
        """Switch the output off."""
        self.value = False

    def toggle(self) -> None:
        """Switch the output off if it is lit at all, and otherwise fully on."""
        self.value = not self.value

    def deinit(self) -> None:
        """Switch the output off. The driver goes on running."""
        try:
            self.off()
        except ValueError:  # The driver was deinitialised first, so the output is off already.
            pass
