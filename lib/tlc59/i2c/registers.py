"""The registers of the I2C parts (TI SLDS157 and SLDS156), and the only code that sends them."""

from struct import pack_into

from micropython import const

from ..checks import check_index, check_real
from ..ports import device, gpio

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable
    from typing import SupportsIndex

# The map begins with these. The rest depends on the number of channels, and is in Registers.
MODE1 = const(0x00)
MODE2 = const(0x01)
PWM0 = const(0x02)

AI2 = const(0x80)  # control byte: auto-increment through every register before IREF
MODE1_BITS = const(0x1F)  # the others mirror the last control byte
OSC = const(0x10)  # MODE1: oscillator off
ALLCALL = const(0x01)  # MODE1
EFCLR = const(0x80)  # MODE2: clear the error flags
DMBLNK = const(0x20)  # MODE2: the group blinks instead of dimming
OCH = const(0x08)  # MODE2: outputs change on ACK

# LEDOUT: what drives an output. FREE is ours, for an output that is not forced.
LDR_OFF = const(0)
LDR_ON = const(1)
LDR_PWM = const(2)
LDR_GROUP = const(3)
FREE = const(4)

_DATA = const(32)  # where a transaction's data starts in the outbox
_OSCILLATOR_US = const(600)  # it needs 500 to start


def no_answer(who: object, address: int, cause: OSError) -> OSError:
    return OSError(
        cause.errno or 5,  # EIO
        "no answer at 0x%x from %s: check the power, the address pins, that RESET is high, "
        "and that SDA and SCL are pulled up and not swapped" % (address, who),
    )


