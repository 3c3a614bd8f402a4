"""Asking an I2C chip how it is: its error flags, and whether its registers hold what was sent."""

from micropython import const

from ..ports import gpio
from .chip import Chip

_DETECTION_US = const(1000)  # how long the outputs are on before their flags are read


def error_flags(chip: Chip) -> int:
    """Read the EFLAG registers as one number. This writes to no register."""
    flags = 0
    for position, register in enumerate(chip.registers.eflags):
        flags |= chip.sender.read(register) << 8 * position
    return flags


def wrong_registers(chip: Chip) -> "list[str]":
    """Return the names of the registers that do not hold what was sent."""
    names, sender = chip.registers.names(), chip.sender
    if not chip.is_awake():
        names = ["MODE1"]  # The rest is sent when it wakes.
    return [
        name
        for register, name in enumerate(names)
        if sender.read_as_written(register) != sender.held[register]
    ]


class OutputChecker:
    """Finds one chip's open and overheated outputs, and reports each overheating once."""

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self._all_channels = (1 << chip.registers.channels) - 1
        # Each of these has a bit for each channel.
        self._faulty = 0  # at the last check, with the flags freshly cleared
        self._unreported = 0  # flagged since then, which a check that fails must not lose

    def check(self) -> "list[int]":
        """Return the channels that are faulty now, or have been since the last check."""
        chip = self._chip
        try:
            # The chip can judge only an output that is fully on, and only while it is awake.
            chip.settings.set_testing(True)
            chip.settings.release_efclr()
            chip.send_everything()
            self._unreported |= self._read_faults() & ~self._faulty
            chip.clear_errors_later()
            chip.send_settings()
            self._faulty = self._read_faults()
        finally:
            chip.settings.set_testing(False)
            chip.send_everything()
        if self._faulty == self._all_channels:
            advice = "every output is faulty, which usually means no REXT or no LED supply"
            print(chip.sender.name + ": " + advice)
        faults, self._unreported = self._faulty | self._unreported, 0
        return [channel for channel in range(chip.registers.channels) if faults >> channel & 1]

    def _read_faults(self) -> int:
        gpio().sleep_us(_DETECTION_US)
        # A working output reads 1, as the TLC59116's Table 14 says. Its Table 13 is wrong.
        return error_flags(self._chip) ^ self._all_channels
