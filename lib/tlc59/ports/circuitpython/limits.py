"""What a board's PWM and SPI cannot do. This is loaded only when one may be at its limit."""

import sys

from .. import is_espressif
from ..boards import mcu

if False:  # for type checkers: CircuitPython has no typing module
    from collections.abc import Callable
    from typing import Any

    from .gpio import Pin

_RATE_OF_EVERY_BOARD = 1_000_000  # Hz. Any PWM in hardware can make this.

# In Hz, by how the microcontroller's name begins. These ESP32s run their PWM from their crystals.
# Above its rate a SAMD21's output is dead, and a SAMD51's is high for too short a time.
_FASTEST_PWM = {
    "ESP32C6": 20_000_000,
    "ESP32H2": 16_000_000,
    "SAMD21": 16_000_000,
    "SAMD51": 24_000_000,
    "SAME5": 24_000_000,
}


def fastest_pwm() -> int:
    """The highest rate in Hz that makes a sound GSCLK, where the firmware would take a higher."""
    for name, frequency in _FASTEST_PWM.items():
        if mcu().startswith(name):
            return frequency
    if is_espressif():
        from ..espressif import FASTEST_PWM

        return FASTEST_PWM
    return sys.maxsize


def pwm_error(pin: "Pin", frequency: int, cause: Exception) -> ValueError:
    """The error for a PWM that could not be made. The firmware's `cause` may be in any language."""
    said = str(cause)
    if isinstance(cause, (ImportError, NotImplementedError)):
        reason = "this board has none"
    elif "pre-existing PWM export" in said:  # This and the next are a Raspberry Pi's words.
        reason = "another program has it, or was killed with it: stop that, or unexport the channel"
    elif said == "frequency must be between 1 and 10000":
        reason = "software PWM ends at 10 kHz, so GSCLK needs the pin of a PWM overlay"
    elif "freq" in said:  # The firmware says the same of a rate that is too high and of a clash.
        reason = "its slice or timer is running at another rate"
        if frequency > _RATE_OF_EVERY_BOARD:
            too_high = "this board cannot make %d Hz, so lower gsclk_frequency" % frequency
            is_rp2 = mcu().startswith("RP2")  # Its pins have no choice of slice.
            reason = "its slice is running at another rate, or " + too_high if is_rp2 else too_high
    elif isinstance(cause, ValueError):
        reason = "the pin is in use" if "in use" in said else "choose another pin"
    elif "slice" in said or "resource" in said:
        reason = "no slice or timer is free"
    else:
        return ValueError("no PWM on pin %s: %s" % (pin.id, said))
    return ValueError("no PWM on pin %s: %s (%s)" % (pin.id, reason, said))


def spi_error(wires: "Any", cause: ValueError) -> ValueError:
    """The error for an SPI that could not be made on a link's pins."""
    sin, sclk = wires.sin.id, wires.sclk.id
    try:  # Only claiming a pin tells whether it is in use, and then no link could have it.
        wires.sclk.hold()
        wires.sin.hold()
    except ValueError as in_use:
        return in_use
    text = "no free hardware SPI for sin=%s, sclk=%s (%s); BitBangLink takes any pins"
    return ValueError(text % (sin, sclk, cause))


def slow_spi(wires: "Any", configure: "Callable[[int], object]") -> bool:
    """Lower `spi_baudrate` until the SPI is within `baudrate`, as a SAMD's rounds up.

    Returns:
        False if it cannot go so slowly, and is now at its slowest.
    """
    asked = wires.spi_baudrate
    while _rate_of(wires._spi) > wires.baudrate:
        asked -= asked // 16
        if asked < wires.baudrate // 2:  # No rounding is so coarse.
            return False
        configure(asked)
    wires.spi_baudrate = asked
    return True


def adapt_spi(wires: "Any") -> None:
    """Do `slow_spi` for an `SPILink`, which can go on in software if the board has that."""
    if not slow_spi(wires, lambda baudrate: wires._spi.configure(baudrate=baudrate)):
        try:
            import bitbangio
        except ImportError:  # Small builds leave it out.
            return
        if not wires.no_gpio:
            wires.close()
            wires._new_spi = bitbangio.SPI
            wires._set_spi_up()


def _rate_of(spi: "Any") -> "Any":
    """An SPI's real rate in Hz, or 0 if it does not tell."""
    try:
        return spi.frequency if isinstance(spi.frequency, (int, float)) else 0
    except (AttributeError, NotImplementedError):
        return 0
