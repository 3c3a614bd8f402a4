"""The TLC59482: 16 constant-current LED outputs, with 16-bit PWM, in a chain on three GPIOs.

This file stands alone, on MicroPython, CircuitPython and Blinka. Wire the chips like this:

    SIN         to a GPIO; each later chip's goes to the SOUT of the chip before it
    SCLK, LAT   to a GPIO each
    GSCLK       to a PWM output or an oscillator, at 1 to 33 MHz: nothing lights without it
    VCC, GND    to 3.3 V and ground
    IREF        through a resistor to ground: 2.4 kilohms gives each output 20 mA
    OUTn        to an LED's cathode; its anode goes to the LED supply

Start GSCLK before you make the driver. A first program, on a Raspberry Pi Pico with MicroPython:

    from machine import PWM, Pin
    from tlc59482 import TLC59482

    gsclk = PWM(Pin(14), freq=5_000_000, duty_u16=32768)
    leds = TLC59482(sin=Pin(11), sclk=Pin(10), lat=Pin(13))
    leds[0] = 65535
    leds[1:4] = 8000

With CircuitPython:

    import board, pwmio
    from digitalio import DigitalInOut
    from tlc59482 import TLC59482

    gsclk = pwmio.PWMOut(board.GP14, frequency=5_000_000, duty_cycle=32768)
    sin, sclk, lat = DigitalInOut(board.GP11), DigitalInOut(board.GP10), DigitalInOut(board.GP13)
    leds = TLC59482(sin=sin, sclk=sclk, lat=lat)
    leds[0] = 65535
    leds[1:4] = 8000
"""

import time
from array import array

from micropython import const

if False:  # This is for type checkers. A board has no typing module.
    from typing import Any

# Table 6: a command is the number of SCLK rising edges while LAT is high.
_WRTGS = const(1)  # Store a level for one output of each chip, counting down from OUT15.
_LATGS = const(3)  # Show the stored levels, and count from OUT15 again.
_WRTFC = const(10)  # Store the FC word. 11 would do, but cut short it would store a wrong one.
_FCWRTEN = const(15)  # Allow one WRTFC.

# Table 5, the function control (FC) word. With LATMODE set, LATGS stores no level of its own.
# XRFRESH stays clear: it would reset the GS counter, which is safe only with GSCLK stopped (tH3).
_BC_SHIFT = const(4)
_LATMODE = const(0x8000)


