"""What to send to one I2C chip, and in which order, so that no LED flashes on the way.

The order rests on these facts about the chips:

- MODE1, MODE2 and IREF act as soon as their byte arrives. The rest acts at the STOP, or with OCH
  byte by byte. A transaction that fails half way acts as far as it got.
- Lowering GRPPWM can flash an output that is on.
- A reset leaves the chip asleep, with the current and the dimmer at their highest.
- The F parts ignore every write but MODE1's while they are asleep.
- GRPPWM either dims or blinks. So while a chip blinks, its levels are scaled by the brightness.
  They must be scaled before DMBLNK is set, and stay so until the dimmer is back in full.
"""

from struct import pack_into

from micropython import const

from ..ports import gpio
from .compose import compose_ledouts, compose_pwms, compose_settings, level_of, mode1_of
from .registers import DMBLNK, EFCLR, MODE1, MODE1_AT_RESET, MODE2, OCH, OSC, PWM0, RegisterMap
from .sender import Sender
from .settings import FULL, Settings

_OSCILLATOR_US = const(600)  # It needs 500 to start.


class Chip:
    """Sends one chip its levels and settings. Any method may be cut short by a failed transfer.

    Args:
        registers: The part's register map.
        settings: What the user has asked for.
        sender: The way to the chip.
        stored: The driver's levels, which this only reads.
        last_stored: One byte, in which the driver notes the channel that it stored last.

    Attributes:
        plan: What the registers are to hold after the next transaction. A `plan_` method fills it
            in, and then this class or a `Broadcast` sends it. It means nothing at other times.
    """

    def __init__(
        self,
        registers: RegisterMap,
        settings: Settings,
        sender: Sender,
        stored: bytearray,
        last_stored: bytearray,
    ) -> None:
        self.registers = registers
        self.settings = settings
        self.sender = sender
        self.plan = registers.new_image()
        self._stored = stored
        self._last_stored = last_stored
        # The levels as of the last show(). A change of settings must not show any later ones.
        self._shown = bytearray(registers.channels)
        self._scale = FULL  # what the levels are multiplied by in the PWM registers, in 256ths
        self._pwms_equal_shown = False  # The chip is known to be awake, and to hold `_shown` as is.
        self._must_clear_errors = registers.has_iref  # The flags mean nothing until cleared.
        # On a board, `pack_into` with these formats is the only quick copy that takes no heap.
        self._levels_format = "%ds" % registers.channels
        self._image_format = "%ds" % len(self.plan)
        self._sleep_us = gpio().sleep_us

    def is_awake(self) -> bool:
        """Whether the oscillator was last told to run. If not, changes wait until it is."""
        return not self.sender.held[MODE1] & OSC

    # Levels

    def send_levels(self) -> None:
        """Send the stored levels that have changed, in one transaction."""
        if self._pwms_equal_shown:
            # Most often just one level has changed, and then there is no need to search for it.
            channel = self._last_stored[0]
            shown = self._shown
            old_level = shown[channel]
            level = shown[channel] = self._stored[channel]
            if shown == self._stored:
                if level != old_level:
                    self.sender.send_one(PWM0 + channel, level)
                return
        self.commit_levels()
        if self.is_awake():
            self.plan_levels()
            self.sender.send_changes(self.plan, PWM0, self.registers.grppwm)
            self._pwms_equal_shown = self._scale == FULL

    def commit_levels(self) -> None:
        """Make the stored levels the ones that any transfer sends from now on."""
        self._pwms_equal_shown = False
        pack_into(self._levels_format, self._shown, 0, self._stored)

    def commit_pwm(self, channel: int, pwm: int) -> int:
        """Take the level that a PWM register's byte stands for, and return it."""
        self._pwms_equal_shown = False
        level = self._shown[channel] = level_of(pwm, self._scale)
        return level

    def plan_levels(self) -> None:
        """Plan to change nothing but the PWM registers."""
        self._plan_no_change()
        self._plan_pwms()

    # Settings. A change takes the three steps below, of which two usually have nothing to send.

    def send_settings(self) -> None:
        """Send the settings that have changed, apart from MODE1, which needs `send_everything`."""
        if self.is_awake():
            self.plan_before_settings()
            self._send_plan()
            self.plan_settings()
            self._finish_settings()

    def send_register(self, register: int, value: int) -> None:
        """Do `send_settings`, and make one register hold just this byte, whatever it held."""
        if self.is_awake():
            self.plan_before_settings()
            self._send_plan()
            self.plan_settings()
            self.plan[register] = value
            self.sender.assume_other_than(register, value)
            self._finish_settings()

    def plan_before_settings(self) -> None:
        """Plan whatever must be in place first, or the settings would flash the LEDs."""
        settings, held_mode2 = self.settings, self.sender.held[MODE2]
        self._choose_scale()
        self._plan_no_change()
        if not settings.brightness and (settings.change_on_ack or held_mode2 & OCH):
            # GRPPWM would be lowered while the outputs were still on.
            compose_ledouts(self.plan, self.registers, settings)
        elif settings.blinking and not held_mode2 & DMBLNK:
            # DMBLNK would take the dimmer away while the levels were still at full scale.
            self._plan_pwms()

    def plan_settings(self) -> None:
        """Plan every register but MODE1."""
        self._plan_everything()
        self.plan[MODE1] = self.sender.held[MODE1]

    def plan_after_settings(self) -> None:
        """If the dimmer has just come back from blinking, plan the levels at full scale."""
        self._plan_no_change()
        has_dimmer = self.settings.group_dimming and not self.sender.held[MODE2] & DMBLNK
        if has_dimmer and self._scale != FULL:
            self._scale = FULL
            self._plan_pwms()

    def clear_errors_later(self) -> None:
        """Have the error flags cleared when the settings are next sent."""
        self._must_clear_errors = True

    def _finish_settings(self) -> None:
        """Send what `plan_settings` has planned, and all that must follow it."""
        iref, sender = self.registers.iref, self.sender
        self._send_plan()
        if self.registers.has_iref and self.plan[iref] != sender.held[iref]:
            sender.send_one(iref, self.plan[iref])
        self.plan_after_settings()
        self._send_plan()
        self._clear_errors_if_due()

    # Everything

    def start(self) -> None:
        """Take a chip in any state. Waking could light what another program left, so darken it."""
        ledouts, sender = self.registers.ledouts, self.sender
        dark = self.registers.new_image()
        dark[MODE1] = mode1_of(self.settings)
        sender.assume(dark)
        sender.send(ledouts.start, ledouts.stop)
        try:
            sender.send_one(MODE1, dark[MODE1])
            sender.send(ledouts.start, ledouts.stop)  # An F part ignored the first, if asleep.
        finally:
            self._sleep_us(_OSCILLATOR_US)
        self.send_everything()

    def carry_on(self) -> None:
        """Take a chip whose registers have just been read, and keep its error flags."""
        self._must_clear_errors = False
        self.commit_levels()
        self._choose_scale()
        if mode1_of(self.settings) == self.sender.held[MODE1]:
            self.send_settings()
        else:
            self.send_everything()

    def send_everything(self) -> None:
        """Send every register, in an order that is safe whatever the chip holds."""
        registers = self.registers
        settings = self.settings
        sender = self.sender
        ledouts = registers.ledouts
        slept_as_if_reset = sender.held[MODE1] == MODE1_AT_RESET
        self._plan_everything()
        sender.assume(self.plan)  # From here on, `held` is what the chip is about to hold.
        awake = self.is_awake()

        if not awake or not settings.brightness:
            sender.send(ledouts.start, ledouts.stop)  # Going dark comes before all else.
        if registers.has_iref and not self._must_clear_errors:
            # Only a chip that was reset needs it. Any other would forget that it had overheated.
            self._must_clear_errors = self._was_reset(slept_as_if_reset)
        if not awake:
            self._send_mode1()
            return

        if sender.held[MODE2] & DMBLNK:
            sender.send(PWM0, registers.grppwm)  # The levels are scaled before DMBLNK is set.
        if registers.has_iref:
            # After a reset, the current and the dimmer must come down before the chip wakes.
            # An IREF that was read may be wrong, so it is sent only to a chip that was reset.
            was_reset = self._must_clear_errors
            if was_reset or not settings.iref_was_read:
                sender.send_one(registers.iref, self.plan[registers.iref])
            sender.send(MODE2, ledouts.start)
        self._send_mode1()
        # An F part takes these only now that it is awake, and any chip has its PWM registers
        # written with the oscillator running. GRPPWM is lowered before the outputs come on.
        sender.send(MODE2, ledouts.start)
        sender.send(ledouts.start, registers.ring.stop)
        self.plan_after_settings()
        self._send_plan()
        self._clear_errors_if_due()

    def _was_reset(self, slept_as_if_reset: bool) -> bool:
        """Ask the chip whether it has been reset. A bus that cannot read gets the answer yes.

        Args:
            slept_as_if_reset: We left it asleep with all-call on, which is how a reset leaves
                MODE1. Then only a level above 0 can show that there has been none.
        """
        sender = self.sender
        try:
            if sender.read_as_written(MODE1) != MODE1_AT_RESET:
                return False
        except (NotImplementedError, OSError, TypeError):
            if sender.has_read:
                raise
            return True  # If it is the chip that is absent, the next write will say so.
        if slept_as_if_reset:
            for register in range(PWM0, self.registers.grppwm):
                if sender.read(register):
                    return False
        return True

    def _send_mode1(self) -> None:
        try:
            self.sender.send_one(MODE1, self.sender.held[MODE1])
        finally:
            self._sleep_us(_OSCILLATOR_US)  # Even a write that failed may have woken the chip.

    def _clear_errors_if_due(self) -> None:
        if self._must_clear_errors:
            self.settings.release_efclr()
            mode2 = self.sender.held[MODE2] & ~EFCLR
            self.sender.send_one(MODE2, mode2 | EFCLR)
            self.sender.send_one(MODE2, mode2)
            self._must_clear_errors = False

    # The parts of a plan

    def _choose_scale(self) -> None:
        """Once the levels are scaled, they stay so until `plan_after_settings` finds it safe."""
        if self._scale != FULL or not self.settings.uses_dimmer():
            self._scale = self.settings.brightness

    def _plan_no_change(self) -> None:
        pack_into(self._image_format, self.plan, 0, self.sender.held)

    def _plan_everything(self) -> None:
        self._choose_scale()
        self._plan_pwms()
        compose_settings(self.plan, self.registers, self.settings)

    def _plan_pwms(self) -> None:
        self._pwms_equal_shown = False
        if self._scale == FULL:
            pack_into(self._levels_format, self.plan, PWM0, self._shown)
        else:
            compose_pwms(self.plan, self._shown, self._scale)

    def _send_plan(self) -> None:
        if self.plan != self.sender.held:
            self.sender.send_changes(self.plan, MODE2, self.registers.ring.stop)
