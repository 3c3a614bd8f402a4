"""Asking the I2C parts how they are, and finding them on a bus."""

from ..ports import device, gpio
from .registers import AI2, EFCLR, MODE1, MODE1_BITS, MODE2, OSC, Registers


def error_flags(chip: Registers) -> int:
    # One transaction each: auto-increment wraps before it reaches them.
    return sum(chip.read(chip.iref + 1 + i) << 8 * i for i in range(chip.channels // 8))


def _faulty(chip: Registers) -> int:
    gpio().sleep_us(1000)
    # A sound output reads 1, whatever the TLC59116's Table 13 says (its Table 14 agrees).
    return error_flags(chip) ^ (1 << chip.channels) - 1


def check_outputs(chip: Registers) -> "list[int]":
    asleep = chip.wanted[MODE1] & OSC
    try:
        # Detection needs an output fully on, with no PWM, and a running oscillator.
        chip.testing = True
        chip.wanted[MODE1] &= ~OSC
        chip.wanted[MODE2] &= ~EFCLR
        chip.restore()
        chip.unreported |= _faulty(chip) & ~chip.faulty  # those flags are no news
        chip.clear_flags = True
        chip.adjust()
        chip.faulty = _faulty(chip)
    finally:
        chip.stale, chip.testing = True, False
        chip.wanted[MODE1] |= asleep
        chip.restore()
    if chip.faulty + 1 >> chip.channels:
        print(chip.name + ": every output is faulty, which usually means no REXT or no LED supply")
    bits, chip.unreported = chip.faulty | chip.unreported, 0
    return [channel for channel in range(chip.channels) if bits >> channel & 1]


def verify(chip: Registers) -> "list[str]":
    names = ["MODE1"]
    if not chip.wanted[MODE1] & OSC:  # the rest waits for wake()
        names += ["MODE2"] + [f"PWM{i}" for i in range(chip.channels)] + ["GRPPWM", "GRPFREQ"]
        names += [f"LEDOUT{i}" for i in range(chip.channels // 4)]
        names += ["SUBADR1", "SUBADR2", "SUBADR3", "ALLCALLADR"] + ["IREF"] * chip.sinks
    return [
        name
        for register, name in enumerate(names)
        if chip.read(register) & (0xFF if register else MODE1_BITS) != chip.wanted[register]
    ]


def _ring(i2c: object, address: int) -> "bytearray | None":
    """One turn of the auto-increment ring, or None if this is some other kind of device."""
    chip = device(i2c, address)
    mode1 = bytearray(1)
    try:
        # Stop unless MODE1 mirrors the control byte: other devices may take it for a command.
        for control in (MODE1, AI2):
            chip.read(bytes([control]), mode1)
            if mode1[0] & ~MODE1_BITS != control:
                return None
        ring = bytearray(2 * 28)
        chip.read(bytes([AI2]), ring)
    except OSError:
        return None
    for size in (18, 28):
        if ring[size:] == ring[:-size]:
            return ring[:size]
    return None


def _calls(ring: bytearray) -> "list[int]":
    """The call addresses that a chip has switched on: SUB1, SUB2, SUB3 and ALLCALL."""
    return [ring[i - 4] >> 1 for i in range(4) if ring[MODE1] & 8 >> i]


def scan(i2c: object) -> "dict[int, str]":
    """The parts at 0x40 to 0x4F and 0x60 to 0x6F, by address. It writes only register pointers.

    A TLC59108F or TLC59116F is reported under the name without the F: their registers agree.
    """
    # At 0x4B and 0x6B is the software reset.
    addresses = [base + i for base in (0x40, 0x60) for i in range(16) if i != 0xB]
    found = {at: ring for at in addresses if (ring := _ring(i2c, at))}
    # A call address answers like a chip. It is one only if no other listens there.
    echoes = []
    for address, ring in found.items():
        if address not in _calls(ring):
            echoes += _calls(ring)
        elif address < 0x50 and ring[MODE2] & 0x03:  # a distant TLC59208F's watchdog
            echoes.append(address)
    return {
        address: "TLC59116" if len(ring) > 18 else "TLC59108" if address < 0x60 else "TLC59208F"
        for address, ring in found.items()
        if address not in echoes
    }