class TLC59482:
    """A chain of TLC59482s, as a list of levels from 0 (off) to 65535 (fully on). It starts dark.

    `leds[0]` is OUT0 of the chip nearest the board, and `leds[16]` is OUT0 of the next.
    A slice takes one level for all its outputs, or a level for each.
    A bad argument raises ValueError, IndexError or TypeError, and changes nothing.

    Args:
        sin: The `machine.Pin` or `DigitalInOut` that is wired to SIN. It is made an output.
        sclk: The same for SCLK.
        lat: The same for LAT.
        chips: The number of chips in the chain, from 1 to 1024.
        auto_write: Whether each change of level is sent at once. If not, call `show()`.
        brightness: The first value of `brightness`, from 0 to 1.
    """

    max_level = 65535

    def __init__(
        self,
        *,
        sin: "Any",
        sclk: "Any",
        lat: "Any",
        chips: int = 1,
        auto_write: bool = True,
        brightness: float = 1.0,
    ) -> None:
        _check_pins([sin, sclk, lat])
        self._chips = _integer("chips", chips, 1, 1024)
        self._brightness = _number("brightness", brightness, 0, 1.0)
        self._bc = round(63 * self._brightness)
        self._levels = array("H", bytes(2 * 16 * self._chips))
        self._closed = False
        self.auto_write = auto_write
        self._lat = _output(lat)  # LAT goes low first, so that a stray clock is no command.
        self._sclk = _output(sclk)
        self._sin = _output(sin)
        # The chips outlive a reset or Ctrl-C, which may have stopped them anywhere in a frame.
        # So this is true only between transfers that ran to their end.
        self._in_step = False
        self.show()

    def __len__(self) -> int:
        return 16 * self._chips

    def __getitem__(self, index: "Any") -> "Any":
        self._check_open()
        if isinstance(index, slice):
            return list(self._levels)[index]
        return self._levels[self._channel(index)]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        self._check_open()
        if isinstance(index, slice):
            channels = range(len(self))[index]
            for channel, value in zip(channels, _levels_for(len(channels), level)):
                self._levels[channel] = value
        else:
            self._levels[self._channel(index)] = _integer("level", level, 0, 65535)
        if self.auto_write:
            self.show()

    def __enter__(self) -> "TLC59482":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def fill(self, level: int) -> None:
        """Set every output to `level`, from 0 to 65535."""
        self._check_open()
        level = _integer("level", level, 0, 65535)
        for channel in range(len(self)):
            self._levels[channel] = level
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the levels. They appear together when the PWM period of 65,536 GSCLKs ends."""
        self._check_open()
        in_step, self._in_step = self._in_step, False
        if in_step:
            self._send_levels()
        else:
            self._start()
        self._in_step = True

    @property
    def brightness(self) -> float:
        """Scales every output's current (BC), from 0 to 1 in 63 steps. It acts at once.

        1 is the full current that the IREF resistor sets, which is twice that at power-up.
        """
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._check_open()
        self._brightness = _number("brightness", brightness, 0, 1.0)
        self._bc = round(63 * self._brightness)
        in_step, self._in_step = self._in_step, False
        if in_step:
            self._send_control(self._bc)
        else:
            self._start()
        self._in_step = True

    def deinit(self) -> None:
        """Go dark, and leave the pins and GSCLK to you. Any later use raises ValueError."""
        if not self._closed:
            try:
                self.brightness = 0
                self.fill(0)
                self._start()  # It waits until the dark frame is in, in case GSCLK stops next.
            finally:
                self._closed = True

    def _check_open(self) -> None:
        if self._closed:
            raise ValueError("this driver was deinitialised")

    def _channel(self, index: int) -> int:
        count = 16 * self._chips
        return _integer("index", index, -count, count - 1, IndexError)

    def _start(self) -> None:
        """Bring the chips from any state to ours, and keep them dark on the way."""
        self._lat(0)
        self._sclk(0)
        self._send_control(0)
        # The first frame may land on the wrong outputs, but its LATGS rewinds the chips to OUT15.
        self._send_levels()
        self._send_levels()
        time.sleep(0.07)  # The old frame lasts until its PWM period ends: 66 ms at 1 MHz.
        self._send_control(self._bc)

    def _send_levels(self) -> None:
        for output in range(15, -1, -1):
            for chip in range(self._chips - 1, -1, -1):
                self._send_word(self._levels[16 * chip + output], _WRTGS if chip == 0 else 0)
        self._send_word(0, _LATGS)

    def _send_control(self, bc: int) -> None:
        """Write every chip's FC word, with a brightness of `bc`, from 0 to 63."""
        self._send_word(0, _FCWRTEN)
        for chip in range(self._chips - 1, -1, -1):
            self._send_word(_LATMODE | bc << _BC_SHIFT, _WRTFC if chip == 0 else 0)

    def _send_word(self, word: int, command: int) -> None:
        """Shift 16 bits in, highest first, with LAT high for the last `command` of them."""
        sin, sclk = self._sin, self._sclk
        for bit in range(15, -1, -1):
            if bit == command - 1:
                self._lat(1)
            sin((word >> bit) & 1)
            sclk(1)
            sclk(0)
        self._lat(0)


def _check_pins(pins: "list[Any]") -> None:
    for pin in pins:
        if not (callable(pin) or hasattr(pin, "switch_to_output")):
            raise TypeError(f"a pin must be a machine.Pin or a DigitalInOut, not {pin!r}")
        if pins.count(pin) > 1:
            raise ValueError(f"{pin!r} cannot carry two signals")


def _output(pin: "Any") -> "Any":
    """Make `pin` an output that is low, and return a function that sets its level."""
    if callable(pin):  # A machine.Pin is such a function.
        pin.init(pin.OUT, value=0)
        return pin

    def set_level(level: int) -> None:
        pin.value = level

    pin.switch_to_output(False)
    return set_level


def _levels_for(count: int, level: "Any") -> list[int]:
    """Return the checked levels for a slice of `count` outputs, from one level or one for each."""
    try:
        values = iter(level)
    except TypeError:
        return [_integer("level", level, 0, 65535)] * count
    levels = [_integer("level", value, 0, 65535) for value in values]
    if len(levels) != count:
        raise ValueError(f"the slice takes {count} values, not {len(levels)}")
    return levels


def _integer(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    """Return `value` as an int, or raise `error` if it is not from `low` to `high`."""
    try:
        number = int(value | 0)  # Unlike isinstance(), this accepts a board's bools, and NumPy.
        if low <= number <= high:
            return number
    except TypeError:
        error = TypeError
    raise error(f"{name} must be an integer from {low} to {high}, not {value!r}")


def _number(name: str, value: float, low: float, high: float) -> float:
    """Return `value`, if it is from `low` to `high`, or outside only by a fade's rounding."""
    error: Any = ValueError
    try:
        if low - 0.0001 < value < high + 0.0001:
            return min(max(value, low), high)
    except TypeError:
        error = TypeError
    raise error(f"{name} must be a number from {low} to {high}, not {value!r}")
