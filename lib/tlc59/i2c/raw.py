"""From registers back to levels and modes: for `write_register()`, and for `keep=True`.

Both functions take the driver's brightness, and return what it has become.
"""

from .registers import (
    ALLCALL,
    DMBLNK,
    EFCLR,
    FREE,
    LDR_GROUP,
    LDR_OFF,
    LDR_PWM,
    MODE1,
    MODE1_BITS,
    MODE2,
    OCH,
    OSC,
    PWM0,
    Registers,
)

_WATCHDOG_BITS = 0x07  # in the TLC59208F's MODE2


def follow(chip: Registers, register: int, value: int, brightness: float, watchdog: bool) -> float:
    """Make `value` what the register should hold, but for its read-only bits."""
    if register == MODE1:
        value &= MODE1_BITS
    elif register == MODE2:
        value &= DMBLNK | OCH | EFCLR * chip.sinks | _WATCHDOG_BITS * watchdog
        if chip.wanted[MODE2] & DMBLNK > value & DMBLNK:
            chip.stop_blink()
        elif value & DMBLNK and chip.grouped() and chip.dim:
            brightness = 1.0  # GRPPWM has become the duty, and dims no more
    elif register < chip.grppwm:
        _follow_pwm(chip, register - PWM0, value)
    elif register == chip.grppwm and chip.grouped():
        brightness = value / 256
    elif chip.ledout <= register < chip.subadr:
        for i in range(4):
            _follow_ldr(chip, 4 * (register - chip.ledout) + i, value >> 2 * i & 3)
    elif chip.subadr <= register < chip.iref:
        # The TLC59108 and TLC59108F keep their call addresses within 0x40 to 0x4F.
        value = value & 0x1E | 0x80 if chip.address >> 4 == 4 else value & 0xFE
    elif register == chip.iref:
        chip.iref_was_read = False
    chip.wanted[register] = value
    if register != MODE1:
        chip.raw = register, value
    return brightness


def take_over(chip: Registers, brightness: float) -> float:
    """Read the chip, and carry on from what it holds."""
    held = bytearray(map(chip.read, range(chip.iref + chip.sinks)))
    held[MODE1] &= MODE1_BITS
    pwms = held[PWM0 : chip.grppwm]
    if held[MODE1] == OSC | ALLCALL and not any(pwms):  # as at power-up
        chip.start()
        return brightness
    all_call = chip.wanted[MODE1] & ~held[MODE1]
    for register, value in enumerate(held):
        chip.wanted[register] = chip.sent[register] = value

    ldrs = [held[chip.ledout + (i >> 2)] >> 2 * (i & 3) & 3 for i in range(chip.channels)]
    if LDR_PWM in ldrs and LDR_GROUP not in ldrs and chip.grouped():
        chip.group_dimming = False  # the dimmer reaches no output, and moving them would dim them
    if chip.grouped():
        # Brightness 0 is sent as a GRPPWM of 1, with the outputs off.
        grppwm = held[chip.grppwm]
        if grppwm > 1 or max(ldrs) >= LDR_PWM:
            brightness = 1.0 if grppwm == 255 else grppwm / 256
        elif any(pwms):  # with none, it was deinitialised
            brightness = 0
    elif max(pwms) > 255 * chip.dim + 128 >> 8:  # brighter than the brightness given allows
        brightness = 1.0
    chip.dim = round(256 * brightness)
    chip.scale = 256 if chip.grouped() else chip.dim
    for channel, ldr in enumerate(ldrs):
        _follow_pwm(chip, channel, pwms[channel])
        chip.modes[channel] = LDR_GROUP if chip.grouped() else LDR_PWM
        # An output is not held off if it has another reason to be dark.
        if ldr != LDR_OFF or (pwms[channel] and chip.dim and not held[MODE1] & OSC):
            _follow_ldr(chip, channel, ldr)
    chip.stale, chip.clear_flags, chip.iref_was_read = False, False, True
    chip.wanted[MODE1] |= all_call
    chip.restore() if all_call else chip.adjust()
    return brightness


def _follow_pwm(chip: Registers, channel: int, value: int) -> None:
    """The level is the one that scaled dimming would turn into this value."""
    scale = chip.scale or 256
    chip.levels[channel] = chip.shown[channel] = min((256 * value + scale // 2) // scale, 255)


def _follow_ldr(chip: Registers, channel: int, ldr: int) -> None:
    chip.forced[channel] = ldr if ldr < LDR_PWM else FREE
    if ldr >= LDR_PWM:
        chip.modes[channel] = ldr
