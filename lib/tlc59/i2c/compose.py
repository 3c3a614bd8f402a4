"""From settings and levels to register bytes.

An "image" is a bytearray with a byte for each register. These functions change nothing but the
image that they are given, and take no heap.
"""

from .registers import DMBLNK, LDR_OFF, LDR_ON, MODE1, MODE2, OCH, OSC, PWM0, RegisterMap
from .settings import FULL, NOT_FORCED, Settings


def compose_settings(image: bytearray, registers: RegisterMap, settings: Settings) -> None:
    """Fill in every register but the PWMs."""
    image[MODE1] = mode1_of(settings)
    image[MODE2] = _mode2_of(settings)
    image[registers.grppwm] = settings.dimmer_byte() if settings.uses_dimmer() else settings.grppwm
    image[registers.grpfreq] = settings.grpfreq
    compose_ledouts(image, registers, settings)
    register = registers.call_addresses.start
    for address in settings.call_addresses:
        image[register] = address
        register += 1
    image[registers.iref] = settings.iref


def compose_ledouts(image: bytearray, registers: RegisterMap, settings: Settings) -> None:
    """Fill in the LEDOUT registers."""
    # Outputs are off in sleep, so that waking cannot light them before the rest has been sent.
    asleep, testing = settings.asleep, settings.testing
    first = registers.ledouts.start
    for channel in range(registers.channels):
        if testing:
            ldr = LDR_ON
        elif asleep:
            ldr = LDR_OFF
        elif settings.forced[channel] != NOT_FORCED:
            ldr = settings.forced[channel]
        elif settings.brightness:
            ldr = settings.ldrs[channel]
        else:
            ldr = LDR_OFF  # The dimmer cannot be trusted to give darkness.
        # A register has four channels. They are shifted in from the top, so the first ends lowest.
        register = first + channel // 4
        image[register] = image[register] >> 2 | ldr << 6


def compose_pwms(image: bytearray, levels: bytearray, scale: int) -> None:
    """Fill in the PWM registers: the levels, times `scale` 256ths, rounded."""
    register = PWM0
    for level in levels:
        light = level * scale
        pwm = (light + FULL // 2) // FULL
        image[register] = 1 if light and not pwm else pwm  # Dimming leaves a lit LED lit.
        register += 1


def level_of(pwm: int, scale: int) -> int:
    """Return the level that `compose_pwms` would turn into `pwm`, as nearly as there is one."""
    scale = scale or FULL
    return min((FULL * pwm + scale // 2) // scale, 255)


def mode1_of(settings: Settings) -> int:
    """Return the byte for MODE1."""
    if settings.asleep and not settings.testing:
        return settings.calls | OSC
    return settings.calls


def _mode2_of(settings: Settings) -> int:
    mode2 = settings.other_mode2_bits
    if settings.blinking:
        mode2 |= DMBLNK
    if settings.change_on_ack:
        mode2 |= OCH
    return mode2
