"""For `keep=True`: working out the settings and the levels from what a chip's registers hold."""

from .driver import ALLCALL, FULL, LDR_GROUP, LDR_OFF, LDR_PWM, MODE1, MODE1_BITS, OSC, PWM0, Chip
from .raw import mode_in, take_mode, take_pwm

if False:  # for type checkers: a board has no typing module
    from .driver import I2CDriver


def take_over(leds: "I2CDriver") -> bool:
    """Read the chip, and want what it holds. Return False if it is as at power-up."""
    chip = leds._chip
    held = chip.held
    leds._run_now(lambda: _read_everything(chip))
    pwms = held[PWM0 : chip.grppwm]
    if held[MODE1] == OSC | ALLCALL and not any(pwms):
        return False

    calls_asked_for = chip.wanted[MODE1]
    chip.wanted[:] = held
    chip.wanted[MODE1] |= calls_asked_for
    chip.iref_was_read, chip.must_clear_errors = True, False

    modes = [mode_in(held[chip.ledout0 + channel // 4], channel) for channel in range(chip.count)]
    if chip.uses_dimmer() and LDR_PWM in modes and LDR_GROUP not in modes:
        chip.group_dimming = False  # It reaches no output, and to put them on it would dim them.
    leds._set_brightness(_brightness(chip, pwms, modes, leds._brightness))

    all_dark = held[MODE1] & OSC or not chip.brightness
    for channel, mode in enumerate(modes):
        take_pwm(chip, channel, pwms[channel])
        chip.modes[channel] = LDR_GROUP if chip.uses_dimmer() else LDR_PWM
        # An output that is off counts as forced only if it has no other reason to be dark.
        if mode != LDR_OFF or (pwms[channel] and not all_dark):
            take_mode(chip, channel, mode)
    return True


def _read_everything(chip: Chip) -> None:
    for register in range(chip.iref + 1 if chip.has_iref else chip.iref):
        chip.held[register] = chip.read(register)
    chip.held[MODE1] &= MODE1_BITS


def _brightness(chip: Chip, pwms: bytearray, modes: list[int], given: float) -> float:
    """Return the chip's brightness. The one that the user gave stands wherever it cannot say."""
    if not chip.uses_dimmer():
        highest_pwm = (255 * round(FULL * given) + FULL // 2) // FULL
        return 1.0 if max(pwms) > highest_pwm else given
    grppwm = chip.held[chip.grppwm]
    if grppwm > 1 or LDR_PWM in modes or LDR_GROUP in modes:
        return 1.0 if grppwm == 0xFF else grppwm / FULL
    # A GRPPWM of 1 with the outputs off is how a brightness of 0 is sent. But with no levels
    # either, it is how deinit() leaves a chip.
    return 0 if any(pwms) else given
