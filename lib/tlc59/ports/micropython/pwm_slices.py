"""Sharing an RP2's PWM hardware with other pins, of ours or of the program's.

- A *slice* has two outputs, A and B, with one frequency and one on/off switch between them.
- Each *output* can reach two pins, such as GPIO 5 and 21. Those twins carry the very same signal.
"""

import machine
from micropython import const

from ..boards import mcu
from .gpio import pins_switched_to

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

_ALWAYS_HIGH = const(0xFFFF)

# The PWM registers, from the RP2040's and the RP2350's datasheets
_RP2040_PWM = 0x40050000
_RP2350_PWM = 0x400A8000
_SLICE_SIZE = const(20)
_CSR = const(0)  # Bit 0 is set while the slice runs.
_DIV = const(4)  # in sixteenths
_TOP = const(16)

_parked: "dict[int, Any]" = {}  # by GPIO, the machine.PWM of each pin that `_park` holds still


def join(pwm: "Any") -> "Any":
    """Make room on its slice for a PWM. If others run there, start it and return its `io`.

    Raises:
        ValueError: It could start only by changing another pin's signal.
    """
    ours = pwm.pin.gpio
    running = users(ours)
    for gpio in running:
        if not _can_share(pwm, gpio):
            text = "pin %s shares a PWM slice with GPIO %d: move one"
            raise ValueError(text % (pwm.pin.name, gpio))
    for gpio in _neighbours(ours):
        if gpio not in running:
            _park(gpio, ours)
    _parked.pop(ours, None)
    return machine.PWM(pwm.pin.io, duty_u16=pwm.duty) if running else None  # The rate stays.


def users(gpio: int) -> list[int]:
    """Those neighbours of a pin that need its slice to go on running, at the same rate."""
    neighbours = [other for other in _neighbours(gpio) if not _is_parked(other)]
    return neighbours if neighbours and _slice_rate(gpio) else []


def _can_share(pwm: "Any", gpio: int) -> bool:
    """Whether a PWM can join the slice that `gpio` is using."""
    other = None  # unless that is one of ours
    for each in pwm.running:
        if each.pin.gpio == gpio:
            other = each
            other.retune()
    rate = _slice_rate(gpio)
    asked_alike = other is not None and other.wanted == pwm.wanted
    if not (asked_alike or (rate <= pwm.limit and abs(rate - pwm.wanted) <= rate // 4)):
        return False
    return _output(gpio) != _output(pwm.pin.gpio) or (other is not None and _twin(pwm, other))


def _twin(pwm: "Any", other: "Any") -> bool:
    """Put a PWM on the very output that `other` is using, or return False.

    It must be the same kind of signal, which its limit shows. A GSCLK starts at a duty of 0, and
    is always welcome. A BLANK must ask for the other's brightness the first time. After that the
    program is dimming the two alike, one after the other, so they differ for a moment.
    """
    if pwm.limit != other.limit or not (pwm.running[other] or pwm.duty in (0, other.duty)):
        return False
    pwm.running[pwm] = pwm.running[other] = True
    pwm.duty = pwm.duty or other.duty  # A second GSCLK does not stop the first.
    return True


def _output(gpio: int) -> int:
    """The number of a pin's PWM output. An RP2350B has eight more, for GPIO 32 and up."""
    return gpio % 16 if gpio < 32 else 16 + gpio % 8


def _neighbours(gpio: int) -> list[int]:
    """The other pins that anyone has switched to this pin's slice."""
    found = []
    for other in pins_switched_to("PWM"):
        if other != gpio and _output(other) // 2 == _output(gpio) // 2:
            found.append(other)
    return found


def _slice_rate(gpio: int) -> int:
    """The rate in Hz of a pin's slice, or 0 if it is stopped, which `machine.PWM` does not tell."""
    base = _RP2040_PWM if mcu() == "RP2040" else _RP2350_PWM
    registers = base + _SLICE_SIZE * (_output(gpio) // 2)
    if not machine.mem32[registers + _CSR] & 1:
        return 0
    period = machine.mem32[registers + _DIV] * (machine.mem32[registers + _TOP] + 1)
    return 16 * machine.freq() // period


def _park(gpio: int, ours: int) -> None:
    """Hold a pin whose PWM was stopped at its level, or it would start again with our slice."""
    stopped = machine.Pin(gpio)
    level = stopped()
    if _output(gpio) == _output(ours):
        stopped.init(stopped.OUT, value=level)
    elif not _is_parked(gpio):  # It stays switched to PWM, so that its owner can start it again.
        _parked[gpio] = machine.PWM(stopped, duty_u16=_ALWAYS_HIGH if level else 0)
        _parked[gpio].deinit()


def _is_parked(gpio: int) -> bool:
    """Whether we parked this pin, and its owner has not started it again."""
    return gpio in _parked and _parked[gpio].duty_u16() in (0, _ALWAYS_HIGH)
