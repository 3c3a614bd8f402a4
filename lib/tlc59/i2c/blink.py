"""Blinking, for one chip or for the members of a `Broadcast`.

A chip's changes are made with no jump or call between them, where Ctrl-C or a thread could get in.
A hard handler still can. So GRPFREQ is above 0 only while DMBLNK is set, as otherwise a TLC59116
would ignore its dimmer.
"""

from ..checks import check_index, check_real
from .chip import DMBLNK, LDR_GROUP, LDR_OFF, LDR_PWM, MODE2, Chip

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable
    from typing import SupportsIndex

    from ..driver import Driver


def blink(
    leds: "Driver",
    chips: list[Chip],
    period: float,
    duty: float,
    channels: "Iterable[SupportsIndex] | None",
) -> None:
    """Do `blink()` for a driver that has these chips."""
    # The period is (GRPFREQ + 1) / 24 s. The datasheet's own limits fall just outside that.
    grpfreq = min(round(24 * check_real("period", period, 0.041, 10.73)), 256) - 1
    grppwm = min(round(256 * check_real("duty", duty)), 255)
    # A GRPPWM of 0 can give full brightness, so a duty of nothing switches the outputs off.
    blinking_mode = LDR_GROUP if grppwm else LDR_OFF
    grppwm = max(grppwm, 1)
    count = chips[0].count
    modes = bytearray([LDR_PWM] * count)
    for channel in range(count) if channels is None else channels:
        modes[check_index(channel, count)] = blinking_mode

    leds._begin_setting()
    for chip in chips:
        modes = bytearray(modes)  # Each chip has its own.
        chip.wanted[chip.grppwm] = grppwm
        chip.wanted[MODE2] |= DMBLNK
        chip.wanted[chip.grppwm + 1] = grpfreq
        chip.modes = modes
    leds._request_settings()


def stop_blink(leds: "Driver", chips: list[Chip]) -> None:
    """Do `stop_blink()` for a driver that has these chips."""
    leds._begin_setting()
    for chip in chips:
        make_steady(chip, bytearray(chip.count))
    leds._request_settings()


def make_steady(chip: Chip, modes: bytearray) -> None:
    """Want steady light, and send nothing. `modes` is filled in, and becomes the chip's."""
    for channel in range(chip.count):
        modes[channel] = LDR_GROUP if chip.group_dimming else LDR_PWM
    chip.modes = modes
    chip.wanted[chip.grppwm + 1] = 0
    chip.wanted[MODE2] &= ~DMBLNK
    chip.wanted[chip.grppwm] = 0xFF
