"""The TLC59482: 16 constant-current LED outputs, with 16-bit PWM, in a chain on GPIOs or SPI.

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

For faster frames, put the chain on an SPI bus, which other devices can share. The chip's commands
are not whole bytes, so one more GPIO gives their last clocks. A resistor lets it override SCK:

    MOSI ------------------------- SIN of the first chip
    SCK -------[ 1 kilohm ]---+--- SCLK of every chip
    aux_sclk -----------------+

    spi = SPI(1, sck=Pin(10), mosi=Pin(11), miso=Pin(12))
    leds = TLC59482(spi=spi, lat=Pin(13), aux_sclk=Pin(9))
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

_BAUDRATE = const(4_000_000)  # The chip allows 25 MHz, but the resistor slows SCLK's edges.
_EIO = const(5)


class TLC59482:
    """A chain of TLC59482s, as a list of levels from 0 (off) to 65535 (fully on). It starts dark.

    `leds[0]` is OUT0 of the chip nearest the board, and `leds[16]` is OUT0 of the next.
    A slice takes one level for all its outputs, or a level for each.
    A bad argument raises ValueError, IndexError or TypeError, and changes nothing.

    Give it `lat`, and either `sin` and `sclk`, or `spi` and `aux_sclk`.

    Args:
        lat: The `machine.Pin` or `DigitalInOut` that is wired to LAT. It is made an output.
        sin: The same for SIN.
        sclk: The same for SCLK.
        spi: A `machine.SPI`, `machine.SoftSPI`, `busio.SPI` or `bitbangio.SPI`. Other devices
            can share it. Each frame sets it to mode 0 and 4 MHz.
        aux_sclk: The pin that is wired straight to SCLK. It is an input between commands.
        chips: The number of chips in the chain, from 1 to 1024.
        auto_write: Whether each change of level is sent at once. If not, call `show()`.
        brightness: The first value of `brightness`, from 0 to 1.
    """

    max_level = 65535
    _control: int  # This is the FC word, with the brightness in it.
    # The chips outlive a reset or Ctrl-C, which may have stopped them anywhere in a frame.
    # So this is true only between transfers that ran to their end.
    _in_step: bool

    def __init__(
        self,
        *,
        lat: "Any",
        sin: "Any" = None,
        sclk: "Any" = None,
        spi: "Any" = None,
        aux_sclk: "Any" = None,
        chips: int = 1,
        auto_write: bool = True,
        brightness: float = 1.0,
    ) -> None:
        chips = _integer("chips", chips, 1, 1024)
        self._set_brightness(brightness)
        if spi is None and aux_sclk is None:
            self._wires: _Pins | _Bus = _Pins(lat, sin, sclk, chips)
        elif sin is None and sclk is None and hasattr(spi, "write"):
            self._wires = _Bus(lat, spi, aux_sclk, chips)
        else:
            raise TypeError("give sin and sclk, or an SPI bus and aux_sclk")
        self._count = 16 * chips
        self._levels = array("H", bytes(2 * self._count))
        self._closed = False
        self.auto_write = auto_write
        self.show()

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: "Any") -> "Any":
        self._check_open()
        if isinstance(index, slice):
            return list(self._levels)[index]
        count = self._count
        return self._levels[_integer("index", index, -count, count - 1, IndexError)]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        self._check_open()
        count = self._count
        if isinstance(index, slice):
            channels = range(count)[index]
            for channel, value in zip(channels, _levels_for(len(channels), level)):
                self._levels[channel] = value
        else:
            channel = _integer("index", index, -count, count - 1, IndexError)
            self._levels[channel] = _integer("level", level, 0, 65535)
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
        for channel in range(self._count):
            self._levels[channel] = level
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the levels. They appear together when the PWM period of 65,536 GSCLKs ends.

        Raises:
            OSError: Something else kept the bus locked for a second.
        """
        self._check_open()
        wires = self._wires
        if self._in_step:
            self._in_step = False
            wires.send_levels(self._levels)
        else:
            # Bring the chips from any state to ours, and keep them dark on the way. The first
            # frame may land on the wrong outputs, but its LATGS rewinds the chips to OUT15.
            wires.send_control(_LATMODE)
            wires.send_levels(self._levels)
            wires.send_levels(self._levels)
            time.sleep(0.07)  # The old frame lasts until its PWM period ends: 66 ms at 1 MHz.
            wires.send_control(self._control)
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
        was_in_step = self._in_step
        self._set_brightness(brightness)
        if was_in_step:
            self._wires.send_control(self._control)
            self._in_step = True
        else:
            self.show()

    def deinit(self) -> None:
        """Go dark, and leave the pins, the bus and GSCLK to you. Any later use raises ValueError.

        If Ctrl-C cuts it short, call it again.
        """
        if not self._closed:
            try:
                self._set_brightness(0)
                self.fill(0)
                self.show()  # Out of step, it waits for the frame, in case GSCLK stops next.
            except OSError:  # The bus has failed, and a second call need not fail too.
                self._closed = True
                raise
            self._closed = True

    def _check_open(self) -> None:
        if self._closed:
            raise ValueError("this driver was deinitialised")

    def _set_brightness(self, brightness: float) -> None:
        """Check a brightness and keep it. The chips are out of step until they have been told."""
        error: Any = ValueError
        try:
            if -0.0001 < brightness < 1.0001:  # A fade's rounding may take it just outside.
                self._in_step = False
                brightness = min(max(brightness, 0), 1.0)
                self._control = _LATMODE | round(63 * brightness) << _BC_SHIFT
                self._brightness = brightness
                return
        except TypeError:
            error = TypeError
        raise error("brightness must be a number from 0 to 1.0, not %r" % (brightness,))


