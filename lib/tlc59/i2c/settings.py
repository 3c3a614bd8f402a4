"""What the user has asked of one I2C chip, apart from its levels."""

from micropython import const

from ..checks import check_index, check_real
from .registers import (
    ALLCALL,
    DMBLNK,
    EFCLR,
    LDR_GROUP,
    LDR_OFF,
    LDR_PWM,
    MODE1,
    MODE2,
    OCH,
    OSC,
    RegisterMap,
    ldr_in,
)

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable
    from typing import SupportsIndex

FULL = const(256)  # A brightness is kept in 256ths, since floats take heap.
NOT_FORCED = const(4)  # This is none of the LDR values.


class Settings:
    """One chip's settings. Nothing here sends anything: compose.py turns them into bytes.

    Attributes:
        brightness: From 0 to FULL.
        group_dimming: Whether GRPPWM is the dimmer whenever the chip is not blinking.
        blinking: Whether GRPPWM and GRPFREQ make the chip blink.
        grppwm: The byte for GRPPWM, unless that is the dimmer.
        grpfreq: The byte for GRPFREQ.
        ldrs: For each output, the LDR value that it has unless it is forced.
        forced: For each output, LDR_ON, LDR_OFF or NOT_FORCED.
        asleep: Whether the oscillator is off.
        testing: Whether the chip is awake with every output fully on, whatever else is set.
        change_on_ack: Whether OCH is set.
        other_mode2_bits: EFCLR if the user has written it, and the TLC59208F's watchdog.
        calls: MODE1's bit for each call address that is switched on.
        call_addresses: The bytes for SUBADR1 to SUBADR3, and ALLCALLADR.
        iref: The byte for IREF.
        iref_was_read: Whether `iref` came from the chip. Some TLC59108s read it back wrongly.
    """

    def __init__(
        self, registers: RegisterMap, all_call: bool, group_dimming: bool, watchdog: int
    ) -> None:
        self._registers = registers
        self.brightness = FULL
        self.group_dimming = group_dimming
        self.forced = bytearray([NOT_FORCED] * registers.channels)
        self.asleep = False
        self.testing = False
        self.change_on_ack = False
        self.other_mode2_bits = watchdog
        self.calls = ALLCALL if all_call else 0
        self.call_addresses = registers.default_call_addresses()
        self.iref = 0xFF
        self.iref_was_read = False
        self.stop_blink()

    def uses_dimmer(self) -> bool:
        """Whether GRPPWM is the brightness. If not, the levels are scaled as they are sent."""
        return self.group_dimming and not self.blinking

    def dimmer_byte(self) -> int:
        """Return the brightness as a GRPPWM. It is never 0, which can give full brightness."""
        return min(self.brightness, 0xFF) or 1

    def set_brightness(self, brightness: float) -> None:
        """Keep a brightness from 0 to 1."""
        self.brightness = round(FULL * brightness)

    def give_up_dimmer(self) -> None:
        """Dim by scaling the levels from now on."""
        self.group_dimming = False

    def blink(self, period: float, duty: float, channels: "Iterable[SupportsIndex] | None") -> None:
        """Check the arguments of `I2CDriver.blink`, and keep them if all are good."""
        # The period is (GRPFREQ + 1) / 24 s. The datasheet's own limits fall just outside that.
        grpfreq = min(round(24 * check_real("period", period, 0.041, 10.73)), 256) - 1
        grppwm = min(round(256 * check_real("duty", duty)), 255)
        # A GRPPWM of 0 can give full brightness, so a duty of nothing switches the outputs off.
        blinking_ldr = LDR_GROUP if grppwm else LDR_OFF
        grppwm = max(grppwm, 1)
        count = self._registers.channels
        ldrs = bytearray([LDR_PWM] * count)
        for channel in range(count) if channels is None else channels:
            ldrs[check_index(channel, count)] = blinking_ldr
        self.blinking, self.grppwm, self.grpfreq, self.ldrs = True, grppwm, grpfreq, ldrs

    def stop_blink(self) -> None:
        """Go back to steady light. A TLC59116 ignores its dimmer unless GRPFREQ is 0."""
        steady_ldr = LDR_GROUP if self.group_dimming else LDR_PWM
        ldrs = bytearray([steady_ldr] * self._registers.channels)
        self.blinking, self.grppwm, self.grpfreq, self.ldrs = False, 0xFF, 0, ldrs

    def force(self, channel: int, ldr: int) -> None:
        """Hold an output at LDR_ON or LDR_OFF, or let it go with NOT_FORCED."""
        self.forced[channel] = ldr

    def force_all(self, ldr: int) -> None:
        """Do `force` for every output."""
        self.forced = bytearray([ldr] * self._registers.channels)

    def set_ldr(self, channel: int, ldr: int) -> None:
        """Take an output's LDR value as it is: LDR_ON and LDR_OFF force it."""
        if ldr in (LDR_PWM, LDR_GROUP):
            self.ldrs[channel] = ldr
            self.forced[channel] = NOT_FORCED
        else:
            self.forced[channel] = ldr

    def set_asleep(self, asleep: bool) -> None:
        """Switch the oscillator off or on."""
        self.asleep = asleep

    def set_testing(self, testing: bool) -> None:
        """Start or end a test of the outputs."""
        self.testing = testing

    def set_change_on_ack(self, change_on_ack: bool) -> None:
        """Set or clear OCH."""
        self.change_on_ack = change_on_ack

    def release_efclr(self) -> None:
        """Undo the user's own write of EFCLR, which holds the error flags clear."""
        self.other_mode2_bits &= ~EFCLR

    def switch_calls_off(self, call_bits: int) -> None:
        """Stop answering the call addresses that have these bits in MODE1."""
        self.calls &= ~call_bits

    def note_iref_was_read(self) -> None:
        """Note that `iref` came from the chip."""
        self.iref_was_read = True

    def set_register(self, register: int, value: int) -> None:
        """Take the settings that one register's byte stands for: the reverse of compose.py.

        The levels and the brightness are left to the driver, which has its own record of them.
        """
        registers = self._registers
        if register == MODE1:
            self.asleep = bool(value & OSC)
            self.calls = value & ~OSC
        elif register == MODE2:
            self._set_mode2(value)
        elif register == registers.grppwm:
            self.grppwm = value
        elif register == registers.grpfreq:
            self.grpfreq = value
        elif register in registers.ledouts:
            first = 4 * (register - registers.ledouts.start)
            for channel in range(first, first + 4):
                self.set_ldr(channel, ldr_in(value, channel))
        elif register in registers.call_addresses:
            self.call_addresses[register - registers.call_addresses.start] = value
        elif register == registers.iref:
            self.iref = value
            self.iref_was_read = False

    def _set_mode2(self, value: int) -> None:
        if value & DMBLNK:
            if self.uses_dimmer():
                self.grppwm = self.dimmer_byte()  # What GRPPWM holds has become the duty.
            self.blinking = True
        elif self.blinking:
            self.stop_blink()
        self.change_on_ack = bool(value & OCH)
        self.other_mode2_bits = value & ~(DMBLNK | OCH)
