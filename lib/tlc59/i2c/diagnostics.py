"""Asking an I2C chip how it is: its error flags, and whether its registers hold what was sent."""

from micropython import const

from ..checks import check_index
from .chip import EFCLR, MODE1, MODE1_BITS, MODE2, OSC, Chip

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable
    from typing import SupportsIndex

    from ..driver import Driver

_DETECTION_US = const(1000)  # how long the outputs are on before their flags are read


def error_flags(leds: "Driver", chip: Chip) -> int:
    """Do `I2CPart.error_flags`."""
    leds._check_open()
    return leds._turn.run_now(leds._pending, lambda: _read_flags(chip))


def verify(leds: "Driver", chip: Chip) -> list[str]:
    """Do `I2CPart.verify`."""
    leds._check_open()
    return leds._turn.run_now(leds._pending, lambda: _wrong_registers(chip))


def check_outputs(
    leds: "Driver", chip: Chip, channels: "Iterable[SupportsIndex] | None"
) -> list[int]:
    """Do `I2CPart.check_outputs`."""
    checker: OutputChecker = chip.checker or OutputChecker(chip)
    chip.checker = checker
    checker.chosen = 0
    for channel in range(chip.count) if channels is None else channels:
        checker.chosen |= 1 << check_index(channel, chip.count)
    leds._check_open()
    return leds._turn.run_now(leds._pending, checker.check)


class OutputChecker:
    """Finds one chip's open and overheated outputs, and reports each overheating once."""

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        # Each of these has a bit for each channel.
        self.chosen = 0  # for the next check
        self._faulty = 0  # at its last check, with the flags freshly cleared
        self._unreported = 0  # flagged since then, which a check that fails must not lose

    def check(self) -> list[int]:
        """Return the chosen channels that are faulty now, or have been since their last check."""
        chip, chosen = self._chip, self.chosen
        if not chosen:
            return []
        try:
            # The chip can judge only an output that is fully on, and only while it is awake.
            chip.tested = chosen
            chip.wanted[MODE2] &= ~EFCLR
            chip._send_everything()
            self._unreported |= _read_faults(chip) & ~self._faulty
            chip.must_clear_errors = True
            chip._send_settings()
            self._faulty = self._faulty & ~chosen | _read_faults(chip)
        finally:
            chip.tested = 0
            chip._send_everything()
        faults = (self._faulty | self._unreported) & chosen
        found = [channel for channel in range(chip.count) if faults >> channel & 1]
        if self._faulty & chosen == chosen and len(found) > 1:
            advice = "every output is faulty, which usually means no REXT or no LED supply"
            print("%s: %s" % (chip.device.name, advice))
        self._unreported &= ~chosen
        return found


def _read_faults(chip: Chip) -> int:
    """Return a bit for each output under test that is faulty."""
    chip.device.sleep_us(_DETECTION_US)
    # A working output reads 1, as the TLC59116's Table 14 says. Its Table 13 is wrong.
    return chip.tested & ~_read_flags(chip)


def _read_flags(chip: Chip) -> int:
    flags = 0
    for position in range(chip.count // 8):
        flags |= chip.read(chip.iref + 1 + position) << 8 * position
    return flags


def _wrong_registers(chip: Chip) -> list[str]:
    wrong = []
    for register, name in enumerate(_names(chip)):
        mask = MODE1_BITS if register == MODE1 else 0xFF
        if chip.read(register) & mask != chip.held[register]:
            wrong.append(name)
    return wrong


def _names(chip: Chip) -> list[str]:
    """Return the name of each register that the chip has been sent, in order."""
    if chip.held[MODE1] & OSC:
        return ["MODE1"]  # The rest is sent when it wakes.
    names = ["MODE1", "MODE2"]
    names += [f"PWM{i}" for i in range(chip.count)]
    names += ["GRPPWM", "GRPFREQ"]
    names += [f"LEDOUT{i}" for i in range(chip.count // 4)]
    names += ["SUBADR1", "SUBADR2", "SUBADR3", "ALLCALLADR"]
    return names + ["IREF"] if chip.has_iref else names
