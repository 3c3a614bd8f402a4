"""The TLC59116 and TLC59108: 16 or 8 constant-current LED outputs, with 8-bit PWM, on I2C.

This file stands alone, on MicroPython, CircuitPython and Blinka. Wire the chip like this:

    SCL, SDA    to the board's, each with a pull-up
    VCC, GND    to 3.3 V and ground
    RESET       to VCC
    A0 to A3    to ground, for address 0x60 (TLC59116) or 0x40 (TLC59108)
    REXT        through a resistor to ground: 931 ohms gives each output 20 mA
    OUTn        to an LED's cathode; its anode goes to the LED supply

A first program, on a Raspberry Pi Pico with MicroPython:

    from machine import I2C, Pin
    from tlc591xx import TLC59116

    leds = TLC59116(I2C(1, scl=Pin(7), sda=Pin(6)))
    leds[0] = 255
    leds[1:4] = 32

With CircuitPython:

    import board, busio
    from tlc591xx import TLC59116

    leds = TLC59116(busio.I2C(board.GP7, board.GP6))
    leds[0] = 255
    leds[1:4] = 32
"""

import sys
import time
from struct import pack_into

from micropython import const

if False:  # This is for type checkers. A board has no typing module.
    from collections.abc import Iterable
    from typing import Any

# The register map begins with these. Where the others are depends on the number of outputs.
_MODE1 = const(0x00)
_MODE2 = const(0x01)
_PWM0 = const(0x02)

_AI2 = const(0x80)  # In the control byte: go on to the next register after each byte.
_OSC = const(0x10)  # In MODE1: the oscillator is off.
_DMBLNK = const(0x20)  # In MODE2: GRPPWM and GRPFREQ blink the outputs.
# Each output has two bits in a LEDOUT register, its LDR, which say what it follows.
_LDR_OFF = const(0b00)
_LDR_PWM = const(0b10)
_LDR_GROUP = const(0b11)  # It follows GRPPWM as well as its own PWM.

_EIO = const(5)
_EBUSY = const(16)
_CLOSED = "this driver was deinitialised"
# A board finds a global several times as fast as a builtin, and every store needs these two.
_type, _int = type, int


