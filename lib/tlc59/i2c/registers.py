"""What the bytes of a chip's registers mean to its driver: for raw access, and for `keep=True`."""

from micropython import const

from ..checks import check
from .chip import (
    ALLCALL,
    DMBLNK,
    EFCLR,
    FULL,
    LDR_GROUP,
    LDR_OFF,
    LDR_PWM,
    MODE1,
    MODE1_BITS,
    MODE2,
    OCH,
    OSC,
    PWM0,
    Chip,
)

if False:  # for type checkers: a board has no typing module
    from typing import SupportsIndex

    from ..driver import Driver

_WATCHDOG_BITS = const(0x07)  # in the TLC59208F's MODE2


def read_register(leds: "Driver", chip: Chip, register: "SupportsIndex") -> int:
    """Do `I2CPart.read_register`."""
    last = chip.iref + chip.count // 8 if chip.has_iref else chip.iref - 1
    number = check("register", register, 0, last)
    leds._check_open()
    return leds._turn.run_now(leds._pending, lambda: chip.read(number))


def write_register(
    leds: "Driver",
    chip: Chip,
    has_watchdog: bool,
    register: "SupportsIndex",
    value: "SupportsIndex",
) -> None:
    """Do `I2CPart.write_register`."""
    pending = leds._pending
    number = check("register", register, 0, chip.iref if chip.has_iref else chip.iref - 1)
    byte = _as_held(chip, has_watchdog, number, check("value", value, 0, 255))
    was_held = chip.held[number] == byte

    def send_byte_itself() -> None:
        """The settings may have left the register alone, or have given it another byte."""
        if not chip.held[MODE1] & OSC and (was_held or chip.held[number] != byte):
            chip.send_one(number, byte)

    leds._begin_setting()
    _take(leds, chip, number, byte)
    try:
        if number == MODE1:  # This may wake the chip, or put it to sleep.
            pending.restore = True
        else:
            pending.command = send_byte_itself
        pending.settings = True  # This is `_request_settings()`, but one call less deep.
        leds._turn.serve(pending)
    except BaseException:
        pending.command = None  # By the next transfer, the program may want another byte there.
        raise