# There are two ways to the wires, and each has these two methods:
#   send_levels(levels)   a WRTGS for each output, with its level on every chip, and then a LATGS
#   send_control(word)    an FCWRTEN, and then a WRTFC with the same word for every chip


class _Pins:
    """The chain on three GPIOs, a bit at a time."""

    def __init__(self, lat: "Any", sin: "Any", sclk: "Any", chips: int) -> None:
        # LAT goes low first, so that a stray clock is no command.
        self._lat, self._sclk, self._sin = _outputs(lat, sclk, sin)
        self._chips = chips

    def send_levels(self, levels: "Any") -> None:
        for output in range(15, -1, -1):
            for chip in range(self._chips - 1, -1, -1):
                self._send(levels[16 * chip + output], _WRTGS if chip == 0 else 0)
        self._send(0, _LATGS)

    def send_control(self, word: int) -> None:
        self._lat(0)  # Ctrl-C may have left either pin high.
        self._sclk(0)
        self._send(0, _FCWRTEN)
        for chip in range(self._chips - 1, -1, -1):
            self._send(word, _WRTFC if chip == 0 else 0)

    def _send(self, word: int, command: int) -> None:
        """Shift 16 bits in, highest first, with LAT high for the last `command` of them."""
        sin, sclk = self._sin, self._sclk
        for bit in range(15, -1, -1):
            if bit == command - 1:
                self._lat(1)
            sin((word >> bit) & 1)
            sclk(1)
            sclk(0)
        self._lat(0)


