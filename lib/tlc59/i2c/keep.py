"""For `keep=True`: working out the settings and the levels from what a chip's registers hold."""

from .compose import level_of
from .registers import (
    LDR_GROUP,
    LDR_OFF,
    LDR_PWM,
    MODE1,
    MODE1_AT_RESET,
    PWM0,
    RegisterMap,
    ldr_in,
)
from .settings import FULL, Settings


def is_fresh(held: bytearray, registers: RegisterMap) -> bool:
    """Whether a chip looks as it does at power-up, so that it has nothing to keep."""
    return held[MODE1] == MODE1_AT_RESET and not any(held[PWM0 : registers.grppwm])


def adopt(
    held: bytearray, registers: RegisterMap, settings: Settings, brightness: float
) -> "tuple[bytes, float]":
    """Make `settings` describe a chip that holds `held`, and return its levels and brightness.

    `brightness` is the one that the user gave. It stands wherever the chip cannot say.
    """
    calls_asked_for = settings.calls
    for register in registers.writable:
        if register not in registers.ledouts:
            settings.set_register(register, held[register])
    settings.set_register(MODE1, held[MODE1] | calls_asked_for)
    settings.note_iref_was_read()

    pwms = held[PWM0 : registers.grppwm]
    ldrs = [
        ldr_in(held[registers.ledouts[channel // 4]], channel)
        for channel in range(registers.channels)
    ]
    if settings.uses_dimmer() and LDR_PWM in ldrs and LDR_GROUP not in ldrs:
        settings.give_up_dimmer()  # It reaches no output, and to put them on it would dim them.
    if settings.uses_dimmer():
        brightness = _brightness_of_dimmer(held[registers.grppwm], pwms, ldrs, brightness)
    elif max(pwms) > (255 * settings.brightness + FULL // 2) // FULL:
        brightness = 1.0  # No level could be this bright at the brightness that was given.
    settings.set_brightness(brightness)

    _adopt_ldrs(settings, pwms, ldrs)
    scale = FULL if settings.uses_dimmer() else settings.brightness
    return bytes(level_of(pwm, scale) for pwm in pwms), brightness


def _brightness_of_dimmer(grppwm: int, pwms: bytearray, ldrs: "list[int]", given: float) -> float:
    if grppwm > 1 or LDR_PWM in ldrs or LDR_GROUP in ldrs:
        return 1.0 if grppwm == 0xFF else grppwm / FULL
    # A GRPPWM of 1 with the outputs off is how a brightness of 0 is sent. But with no levels
    # either, it is how deinit() leaves a chip.
    return 0 if any(pwms) else given


def _adopt_ldrs(settings: Settings, pwms: bytearray, ldrs: "list[int]") -> None:
    """An output that is off counts as forced only if it has no other reason to be dark."""
    usual_ldr = LDR_GROUP if settings.uses_dimmer() else LDR_PWM
    all_dark = settings.asleep or not settings.brightness
    for channel, ldr in enumerate(ldrs):
        settings.set_ldr(channel, usual_ldr)
        if ldr != LDR_OFF or (pwms[channel] and not all_dark):
            settings.set_ldr(channel, ldr)
