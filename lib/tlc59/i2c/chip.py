"""The registers of one I2C chip, and how they are sent (TI SLDS157 and SLDS156).

They are sent in an order that lets no LED flash, which rests on these facts about the chips:

- MODE1, MODE2 and IREF act as soon as their byte arrives. The rest acts at the STOP, or with OCH
  byte by byte. A transaction that fails half way acts as far as it got.
- Lowering GRPPWM can flash an output that is on, and a GRPPWM of 0 can give full brightness.
- A reset leaves the chip asleep, with the current and the dimmer at their highest.
- The F parts ignore every write but MODE1's while they are asleep.
- GRPPWM either dims or blinks. So while a chip blinks, its levels are scaled by the brightness.
  They must be scaled before DMBLNK is set, and stay so until the dimmer is back.
"""

from struct import pack_into

from micropython import const

from ..checks import is_micropython

if False:  # for type checkers: a board has no typing module
    from typing import Any

# The first registers. Where the others are depends on the number of channels: see `Chip`.
MODE1 = const(0x00)
MODE2 = const(0x01)
PWM0 = const(0x02)

# In the control byte, which begins a transaction and names its first register
AI2 = const(0x80)  # Auto-increment through the ring, which is from MODE1 to ALLCALLADR.

# In MODE1
MODE1_BITS = const(0x1F)  # The others mirror the last control byte.
OSC = const(0x10)  # The oscillator is off.
ALLCALL = const(0x01)

# In MODE2
EFCLR = const(0x80)  # Clear the error flags.
DMBLNK = const(0x20)  # GRPPWM is the duty of blinking, and not a dimmer.
OCH = const(0x08)  # The outputs change on ACK, and not on STOP.

# In LEDOUT, which has two bits for each output
LDR_OFF = const(0)
LDR_ON = const(1)
LDR_PWM = const(2)  # Its own PWM drives it.
LDR_GROUP = const(3)  # Its own PWM and GRPPWM drive it.

FULL = const(256)  # A brightness is kept in 256ths, since floats take heap.


def open_device(i2c: object, address: int, name: str) -> "Any":
    """Return this runtime's `Device` for one address. Its errors say that `name` did not answer."""
    if is_micropython():
        from .device_micropython import Device
    else:
        from .device_circuitpython import Device  # type: ignore[assignment]
    return Device(i2c, address, name)


