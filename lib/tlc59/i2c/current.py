"""The output current of the I2C parts, from REXT in ohms and the IREF register."""

from micropython import const

from ..checks import check_real

_CM = const(0x80)
_HC = const(0x40)
_CC = const(0x3F)


def _mirrored(cc: int) -> int:
    return sum((cc >> bit & 1) << (5 - bit) for bit in range(6))


def milliamps(iref: int, rext: float, cc_reversed: "bool | None") -> float:
    """The datasheet's formula. While the order of the CC bits is unknown, the higher reading."""
    d = iref & _CC
    if cc_reversed is None:
        d = max(d, _mirrored(d))
    elif cc_reversed:
        d = _mirrored(d)
    vg = (2 if iref & _HC else 1) * (1 + d / 64) / 4
    # Dividing last keeps a step that is a round number from coming out a hair above it.
    return 1260 * vg * (15 if iref & _CM else 5) / rext


def best_iref(current: float, rext: float, cc_reversed: "bool | None") -> int:
    """The highest step that is not above `current`."""
    current = check_real("current_ma", current, milliamps(0, rext, cc_reversed), 120.0)
    # Only CC values that read the same both ways are safe while their order is unknown.
    values = [cc for cc in range(64) if cc_reversed is not None or cc == _mirrored(cc)]
    irefs = (high | cc for high in range(0, 256, 64) for cc in values)
    steps = ((milliamps(iref, rext, cc_reversed), iref) for iref in irefs)
    return max(step for step in steps if step[0] <= current)[1]
