"""Blinking. These change what a chip is wanted to hold, and send nothing.

Each makes its changes with no jump or call between them, where Ctrl-C or a thread could get in.
A hard handler still can. So GRPFREQ is above 0 only while DMBLNK is set, as otherwise a TLC59116
would ignore its dimmer.
"""

from ..checks import check_index, check_real
from .driver import DMBLNK, LDR_GROUP, LDR_OFF, LDR_PWM, MODE2, Chip

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable
    from typing import SupportsIndex


def check_blink(
    count: int, period: float, duty: float, channels: "Iterable[SupportsIndex] | None"
) -> "tuple[int, int, bytearray]":
    """Check the arguments of `blink()`, and return GRPPWM, GRPFREQ and each channel's mode."""
    # The period is (GRPFREQ + 1) / 24 s. The datasheet's own limits fall just outside that.
    grpfreq = min(round(24 * check_real("period", period, 0.041, 10.73)), 256) - 1
    grppwm = min(round(256 * check_real("duty", duty)), 255)
    modes = bytearray([LDR_PWM] * count)
    for channel in range(count) if channels is None else channels:
        # A GRPPWM of 0 can give full brightness, so a duty of nothing switches the outputs off.
        modes[check_index(channel, count)] = LDR_GROUP if grppwm else LDR_OFF
    return grppwm or 1, grpfreq, modes


def start_blinking(chip: Chip, grppwm: int, grpfreq: int, modes: bytearray) -> None:
    """Blink as `check_blink` has worked out."""
    own_modes = modes[:]  # A `Broadcast` gives the same ones to each member.
    chip.wanted[chip.grppwm] = grppwm
    chip.wanted[MODE2] |= DMBLNK
    chip.wanted[chip.grppwm + 1] = grpfreq
    chip.modes = own_modes


def stop_blinking(chip: Chip) -> None:
    """Go back to steady light."""
    chip.modes = bytearray([LDR_GROUP if chip.group_dimming else LDR_PWM] * chip.count)
    chip.wanted[chip.grppwm + 1] = 0
    chip.wanted[MODE2] &= ~DMBLNK
    chip.wanted[chip.grppwm] = 0xFF