class Chip:
    """One chip's registers, and how they are sent. A failed transfer may cut any method short.

    It has three images, each with a byte for every register up to IREF:

    - `wanted` is what the user has asked for. Its PWM and LEDOUT bytes are unused, as those
      registers are worked out from each channel's level and mode.
    - `plan` is what the chip is to hold after the next transaction.
    - `held` is what the transactions that have succeeded have left in the chip.
    """

    checker: "Any" = None  # what diagnostics.py remembers from one check of the outputs to the next

    def __init__(self, device: "Any", count: int, has_iref: bool, group_dimming: bool) -> None:
        self.device = device
        self.count = count
        self.has_iref = has_iref  # The outputs are constant-current sinks, with error flags.

        # The numbers of the registers that follow the PWMs
        self.grppwm = PWM0 + count  # and then GRPFREQ
        self.ledout0 = self.grppwm + 2
        self.subadr1 = self.ledout0 + count // 4  # and then SUBADR2, SUBADR3 and ALLCALLADR
        self.iref = self.subadr1 + 4  # and then the EFLAGs. Auto-increment wraps before it.

        size = self.iref + 1
        self.wanted = bytearray(size)
        self.plan = bytearray(size)
        self.held = bytearray(size)

        self.levels = bytearray(count)
        self.shown = bytearray(count)  # as of the last show(): a setting must show no later ones
        self.modes = bytearray([LDR_GROUP if group_dimming else LDR_PWM] * count)
        self.forced: list[int | None] = [None] * count  # or LDR_ON or LDR_OFF, for the mode
        self.tested = 0  # a bit for each output that `check_outputs()` is holding on
        self.brightness = 0  # up to FULL
        self.group_dimming = group_dimming  # GRPPWM is the dimmer, unless the chip blinks.

        self.last_stored = 0  # a channel
        self.holds_shown = False  # The chip is awake, and its PWM registers equal `shown`.
        self.is_scaled = False  # The PWM registers are for the levels times the brightness.
        self.must_clear_errors = has_iref  # The flags mean nothing until they are cleared.
        self.iref_was_read = False  # Some TLC59108s read it back wrongly.
        self.has_read = False  # Some buses can only write.

        # A slice takes heap. So copies are made by `pack_into`, and each length of packet has a
        # view that is made in advance: `packets[n]` is a control byte and n registers.
        self.levels_format = "%ds" % count
        self.image_format = "%ds" % size
        self._outbox = bytearray(2 * size)
        self.packets = [memoryview(self._outbox)[size - 1 : size + i] for i in range(size)]
        self._reply = bytearray(1)

    def uses_dimmer(self) -> bool:
        """Whether GRPPWM is to be the brightness. If not, the levels are scaled."""
        return self.group_dimming and not self.wanted[MODE2] & DMBLNK

    # What `Driver` asks of its sender

    def send_levels(self) -> None:
        """Send the levels that have changed, in one transaction."""
        if self.holds_shown:
            # Most often just one level has changed, and then there is no need to search for it.
            channel, shown = self.last_stored, self.shown
            before = shown[channel]
            level = shown[channel] = self.levels[channel]
            if shown == self.levels:
                if level != before:  # This is `send_one`, without the time of a call.
                    packet = self.packets[1]
                    packet[0] = register = PWM0 + channel
                    packet[1] = level
                    self.device.write(packet)
                    self.held[register] = level
                return
        self._commit_levels()
        if not self.held[MODE1] & OSC:  # A sleeping chip is sent everything when it wakes.
            self.plan_levels()
            self.send_changes(PWM0, self.grppwm)
            self.holds_shown = not self.is_scaled or self.brightness == FULL

    def _commit_levels(self) -> None:
        """Make the stored levels the ones that any transfer sends from now on."""
        self.holds_shown = False
        pack_into(self.levels_format, self.shown, 0, self.levels)

    def _send_settings(self) -> None:
        """Send the settings that have changed."""
        wanted, held = self.wanted, self.held
        if wanted[MODE1] != held[MODE1] and not self.tested:
            self._send_everything()
        elif not held[MODE1] & OSC:
            done = False
            while not done:
                done = self.plan_step()
                self.send_changes(MODE2, self.iref)
            if wanted[self.iref] != held[self.iref]:
                self.send_one(self.iref, wanted[self.iref])
            if self.must_clear_errors:
                wanted[MODE2] &= ~EFCLR  # The user may have left it set.
                self.send_one(MODE2, held[MODE2] | EFCLR)
                self.send_one(MODE2, held[MODE2] & ~EFCLR)
                self.must_clear_errors = False

    def _send_everything(self) -> None:
        """Send every register, in an order that is safe whatever the chip holds."""
        mode1 = self.wanted[MODE1] & ~OSC if self.tested else self.wanted[MODE1]
        self.is_scaled |= not self.uses_dimmer()  # If it has been blinking, it still may be.
        self.plan_levels()
        self.plan_outputs()
        self.plan_settings()

        if mode1 & OSC or not self.brightness:
            self.send(self.ledout0, self.subadr1)  # Going dark comes before all else.
        if self.has_iref and not self.must_clear_errors:
            # Only a chip that was reset needs it. Any other would forget that it had overheated.
            self.must_clear_errors = self.was_reset()
        if mode1 & OSC:
            self.send_one(MODE1, mode1)
            return

        if self.plan[MODE2] & DMBLNK:
            self.send(PWM0, self.grppwm)
        if self.has_iref:  # After a reset, the current and the dimmer come down before it wakes.
            if self.must_clear_errors or not self.iref_was_read:
                self.send_one(self.iref, self.wanted[self.iref])
            self.send(MODE2, self.ledout0)
        try:
            self.send_one(MODE1, mode1)
            if not self.brightness:
                self.send(self.ledout0, self.subadr1)  # An F part ignored the first, if asleep.
        finally:  # Even a write that failed may have woken the chip.
            self.device.sleep_us(600)  # The oscillator needs 500 to start.
        # An F part takes these only now that it is awake, and any chip has its PWM registers
        # written with the oscillator running. GRPPWM is lowered before the outputs come on.
        self.send(MODE2, self.ledout0)
        self.send(self.ledout0, self.iref)
        pack_into(self.image_format, self.held, 0, self.plan)
        if self.is_scaled or self.must_clear_errors:  # These may have a step left.
            self._send_settings()

    _send_for_restore = _send_everything

    def was_reset(self) -> bool:
        """Ask the chip whether it has been reset. A bus that cannot read gets the answer yes."""
        try:
            if self.read(MODE1) & MODE1_BITS != OSC | ALLCALL:
                return False
        except (NotImplementedError, OSError, TypeError):
            if self.has_read:
                raise
            return True  # If it is the chip that is absent, the next write will say so.
        if self.held[MODE1] == OSC | ALLCALL:  # We left it so too, and then only a level can tell.
            for register in range(PWM0, self.grppwm):
                if self.read(register):
                    return False
        return True

    # Planning. A `Broadcast` has each member plan, and then sends all the plans at once.

    def plan_step(self) -> bool:
        """Plan the next safe step towards the settings, and return whether it is the last."""
        wanted, held = self.wanted, self.held
        self.is_scaled = bool(held[MODE2] & DMBLNK) or not self.uses_dimmer()
        self.plan_levels()
        if wanted[MODE2] & ~held[MODE2] & DMBLNK and self.plan != held:
            return False  # DMBLNK would take the dimmer away from levels at full scale.
        self.plan_outputs()
        if not self.brightness and (wanted[MODE2] | held[MODE2]) & OCH and self.plan != held:
            return False  # GRPPWM would be lowered while the outputs were still on.
        self.plan_settings()
        return not (self.is_scaled and self.uses_dimmer())  # Or the levels can go back up.

    def plan_levels(self) -> None:
        """Start a plan that changes nothing but the PWM registers."""
        plan = self.plan
        self.holds_shown = False
        pack_into(self.image_format, plan, 0, self.held)
        if self.is_scaled and self.brightness != FULL:
            for channel in range(self.count):
                light = self.shown[channel] * self.brightness
                # This rounds to the nearest step, but leaves a lit LED lit.
                plan[PWM0 + channel] = light and ((light + FULL // 2) // FULL or 1)
        else:
            pack_into(self.levels_format, plan, PWM0, self.shown)

    def plan_outputs(self) -> None:
        """Add the LEDOUT registers to the plan."""
        plan, asleep = self.plan, self.wanted[MODE1] & OSC
        for channel in range(self.count):
            mode = self.forced[channel]
            if self.tested >> channel & 1:
                mode = LDR_ON
            elif asleep:
                mode = LDR_OFF  # Waking must not light it before the rest has been sent.
            elif mode is None:
                mode = self.modes[channel] if self.brightness else LDR_OFF
            # A register has four channels. They are shifted in from the top, so the first ends low.
            register = self.ledout0 + channel // 4
            plan[register] = plan[register] >> 2 | mode << 6

    def plan_settings(self) -> None:
        """Add MODE2, GRPPWM, GRPFREQ and the call addresses to the plan."""
        plan, wanted = self.plan, self.wanted
        grppwm = self.grppwm  # On CircuitPython, to assign three at once takes heap.
        plan[MODE2] = wanted[MODE2]
        plan[grppwm] = (min(self.brightness, 0xFF) or 1) if self.uses_dimmer() else wanted[grppwm]
        plan[grppwm + 1] = wanted[grppwm + 1]
        for register in range(self.subadr1, self.iref):
            plan[register] = wanted[register]

    # Transactions

    def send_changes(self, first: int, end: int) -> None:
        """Send the plan from its first change to its last. They all lie in `plan[first:end]`."""
        plan, held = self.plan, self.held
        if plan != held:
            while plan[first] == held[first]:
                first += 1
            while plan[end - 1] == held[end - 1]:
                end -= 1
            self.send(first, end)
            pack_into(self.image_format, held, 0, plan)

    def send(self, first: int, end: int) -> None:
        """Send `plan[first:end]`, and leave it to the caller to update `held`."""
        # The whole plan is copied, to such a place that register `first` follows the control byte.
        pack_into(self.image_format, self._outbox, self.iref + 1 - first, self.plan)
        packet = self.packets[end - first]
        packet[0] = AI2 | first if end - first > 1 else first
        self.device.write(packet)

    def send_one(self, register: int, value: int) -> None:
        """Write one register."""
        packet = self.packets[1]
        packet[0] = register
        packet[1] = value
        self.device.write(packet)
        self.plan[register] = self.held[register] = value

    def read(self, register: int) -> int:
        """Return a register's byte as the chip gives it."""
        self._reply[0] = register
        self.device.read(self._reply, self._reply)
        self.has_read = True
        return self._reply[0]
