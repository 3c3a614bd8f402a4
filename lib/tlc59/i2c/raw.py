"""What a byte given to `write_register()` means, beyond what `Settings.set_register` takes."""

from .registers import (
    DMBLNK,
    EFCLR,
    MODE1,
    MODE1_BITS,
    MODE2,
    OCH,
    WATCHDOG_BITS,
    RegisterMap,
    has_narrow_calls,
)
from .settings import FULL, Settings


def as_held(
    register: int, value: int, registers: RegisterMap, address: int, has_watchdog: bool
) -> int:
    """Return the byte that a register holds after `value` is written, given its read-only bits."""
    if register == MODE1:
        return value & MODE1_BITS
    if register == MODE2:
        writable = DMBLNK | OCH
        if registers.has_iref:
            writable |= EFCLR
        if has_watchdog:
            writable |= WATCHDOG_BITS
        return value & writable
    if register in registers.call_addresses:
        return value & 0x1E | 0x80 if has_narrow_calls(address) else value & 0xFE
    return value


def brightness_after(
    register: int, value: int, registers: RegisterMap, settings: Settings, brightness: float
) -> float:
    """Return what a write makes of `brightness`. Call this before `settings` take the write."""
    if settings.uses_dimmer():
        if register == registers.grppwm:
            return value / FULL
        if register == MODE2 and value & DMBLNK and settings.brightness:
            return 1.0  # GRPPWM becomes the duty, and dims no more.
    return brightness
