"""Raw registers: reading one, and what a byte that is written to one means to the driver."""

from micropython import const

from ..checks import check
from .driver import (
    DMBLNK,
    EFCLR,
    FULL,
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

    from .parts import I2CPart

_WATCHDOG_BITS = const(0x07)  # in the TLC59208F's MODE2


def read_register(leds: "I2CPart", register: "SupportsIndex") -> int:
    """Do `I2CPart.read_register`."""
    chip = leds._chip
    last = chip.iref + chip.count // 8 if chip.has_iref else chip.iref - 1
    number = check("register", register, 0, last)
    return leds._run_now(lambda: chip.read(number))


def write_register(leds: "I2CPart", register: "SupportsIndex", value: "SupportsIndex") -> None:
    """Do `I2CPart.write_register`."""
    chip, pending = leds._chip, leds._pending
    number = check("register", register, 0, chip.iref if chip.has_iref else chip.iref - 1)
    byte = _as_held(leds, number, check("value", value, 0, 255))
    was_held = chip.held[number] == byte

    def send_byte_itself() -> None:
        """The settings may have left the register alone, or have given it another byte."""
        if not chip.held[MODE1] & OSC and (was_held or chip.held[number] != byte):
            chip.send_one(number, byte)

    leds._begin_setting()
    _take(leds, number, byte)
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


def take_pwm(chip: Chip, channel: int, pwm: int) -> None:
    """Take the level that would be sent as `pwm`, as nearly as there is one."""
    scale = FULL if chip.uses_dimmer() else chip.brightness or FULL
    chip.levels[channel] = chip.shown[channel] = min((FULL * pwm + scale // 2) // scale, 255)


def take_mode(chip: Chip, channel: int, mode: int) -> None:
    """Take an output's two bits of LEDOUT as they are. LDR_ON and LDR_OFF force it."""
    if mode < LDR_PWM:
        chip.forced[channel] = mode
    else:
        chip.modes[channel], chip.forced[channel] = mode, None


def mode_in(ledout: int, channel: int) -> int:
    """Return a channel's two bits of the LEDOUT byte that covers it."""
    return ledout >> 2 * (channel % 4) & 3


def _take(leds: "I2CPart", register: int, value: int) -> None:
    """Make the driver want what one register's byte stands for."""
    chip = leds._chip
    if PWM0 <= register < chip.grppwm:
        take_pwm(chip, register - PWM0, value)
    elif chip.ledout0 <= register < chip.subadr1:
        first = 4 * (register - chip.ledout0)
        for channel in range(first, first + 4):
            take_mode(chip, channel, mode_in(value, channel))
    elif register == chip.grppwm and chip.uses_dimmer():
        leds._set_brightness(value / FULL)
    elif register == MODE2 and value & DMBLNK and chip.uses_dimmer():
        chip.wanted[chip.grppwm] = min(chip.brightness, 0xFF) or 1  # It is the duty from now on.
        leds._set_brightness(1.0 if chip.brightness else 0)
    elif register == MODE2 and chip.wanted[MODE2] & ~value & DMBLNK:
        from .blink import make_steady

        make_steady(chip)
    elif register == chip.iref:
        chip.iref_was_read = False
    chip.wanted[register] = value


def _as_held(leds: "I2CPart", register: int, value: int) -> int:
    """Return the byte that a register holds after `value` is written, given its read-only bits."""
    chip = leds._chip
    if register == MODE1:
        return value & MODE1_BITS
    if register == MODE2:
        writable = DMBLNK | OCH
        if chip.has_iref:
            writable |= EFCLR
        if leds._WATCHDOG:
            writable |= _WATCHDOG_BITS
        return value & writable
    if chip.subadr1 <= register < chip.iref:
        # The top three bits are read-only on a TLC59108 or TLC59108F, and no other part is there.
        return value & 0x1E | 0x80 if 0x40 <= chip.device.address <= 0x4F else value & 0xFE
    return value
