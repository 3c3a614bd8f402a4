"""The register map of the I2C parts, by the datasheets' names (TI SLDS157 and SLDS156)."""

from micropython import const

# Every map begins with these. The rest depends on the number of channels, and is in RegisterMap.
MODE1 = const(0x00)
MODE2 = const(0x01)
PWM0 = const(0x02)

# In the control byte, which begins a transaction and names its first register
AI2 = const(0x80)  # Auto-increment through the ring.

# In MODE1
MODE1_BITS = const(0x1F)  # The others mirror the last control byte.
OSC = const(0x10)  # The oscillator is off.
SUB1 = const(0x08)
SUB2 = const(0x04)
SUB3 = const(0x02)
ALLCALL = const(0x01)
CALL_BITS = (SUB1, SUB2, SUB3, ALLCALL)  # in the order of their address registers
MODE1_AT_RESET = const(OSC | ALLCALL)

# In MODE2
EFCLR = const(0x80)  # Clear the error flags.
DMBLNK = const(0x20)  # GRPPWM is the duty of blinking, and not a dimmer.
OCH = const(0x08)  # The outputs change on ACK, and not on STOP.
WATCHDOG_BITS = const(0x07)  # Only the TLC59208F has these.

# In LEDOUT, which has two bits for each output
LDR_OFF = const(0)
LDR_ON = const(1)
LDR_PWM = const(2)  # Its own PWM drives it.
LDR_GROUP = const(3)  # Its own PWM and GRPPWM drive it.


class RegisterMap:
    """Where one part's registers are. A run of registers is a `range`.

    Attributes:
        channels: 8 or 16.
        has_iref: Whether the outputs are constant-current sinks, with IREF and error flags.
        pwms: PWM0 and the rest.
        grppwm: GRPPWM.
        grpfreq: GRPFREQ.
        ledouts: LEDOUT0 and the rest.
        call_addresses: SUBADR1 to SUBADR3, and ALLCALLADR.
        ring: All that auto-increment reaches. It wraps from ALLCALLADR to MODE1, so IREF and the
            EFLAGs need transactions of their own.
        iref: IREF, or where it would be.
        eflags: The EFLAGs, if there are any.
        writable: The ring, and IREF if there is one.
        readable: Those and the EFLAGs.
        software_reset: The I2C address of SWRST.
    """

    def __init__(self, channels: int, has_iref: bool, software_reset: int) -> None:
        self.channels = channels
        self.has_iref = has_iref
        self.software_reset = software_reset
        self.pwms = range(PWM0, PWM0 + channels)
        self.grppwm = self.pwms.stop
        self.grpfreq = self.grppwm + 1
        self.ledouts = range(self.grpfreq + 1, self.grpfreq + 1 + channels // 4)
        self.call_addresses = range(self.ledouts.stop, self.ledouts.stop + len(CALL_BITS))
        self.ring = range(self.call_addresses.stop)
        self.iref = self.ring.stop
        self.writable = range(self.iref + 1) if has_iref else self.ring
        self.readable = range(self.iref + 1 + channels // 8) if has_iref else self.ring
        self.eflags = range(self.writable.stop, self.readable.stop)

    def new_image(self) -> bytearray:
        """Return a byte for each register up to IREF, all 0."""
        return bytearray(self.iref + 1)

    def default_call_addresses(self) -> bytearray:
        """Return the bytes that `call_addresses` hold after a reset, in their 8-bit form."""
        family = self.software_reset & 0x70
        offsets = 0x9, 0xA, 0xC, 0x8  # SUBADR1, SUBADR2, SUBADR3 and ALLCALLADR
        return bytearray((family + offset) << 1 for offset in offsets)

    def names(self) -> "list[str]":
        """Return the name of each writable register."""
        names = ["MODE1", "MODE2"]
        names += [f"PWM{i}" for i in range(self.channels)]
        names += ["GRPPWM", "GRPFREQ"]
        names += [f"LEDOUT{i}" for i in range(len(self.ledouts))]
        names += ["SUBADR1", "SUBADR2", "SUBADR3", "ALLCALLADR"]
        return names + ["IREF"] if self.has_iref else names


def has_narrow_calls(address: int) -> bool:
    """Whether the chip at `address` keeps its call addresses within 0x40 to 0x4F.

    The TLC59108 and TLC59108F do, as the top three bits are read-only. No other part lives there.
    """
    return 0x40 <= address <= 0x4F


def ldr_in(ledout: int, channel: int) -> int:
    """Return a channel's two bits of the LEDOUT byte that covers it."""
    return ledout >> 2 * (channel % 4) & 3