class Registers:
    """What one chip should hold, and what it was sent.

    `compose()` works `wanted` out from the levels last shown, the brightness and each output's
    mode. `stale` is true while the chip may differ from `sent`: it is set before a write and
    cleared after, so whatever interrupts one, the next is of everything.
    """

    def __init__(
        self, bus: object, address: int, name: str, channels: int, sinks: bool, group_dimming: bool
    ) -> None:
        self._device = device(bus, address)
        self.bus, self.address, self.name = bus, address, name
        self.channels, self.sinks, self.group_dimming = channels, sinks, group_dimming
        self.grppwm = PWM0 + channels  # and GRPFREQ after it
        self.ledout = self.grppwm + 2
        self.subadr = self.ledout + channels // 4  # SUBADR1 to SUBADR3, and ALLCALLADR
        self.iref = self.subadr + 4  # and the EFLAGs after it, on constant-current sinks
        self.base = 0x60 if channels == 16 else 0x40
        self.wanted = bytearray(self.subadr)
        self.wanted.extend(bytes((self.base + call) << 1 for call in b"\x09\x0a\x0c\x08") + b"\xff")
        self.sent = bytearray(self.wanted)
        # Slicing would allocate: so pack_into copies, and each length of packet has a view.
        self.all_levels = "%ds" % channels
        self._outbox = bytearray(2 * _DATA)
        self.packets = [
            memoryview(self._outbox)[_DATA - 1 : _DATA + n] for n in range(self.iref + 1)
        ]

        self.levels = bytearray(channels)  # as stored
        self.shown = bytearray(channels)  # and as they were at the last show()
        self.latest = 0  # the channel last stored
        self.forced = bytearray([FREE] * channels)
        self.dim = self.scale = 256  # the brightness, and its share in the PWMs
        self.stop_blink()
        self.stale = self.clear_flags = True  # the flags mean nothing until they are cleared
        self.testing = False  # every output is fully on
        self.iref_was_read = False  # which some TLC59108s do wrongly
        self.faulty = self.unreported = 0  # bits: at the last check, and since
        self.raw: tuple[int, int] | None = None  # a register and its value, to send as it is
        self._direct = False  # awake, with PWM registers that equal the levels shown
        self._byte = bytearray(1)
        self._transmit = self._device.write
        self._pause = gpio().sleep_us

    def blink(self, period: float, duty: float, channels: "Iterable[SupportsIndex] | None") -> None:
        # The period is (GRPFREQ + 1) / 24 s. The datasheet's own limits fall just outside that.
        grpfreq = min(round(24 * check_real("period", period, 0.041, 10.73)), 256) - 1
        grppwm = min(round(256 * check_real("duty", duty)), 255)
        modes = bytearray([LDR_PWM] * self.channels)
        for channel in range(self.channels) if channels is None else channels:
            # GRPPWM = 0 can give full brightness, so a duty of nothing switches the output off.
            modes[check_index(channel, self.channels)] = LDR_GROUP if grppwm else LDR_OFF
        self.wanted[MODE2] |= DMBLNK
        self.wanted[self.grppwm], self.wanted[self.grppwm + 1] = grppwm or 1, grpfreq
        self.modes = modes

    def stop_blink(self) -> None:
        # A TLC59116 ignores group dimming unless GRPFREQ is 0.
        self.wanted[self.grppwm], self.wanted[self.grppwm + 1] = 0xFF, 0
        self.wanted[MODE2] &= ~DMBLNK
        self.modes = bytearray([LDR_GROUP if self.group_dimming else LDR_PWM] * self.channels)

    def grouped(self) -> bool:
        """Whether GRPPWM is the brightness. If not, the levels are scaled as they are sent."""
        return self.group_dimming and not self.wanted[MODE2] & DMBLNK

    def stage(self) -> None:
        """Count the levels as shown."""
        pack_into(self.all_levels, self.shown, 0, self.levels)
        self._set_pwm()

    def compose(self) -> bool:
        """Return True if this is half way, and must be sent and then composed again."""
        wanted, sent = self.wanted, self.sent
        half_way = False
        if self.grouped():
            # GRPPWM = 0 can give full brightness, so LEDOUT does the darkening instead.
            wanted[self.grppwm] = min(self.dim, 255) or 1
            if sent[MODE2] & DMBLNK and 0 < self.dim < 256:
                # Levels that were scaled for blinking would flash before GRPPWM took hold.
                half_way = wanted[self.grppwm] < sent[self.grppwm] or sent[MODE2] & OCH > 0
        self.scale = 256 if self.grouped() and not half_way else self.dim
        self._direct = self.scale == 256 and not wanted[MODE1] & OSC
        self._set_pwm()
        for channel in range(self.channels):
            ldr = LDR_ON if self.testing else self.forced[channel]
            if ldr == FREE:
                ldr = self.modes[channel] if self.dim else LDR_OFF
            at = self.ledout + (channel >> 2)
            # Four channels a register, shifted in from the top.
            wanted[at] = wanted[at] >> 2 | (LDR_OFF if wanted[MODE1] & OSC else ldr) << 6
        return half_way

    def show(self) -> None:
        """Send the levels that changed."""
        at = self.latest
        level = self.shown[at] = self.levels[at]
        if self.stale or not self._direct or self.shown != self.levels:
            self.stage()
            if self.stale:
                self.restore()
            elif not self.wanted[MODE1] & OSC:
                self._send_changes(PWM0, self.grppwm)
        elif level != self.sent[PWM0 + at]:  # a single store, which needs no search
            packet = self.packets[1]
            packet[0] = at = PWM0 + at
            self.stale = True
            packet[1] = self.wanted[at] = self.sent[at] = level
            try:
                self._transmit(packet)
            except OSError as cause:
                raise no_answer(self.name, self.address, cause) from None
            self.stale = False

    def adjust(self) -> None:
        """Send the settings that changed. Asleep, they wait for the restore() that wakes it."""
        raw, self.raw = self.raw, None
        if self.stale:
            self.restore()
        if not self.wanted[MODE1] & OSC:
            self.stale = True
            while self.compose():
                self._send_changes(MODE2, self.iref)
            if self.wanted[MODE2] & OCH and not self.dim:  # or GRPPWM would fall first, and flash
                self._send_changes(self.ledout, self.subadr)
            if raw:
                register, self.wanted[raw[0]] = raw
                self.sent[register] = self.wanted[register] ^ 0xFF  # the chip may have lost it
            self._send_changes(MODE2, self.iref)
            if self.wanted[self.iref] != self.sent[self.iref]:
                self._send(self.iref)
            self._clear()
            self.stale = False

    def restore(self) -> None:
        """Send everything, in an order that is safe whatever the chip holds."""
        self.stale = True
        self.sent[MODE2] = 0
        self.compose()
        if self.sinks and not self.clear_flags:
            # Only a chip that was reset needs it. Any other would forget that it had overheated.
            try:
                self.clear_flags = self.read(MODE1) & MODE1_BITS == OSC | ALLCALL
            except TypeError:  # the bus cannot read
                self.clear_flags = True
        asleep = self.wanted[MODE1] & OSC
        if asleep or not self.dim:
            self._send(self.ledout, self.subadr)
        if self.sinks and not asleep:
            # A reset leaves the current and the dimmer at their highest, so they go before waking.
            if self.clear_flags or not self.iref_was_read:
                self._send(self.iref)
            self._send(MODE2, self.ledout)
        self._send_mode1(False)
        if not asleep:
            self._send(MODE2, self.ledout)  # lowering GRPPWM would flash an output that is on
            self._send(self.ledout, self.iref)
            self._clear()
        self.stale = False

    def start(self) -> None:
        """Waking would light whatever an earlier program left, so the outputs go off first."""
        self._send(self.ledout, self.subadr)
        self._send_mode1(True)  # F parts ignored that while asleep
        self.restore()

    def read(self, register: int) -> int:
        byte = self._byte
        byte[0] = register
        try:
            self._device.read(byte, byte)
        except OSError as cause:
            self.stale = True  # it may have lost power
            raise no_answer(self.name, self.address, cause) from None
        return byte[0]

    def _send_mode1(self, then_ledout: bool) -> None:
        try:
            self._send(MODE1)
            if then_ledout:
                self._send(self.ledout, self.subadr)
        finally:
            self._pause(_OSCILLATOR_US)

    def _clear(self) -> None:
        if self.clear_flags and self.sinks:
            self.wanted[MODE2] &= ~EFCLR  # in case a raw write left it set
            self._send(MODE2, 0, EFCLR)
            self._send(MODE2)
        self.clear_flags = False

    def _set_pwm(self) -> None:
        scale = self.scale
        if scale == 256:
            pack_into(self.all_levels, self.wanted, PWM0, self.shown)
        else:
            for channel in range(self.channels):
                light = self.shown[channel] * scale
                self.wanted[PWM0 + channel] = light + 128 >> 8 or light > 0  # dim is never dark

    def _send_changes(self, first: int, end: int) -> None:
        wanted, sent = self.wanted, self.sent
        while first < end and wanted[first] == sent[first]:
            first += 1
        while first < end and wanted[end - 1] == sent[end - 1]:
            end -= 1
        if first < end:
            self._send(first, end)

    def _send(self, first: int, end: int = 0, pulse: int = 0) -> None:
        """Write these registers, or one. `pulse` is bits to set in the first, just this once."""
        stale, self.stale = self.stale, True
        if self._direct and first >= PWM0 and 0 < end <= self.grppwm:
            pack_into(self.all_levels, self.sent, PWM0, self.shown)
        else:
            for register in range(first, end or first + 1):
                self.sent[register] = self.wanted[register]
        packet = self.packets[end - first if end else 1]
        pack_into("29s", self._outbox, _DATA - first, self.sent)
        packet[0] = AI2 | first if end else first
        packet[1] |= pulse
        try:
            self._transmit(packet)
        except OSError as cause:
            raise no_answer(self.name, self.address, cause) from None
        self.stale = stale
