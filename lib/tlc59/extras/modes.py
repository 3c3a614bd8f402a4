"""Forced outputs and resets on the I2C parts."""

from .. import ports
from ..checks import check_index

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

    from ..i2c import I2CDriver


def force(chip: "I2CDriver", channel: int, state: "bool | None") -> None:
    channel = check_index(channel, len(chip))
    if state not in (True, False, None):
        raise ValueError(f"state must be True, False or None, not {state!r}")
    stale = chip._unsettle()
    if state is None:
        chip._forced.pop(channel, None)
    else:
        chip._forced[channel] = int(state)  # LDR 1 is fully on, and 0 is off
    chip._apply(stale)


class ResetPin:
    def __init__(self, pin: "Any") -> None:
        self._pin = ports.pin(pin)
        try:
            self.drive(1)
        except BaseException:
            self.release()
            raise

    def drive(self, level: int) -> None:
        self._pin.drive(level)

    def release(self) -> None:
        self._pin.release()


def reset(chip: "I2CDriver") -> None:
    if not chip._reset:
        raise ValueError("reset() needs the RESET pin: wire it and pass reset=, or use reset_bus()")
    chip._unsettle()
    try:
        chip._reset.drive(0)
    finally:
        chip._reset.drive(1)
    chip.restore()


def reset_bus(part: "type[I2CDriver]", i2c: "Any") -> None:
    from ..errors import no_answer, not_a_bus

    if not hasattr(i2c, "writeto"):
        raise not_a_bus(i2c)
    try:
        ports.device(i2c, part._SWRST).write(b"\xa5\x5a")
    except OSError as cause:
        raise no_answer("any " + part.__name__, part._SWRST, cause) from None