class _Bus:
    """The chain on an SPI bus. The chips ignore its other traffic, so long as LAT is low.

    `with self:` has the bus for one transfer.
    """

    def __init__(self, lat: "Any", spi: "Any", aux_sclk: "Any", chips: int) -> None:
        self._lat, self._sclk = _outputs(lat, aux_sclk)
        _drive_low(aux_sclk, False)  # SCLK is the bus's, except during a command.
        self._aux_sclk = aux_sclk
        self._spi = spi
        self._unlock = getattr(spi, "unlock", lambda: None)
        self._takes_firstbit = True
        self._row = bytearray(2 * chips)  # It holds a word for each chip, the farthest first.

    def send_levels(self, levels: "Any") -> None:
        lat, row = self._lat, self._row
        with self:
            for output in range(15, -1, -1):
                channel, at = output, len(row)
                while at:
                    level = levels[channel]
                    at -= 2
                    row[at] = level >> 8
                    row[at + 1] = level & 0xFF
                    channel += 16
                self._spi.write(row)
                lat(1)  # Table 6 allows a WRTGS with no clock edge.
                lat(0)
            self._send(_LATGS)

    def send_control(self, word: int) -> None:
        # WRTFC's edges are the last byte's eight and two from aux_sclk, so the bytes stop two bits
        # short. Those two bits are whatever SIN holds, and the FC word has no use for them.
        row = (word >> 2).to_bytes(2, "big") * (len(self._row) // 2)
        with self:
            self._send(_FCWRTEN)
            self._spi.write(row[:-1])
            self._lat(1)
            self._spi.write(row[-1:])
            self._send(_WRTFC - 8)

    def _send(self, command: int) -> None:
        """Take SCLK from the bus for `command` edges, with LAT high, and end the command."""
        _drive_low(self._aux_sclk, True)
        self._lat(1)
        for _ in range(command):
            self._sclk(1)
            self._sclk(0)
        self._lat(0)
        _drive_low(self._aux_sclk, False)

    def __enter__(self) -> None:
        """Lock the bus, if it has a lock, and set its mode, which another device may change."""
        spi = self._spi
        if hasattr(spi, "try_lock"):
            for _ in range(1000):
                try:
                    if spi.try_lock():
                        spi.configure(baudrate=_BAUDRATE, polarity=0, phase=0, bits=8)
                        return
                except BaseException:  # Ctrl-C can strike just after the lock is taken.
                    spi.unlock()
                    raise
                time.sleep(0.001)
            raise OSError(_EIO, "the bus stays locked")
        if self._takes_firstbit:
            try:
                spi.init(firstbit=spi.MSB)
            except TypeError:  # An ESP8266 has no such setting.
                self._takes_firstbit = False
        spi.init(baudrate=_BAUDRATE, polarity=0, phase=0)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        """Leave the bus fit for other devices, even if a transfer was cut short."""
        try:
            self._lat(0)
            _drive_low(self._aux_sclk, False)
        finally:
            self._unlock()  # An `if` here would be a place for Ctrl-C to strike.


def _outputs(*pins: "Any") -> "Any":
    """Check `pins`. Then make each an output that is low, and yield a function that sets it."""
    for pin in pins:
        if not (callable(pin) or hasattr(pin, "switch_to_output")):
            raise TypeError("a pin must be a machine.Pin or a DigitalInOut, not %r" % (pin,))
        if pins.count(pin) > 1:
            raise ValueError("%r cannot carry two signals" % pin)
    for pin in pins:

        def set_level(level: int, pin: "Any" = pin) -> None:
            pin.value = level

        _drive_low(pin, True)
        yield pin if callable(pin) else set_level  # A machine.Pin is such a function.


def _drive_low(pin: "Any", driven: bool) -> None:
    """Make `pin` an output that is low or, if not `driven`, an input."""
    if callable(pin):
        pin.init(pin.OUT if driven else pin.IN, value=0)
    elif driven:
        pin.switch_to_output(False)
    else:
        pin.switch_to_input()


def _levels_for(count: int, level: "Any") -> list[int]:
    """Return the checked levels for a slice of `count` outputs, from one level or one for each."""
    try:
        values = iter(level)
    except TypeError:
        return [_integer("level", level, 0, 65535)] * count
    levels = []
    for value in values:
        levels.append(_integer("level", value, 0, 65535))
    if len(levels) != count:
        raise ValueError("the slice takes %d values, not %d" % (count, len(levels)))
    return levels


def _integer(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    """Return `value` as an int, or raise `error` if it is not from `low` to `high`."""
    try:
        number = int(value | 0)  # Unlike isinstance(), this accepts a board's bools, and NumPy.
        if low <= number <= high:
            return number
    except TypeError:
        error = TypeError
    raise error("%s must be an integer from %d to %d, not %r" % (name, low, high, value))