def _take_pwm(chip: Chip, channel: int, pwm: int) -> None:
    """Take the level that would be sent as `pwm`, as nearly as there is one."""
    scale = FULL if chip.uses_dimmer() else chip.brightness or FULL
    chip.levels[channel] = chip.shown[channel] = min((FULL * pwm + scale // 2) // scale, 255)


def _take_mode(chip: Chip, channel: int, mode: int) -> None:
    """Take an output's two bits of LEDOUT as they are. LDR_ON and LDR_OFF force it."""
    if mode < LDR_PWM:
        chip.forced[channel] = mode
    else:
        chip.modes[channel], chip.forced[channel] = mode, None


def _mode_in(ledout: int, channel: int) -> int:
    """Return a channel's two bits of the LEDOUT byte that covers it."""
    return ledout >> 2 * (channel % 4) & 3


def _take(leds: "Driver", chip: Chip, register: int, value: int) -> None:
    """Make the driver want what one register's byte stands for."""
    if PWM0 <= register < chip.grppwm:
        _take_pwm(chip, register - PWM0, value)
    elif chip.ledout0 <= register < chip.subadr1:
        first = 4 * (register - chip.ledout0)
        for channel in range(first, first + 4):
            _take_mode(chip, channel, _mode_in(value, channel))
    elif register == chip.grppwm and chip.uses_dimmer():
        leds._set_brightness(value / FULL)
    elif register == MODE2 and value & DMBLNK and chip.uses_dimmer():
        chip.wanted[chip.grppwm] = min(chip.brightness, 0xFF) or 1  # It is the duty from now on.
        leds._set_brightness(1.0 if chip.brightness else 0)
    elif register == MODE2 and chip.wanted[MODE2] & ~value & DMBLNK:
        from .blink import make_steady

        make_steady(chip, bytearray(chip.count))
    elif register == chip.iref:
        chip.iref_was_read = False
    chip.wanted[register] = value


def _as_held(chip: Chip, has_watchdog: bool, register: int, value: int) -> int:
    """Return the byte that a register holds after `value` is written, given its read-only bits."""
    if register == MODE1:
        return value & MODE1_BITS
    if register == MODE2:
        writable = DMBLNK | OCH
        if chip.has_iref:
            writable |= EFCLR
        if has_watchdog:
            writable |= _WATCHDOG_BITS
        return value & writable
    if chip.subadr1 <= register < chip.iref:
        # The top three bits are read-only on a TLC59108 or TLC59108F, and no other part is there.
        return value & 0x1E | 0x80 if 0x40 <= chip.device.address <= 0x4F else value & 0xFE
    return value


def take_over(leds: "Driver", chip: Chip) -> bool:
    """Read the chip, and want the light that it gives. Return False if it is as at power-up.

    Other code may have left registers that would keep a setting from working. They are put right
    by the driver's first transfer, which moves no output by more than a step.
    """
    held, wanted = chip.held, chip.wanted
    leds._turn.run_now(leds._pending, lambda: _read_everything(chip))
    pwms = held[PWM0 : chip.grppwm]
    if held[MODE1] == OSC | ALLCALL and not any(pwms):
        return False

    # All-call is on only if the user asked. The sub-calls and the call addresses are kept, except
    # that an all-call which this switches on is at its usual address.
    end = chip.iref - 1 if wanted[MODE1] & ~held[MODE1] & ALLCALL else chip.iref
    wanted[MODE1] |= held[MODE1] & ~ALLCALL
    wanted[MODE2:end] = held[MODE2:end]
    wanted[MODE2] &= ~EFCLR
    wanted[chip.iref] = held[chip.iref]
    chip.iref_was_read, chip.must_clear_errors = True, False

    modes = [_mode_in(held[chip.ledout0 + channel // 4], channel) for channel in range(chip.count)]
    if not held[MODE2] & DMBLNK:
        _take_dimmer(chip, pwms, modes)
    leds._set_brightness(_brightness(chip, pwms, modes, leds._brightness))

    all_dark = held[MODE1] & OSC or not chip.brightness
    for channel, mode in enumerate(modes):
        _take_pwm(chip, channel, pwms[channel])
        chip.modes[channel] = LDR_GROUP if chip.uses_dimmer() else LDR_PWM
        # An output that is off counts as forced only if it has no other reason to be dark.
        if mode != LDR_OFF or (pwms[channel] and not all_dark):
            _take_mode(chip, channel, mode)

    if wanted[MODE1] != held[MODE1]:  # Another device may be at all-call, so this cannot wait.
        leds._turn.run_now(leds._pending, lambda: chip.send_one(MODE1, wanted[MODE1]))
    leds._pending.settings = True
    return True


def _take_dimmer(chip: Chip, pwms: bytearray, modes: list[int]) -> None:
    """Have a steady chip's dimmer serve every output or none. This edits `pwms` and `modes`."""
    wanted, grppwm = chip.wanted, chip.grppwm
    if wanted[grppwm + 1] and chip.count == 16:
        wanted[grppwm] = 0xFF  # A TLC59116 ignores its dimmer unless GRPFREQ is 0.
    wanted[grppwm + 1] = 0
    if LDR_PWM in modes:
        chip.group_dimming = False  # To put those outputs on the dimmer would dim them.
    if not chip.group_dimming:
        dimmer = FULL if wanted[grppwm] == 0xFF else wanted[grppwm]
        for channel, mode in enumerate(modes):
            if mode == LDR_GROUP:
                pwms[channel] = (pwms[channel] * dimmer + FULL // 2) // FULL
                modes[channel] = LDR_PWM


def _read_everything(chip: Chip) -> None:
    for register in range(chip.iref + 1 if chip.has_iref else chip.iref):
        chip.held[register] = chip.read(register)
    chip.held[MODE1] &= MODE1_BITS


def _brightness(chip: Chip, pwms: bytearray, modes: list[int], given: float) -> float:
    """Return the chip's brightness. The one that the user gave stands wherever it cannot say."""
    if not chip.uses_dimmer():
        highest_pwm = (255 * round(FULL * given) + FULL // 2) // FULL
        return 1.0 if max(pwms) > highest_pwm else given
    grppwm = chip.wanted[chip.grppwm]
    if grppwm > 1 or LDR_GROUP in modes:
        return 1.0 if grppwm == 0xFF else grppwm / FULL
    # A GRPPWM of 1 with the outputs off is how a brightness of 0 is sent. But with no levels
    # either, it is how deinit() leaves a chip.
    return 0 if any(pwms) else given
