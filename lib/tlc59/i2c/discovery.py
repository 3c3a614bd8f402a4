"""Finding the I2C parts on a bus, and telling them from other devices, by reading alone."""

from micropython import const

from .chip import AI2, MODE1, MODE1_BITS, MODE2, open_device

_EBUSY = const(16)
_CALL_BITS = 0x08, 0x04, 0x02, 0x01  # in MODE1, for SUBADR1 to SUBADR3 and ALLCALLADR

# How many registers auto-increment passes before it wraps, for each number of channels
_RING_OF_8 = const(18)
_RING_OF_16 = const(28)

_WATCHDOG_PERIOD = const(0x03)  # In MODE2, only a TLC59208F can have these bits set.


def scan(i2c: object) -> "dict[int, str]":
    """Find the parts at 0x40 to 0x4F and 0x60 to 0x6F. This writes only register pointers.

    A TLC59108F or TLC59116F is reported under the name without the F, as their registers agree.
    A chip at the all-call address is hidden while another chip still answers there.

    Args:
        i2c: A `machine.I2C`, `SoftI2C` or `busio.I2C`, or what `open_i2c()` returns.

    Returns:
        The name of each part by its 7-bit address, such as `{0x60: "TLC59116"}`.

    Raises:
        TypeError: `i2c` is not a bus, or cannot read.
        OSError: The program has locked the bus, and has not unlocked it.
    """
    rings = {}
    for family in (0x40, 0x60):
        for address in range(family, family + 0x10):
            if address != family + 0xB:  # That is the software reset.
                ring = _read_ring(i2c, address)
                if ring:
                    rings[address] = ring
    echoes = _echoes(rings)
    return {
        address: _part_name(address, ring)
        for address, ring in rings.items()
        if address not in echoes
    }


def _read_ring(i2c: object, address: int) -> "bytearray | None":
    """Return all that auto-increment reaches, or None if there is no such part at `address`."""
    chip = open_device(i2c, address, "a scan")
    mode1 = bytearray(1)
    twice_round = bytearray(2 * _RING_OF_16)
    try:
        # Stop unless MODE1 mirrors the control byte: other devices may take it for a command.
        for control in (MODE1, AI2):
            chip.read(bytes([control]), mode1)
            if mode1[0] & ~MODE1_BITS != control:
                return None
        chip.read(bytes([AI2]), twice_round)
    except OSError as error:
        if error.errno == _EBUSY:  # The program has kept the bus's lock.
            raise
        return None
    for size in (_RING_OF_8, _RING_OF_16):
        if twice_round[size:] == twice_round[:-size]:
            return twice_round[:size]
    return None


def _echoes(rings: "dict[int, bytearray]") -> list[int]:
    """Return the addresses that answer only because they are a call address of some chip."""
    echoes = []
    for address, ring in rings.items():
        calls = _calls_switched_on(ring)
        if address not in calls:  # It answered at its own address.
            echoes += calls
        elif address < 0x50 and ring[MODE2] & _WATCHDOG_PERIOD:
            echoes.append(address)  # This is a TLC59208F whose own address is out of our range.
    return echoes


def _calls_switched_on(ring: bytearray) -> list[int]:
    addresses = ring[-len(_CALL_BITS) :]
    return [address >> 1 for address, bit in zip(addresses, _CALL_BITS) if ring[MODE1] & bit]


def _part_name(address: int, ring: bytearray) -> str:
    if len(ring) == _RING_OF_16:
        return "TLC59116"
    return "TLC59108" if address < 0x60 else "TLC59208F"
