"""The output current of the I2C parts, from REXT in ohms and the IREF register.

The order of IREF's six CC bits is unsettled. `cc_reversed` is True if bit 0 is the most
significant, as in the datasheet's formula, False if it is the least, and None if nobody knows.
"""

from micropython import const

from ..checks import check_real

# In IREF. The TLC59116's prose puts CM in bit 0, but its Table 12 is right.
_CM = const(0x80)
_HC = const(0x40)
_CC = const(0x3F)

_MOST_MILLIAMPS = 120.0


def milliamps(iref: int, rext: float, cc_reversed: "bool | None") -> float:
    """Apply the datasheet's formula. If the order of the CC bits is unknown, take the higher."""
    cc = iref & _CC
    if cc_reversed is None:
        cc = max(cc, _reverse(cc))
    elif cc_reversed:
        cc = _reverse(cc)
    voltage_gain = (2 if iref & _HC else 1) * (1 + cc / 64) / 4
    multiplier = 15 if iref & _CM else 5
    # Dividing last keeps a step that is a round number from coming out a hair above it.
    return 1260 * voltage_gain * multiplier / rext


def best_iref(current: float, rext: float, cc_reversed: "bool | None") -> int:
    """Check a current in mA, and return the IREF of the highest step that is not above it."""
    least = milliamps(0, rext, cc_reversed)
    current = check_real("current_ma", current, least, _MOST_MILLIAMPS)
    # While the order is unknown, only the CC values that read the same both ways are safe.
    safe_ccs = [cc for cc in range(_CC + 1) if cc_reversed is not None or cc == _reverse(cc)]
    best, best_current = 0, least
    for band in (0, _HC, _CM, _CM | _HC):
        for cc in safe_ccs:
            step = milliamps(band | cc, rext, cc_reversed)
            if best_current <= step <= current:
                best, best_current = band | cc, step
    return best


def _reverse(cc: int) -> int:
    """Return six bits in the opposite order."""
    return sum((cc >> bit & 1) << (5 - bit) for bit in range(6))