class TLC59116:
    """A TLC59116, as a list of 16 levels from 0 (off) to 255 (fully on). It starts dark.

    `leds[i]` is OUTi. A slice takes one level for all its outputs, or a level for each.
    A bad argument raises ValueError, IndexError or TypeError, and changes nothing.
    A chip that does not answer raises OSError. It may have lost power, so the next `show()`
    sets it up again.

    Args:
        i2c: A `machine.I2C`, `machine.SoftI2C`, `busio.I2C` or `bitbangio.I2C`.
        address: The 7-bit address that A0 to A3 set: 0x60 to 0x6F, but not 0x6B.
        auto_write: Whether each change of level is sent at once. If not, call `show()`.
        brightness: The first value of `brightness`, from 0 to 1.
    """

    max_level = 255
    _CHANNELS = 16
    _BASE = 0x60  # This is the address with A0 to A3 grounded.

    def __init__(
        self, i2c: "Any", address: int = 0x60, *, auto_write: bool = True, brightness: float = 1.0
    ) -> None:
        if not hasattr(i2c, "writeto"):
            raise TypeError("i2c must be an I2C bus, not %r" % (i2c,))
        self._i2c = i2c
        self._has_lock = hasattr(i2c, "try_lock")
        self._address = _check_address(address, self._BASE)
        self._brightness = _number("brightness", brightness, 0, 1.0)
        self._scale = round(256 * self._brightness)
        self._closed = False
        self.auto_write = auto_write
        self._count = count = self._CHANNELS
        self._levels = bytearray(count)
        self._shown = bytearray(count)  # These are the levels as of the last show().
        self._all_levels = "%ds" % count  # With this format, pack_into copies them in one step.

        # One packet writes MODE2, the PWMs, GRPPWM, GRPFREQ and a LEDOUT for every four outputs.
        # A register's number is its index here.
        self._packet = bytearray(_PWM0 + count + 2 + count // 4)
        self._packet[0] = _AI2 | _MODE2
        self._one_pwm = bytearray(2)  # This packet is one register's number and its value.
        self._started = False
        self._can_send_one = False  # It needs the chip to have the shown levels and the settings.
        self.stop_blink()

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: "Any") -> "Any":
        if self._closed:
            raise ValueError(_CLOSED)
        if _type(index) is not _int or index < -self._count or index >= self._count:
            if isinstance(index, slice):
                return list(self._levels)[index]
            index = self._channel(index)
        return self._levels[index]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if self._closed:
            raise ValueError(_CLOSED)
        if _type(index) is not _int or index < 0 or index >= self._count:
            if isinstance(index, slice):
                return self._store_slice(index, level)
            index = self._channel(index)
        if _type(level) is not _int or level >> 8:  # It is negative, or has over 8 bits.
            level = _integer("level", level, 0, 255)
        if self.auto_write and self._can_send_one and self._levels == self._shown:
            return self._show_one(index, level)
        self._levels[index] = level
        if self.auto_write:
            self.show()

    def __enter__(self) -> "TLC59116":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def fill(self, level: int) -> None:
        """Set every output to `level`, from 0 to 255."""
        if self._closed:
            raise ValueError(_CLOSED)
        level = _integer("level", level, 0, 255)
        levels = self._levels
        for channel in range(self._count):
            levels[channel] = level
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the levels. The outputs all change together."""
        if self._closed:
            raise ValueError(_CLOSED)
        self._can_send_one = False
        pack_into(self._all_levels, self._shown, 0, self._levels)
        self._send()

    @property
    def brightness(self) -> float:
        """Dims every output, from 0 to 1. It acts at once, and the levels read back unchanged."""
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        if self._closed:
            raise ValueError(_CLOSED)
        brightness = _number("brightness", brightness, 0, 1.0)
        self._can_send_one = False
        self._brightness, self._scale = brightness, round(256 * brightness)
        self._send()

    def blink(
        self, period: float, duty: float = 0.5, channels: "Iterable[int] | None" = None
    ) -> None:
        """Have the chip blink by itself, until `stop_blink()`.

        Args:
            period: The time from one blink to the next, from 0.041 to 10.73 seconds.
                After you shorten it, the chip can pause for some seconds.
            duty: The share of the period for which the outputs are lit, from 0 to 1.
            channels: The outputs that blink, or None for all. The others stay steady.
        """
        # The period is (GRPFREQ + 1) / 24 seconds, and the duty is GRPPWM / 256.
        grpfreq = round(24 * _number("period", period, 0.041, 10.73)) - 1
        grppwm = round(256 * _number("duty", duty, 0, 1.0))
        self._set_group(_DMBLNK, min(grppwm, 255), min(grpfreq, 255), channels)

    def stop_blink(self) -> None:
        """Go back to steady light."""
        self._set_group(0, 255, 0, None)

    def deinit(self) -> None:
        """Go dark, stop the oscillator, and leave the bus open. Any later use raises ValueError.

        If Ctrl-C cuts it short, call it again.
        """
        if not self._closed:
            try:
                self.brightness = 0
                self._started = self._can_send_one = False
                self._write(bytes([_MODE1, _OSC]))
            except OSError:  # The bus has failed, and a second call need not fail too.
                self._closed = True
                raise
            self._closed = True

    def _channel(self, index: int) -> int:
        """Return the channel that `index` means. A negative one counts from the end."""
        return _integer("index", index, -self._count, self._count - 1, IndexError) % self._count

    def _store_slice(self, index: slice, level: "Any") -> None:
        """Store one level in all of a slice, or one for each output, once all are checked."""
        channels = range(self._count)[index]
        count = len(channels)
        try:
            values = iter(level)
        except TypeError:
            levels = [_integer("level", level, 0, 255)] * count
        else:
            levels = []
            for level in values:
                if _type(level) is not _int or level >> 8:
                    level = _integer("level", level, 0, 255)
                levels.append(level)
            if len(levels) != count:
                raise ValueError("the slice takes %d values, not %d" % (count, len(levels)))
        for at in range(count):
            self._levels[channels[at]] = levels[at]
        if self.auto_write:
            self.show()

    def _set_group(
        self, mode2: int, grppwm: int, grpfreq: int, channels: "Iterable[int] | None"
    ) -> None:
        """Set the registers that act on a group of outputs: `channels`, or all of them."""
        if self._closed:
            raise ValueError(_CLOSED)
        count = self._count
        group = range(count) if channels is None else list(map(self._channel, channels))
        # Some chips take GRPPWM = 0 for fully on, so LEDOUT switches the group off instead.
        group_ldr = _LDR_GROUP if grppwm else _LDR_OFF
        packet = bytearray(self._packet)  # A copy is changed, so that Ctrl-C leaves no mixture.
        packet[_MODE2] = mode2
        packet[_PWM0 + count] = max(grppwm, 1)
        packet[_PWM0 + count + 1] = grpfreq
        for channel in range(count):
            ldr = group_ldr if channel in group else _LDR_PWM
            # The LDRs are shifted in from the top, so the first of each four ends lowest.
            ledout = _PWM0 + count + 2 + channel // 4
            packet[ledout] = packet[ledout] >> 2 | ldr << 6
        self._can_send_one = False
        self._packet = packet
        self._send()

    def _show_one(self, channel: int, level: int) -> None:
        """Store a level and send only its PWM register, as the chip has all the rest."""
        packet = self._one_pwm
        packet[0] = _PWM0 + channel
        packet[1] = (level * self._scale + 255) >> 8
        try:
            self._levels[channel] = self._shown[channel] = level
            self._write(packet)
        except BaseException:
            self._can_send_one = False
            raise

    def _send(self) -> None:
        """Send the shown levels and the settings, whole, so that a failed write leaves no trace."""
        packet, shown = self._packet, self._shown
        if self._scale == 256:
            pack_into(self._all_levels, packet, _PWM0, shown)
        else:
            # Brightness scales the levels, because lowering GRPPWM can flash and blinking needs it.
            # Rounding up keeps a dim output from going dark.
            for channel in range(self._count):
                packet[_PWM0 + channel] = (shown[channel] * self._scale + 255) >> 8
        if not self._started:
            self._start()
        self._write(packet)
        # If a subclass has a show() of its own, every store must go through that.
        self._can_send_one = _type(self).show is TLC59116.show

    def _start(self) -> None:
        """Wake the chip from any state, with the settings that the packet does not hold."""
        # Waking it would light whatever an earlier program left, so our levels go in first.
        self._write(self._packet)
        iref = len(self._packet) + 4  # Four call addresses lie between the LEDOUTs and IREF.
        self._write(bytes([iref, 0xFF]))  # This is the full current, as at power-up.
        # Start the oscillator, and stop answering the all-call address, which other parts use too.
        self._write(bytes([_MODE1, 0]))
        time.sleep(0.002)  # It needs 500 us, and CircuitPython can cut a sleep short by 1 ms.
        self._started = True

    def _write(self, data: bytes | bytearray) -> None:
        """Write a control byte and the registers that follow it."""
        i2c = self._i2c
        try:
            if not self._has_lock:
                # MicroPython reports a late NACK only by a short count. A wrapper may give none.
                count = i2c.writeto(self._address, data)
                if count is not None and count < len(data):
                    raise OSError(_EIO)
                return
            for _ in range(1000):  # Wait a second at most for a CircuitPython bus's lock.
                try:
                    if i2c.try_lock():
                        i2c.writeto(self._address, data)
                        i2c.unlock()
                        return
                except BaseException:  # Ctrl-C can strike just after the lock is taken.
                    i2c.unlock()
                    raise
                time.sleep(0.001)
            message = "the bus stays locked"
        except (OSError, RuntimeError) as error:  # Some of Blinka's USB adapters raise the second.
            message = "no answer at %#x (%s): check power, RESET, SDA and SCL"
            if error.args[:1] == (_EBUSY,) and sys.platform == "linux":
                message = "a kernel driver owns %#x (%s): remove its overlay, or unbind it"
            message = message % (self._address, error)
        self._started = False
        raise OSError(_EIO, message)


class TLC59108(TLC59116):
    """A TLC59108: the same with 8 outputs, at an address from 0x40 to 0x4F, but not 0x4B."""

    _CHANNELS = 8
    _BASE = 0x40

    def __init__(
        self, i2c: "Any", address: int = 0x40, *, auto_write: bool = True, brightness: float = 1.0
    ) -> None:
        super().__init__(i2c, address, auto_write=auto_write, brightness=brightness)


def _check_address(address: int, base: int) -> int:
    """Return `address`, if A0 to A3 can give it to a chip whose lowest address is `base`."""
    address = _integer("address", address, 0, 255)
    hint = ""
    if address == base + 0x0B:
        hint = ", which is for software reset"
    elif base <= address <= base + 15:
        return address
    elif base <= address // 2 <= base + 15:
        hint = ", the 8-bit form of %#x" % (address // 2)
    raise ValueError("address must be %#x to %#x, not %#x%s" % (base, base + 15, address, hint))


def _integer(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    """Return `value` as an int, or raise `error` if it is not from `low` to `high`."""
    try:
        number = int(value | 0)  # Unlike isinstance(), this accepts a board's bools, and NumPy.
        if low <= number <= high:
            return number
    except TypeError:
        error = TypeError
    raise error("%s must be an integer from %d to %d, not %r" % (name, low, high, value))


def _number(name: str, value: float, low: float, high: float) -> float:
    """Return `value`, if it is from `low` to `high`, or outside only by a fade's rounding."""
    error: Any = ValueError
    try:
        if low - 0.0001 < value < high + 0.0001:
            return min(max(value, low), high)
    except TypeError:
        error = TypeError
    raise error("%s must be a number from %s to %s, not %r" % (name, low, high, value))
