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

import sys
import time
from struct import pack_into, unpack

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
# An ESP32 takes the nearest division of this clock, even if that is faster than was asked for.
_ESP32_CLOCK = const(80_000_000)
_EIO = const(5)
_CLOSED = "this driver was deinitialised"
# A board finds a global several times as fast as a builtin, and every store needs these two.
_type, _int = type, int

# On a board, time.sleep() counts in milliseconds, which is too coarse for SCLK.
if hasattr(time, "sleep_us"):
    sleep_us = time.sleep_us
elif sys.implementation.name == "circuitpython":
    from microcontroller import delay_us as sleep_us  # type: ignore[no-redef]
else:

    def sleep_us(pause: int) -> None:
        """Wait on a computer, whose time.sleep() is fine enough."""
        time.sleep(pause / 1_000_000)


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
            can share it. Each frame sets it to mode 0 and `baudrate`.
        aux_sclk: The pin that is wired straight to SCLK. It is an input between commands.
        chips: The number of chips in the chain, from 1 to 1024.
        baudrate: The highest rate for SCLK in Hz, from 10,000 to 30,000,000, or to 25,000,000 at
            3.3 V. Three GPIOs cannot be slowed, so they refuse a rate below the default.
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
        baudrate: int = _BAUDRATE,
        auto_write: bool = True,
        brightness: float = 1.0,
    ) -> None:
        chips = _integer("chips", chips, 1, 1024)
        baudrate = _integer("baudrate", baudrate, 10_000, 30_000_000)
        baudrate = _ESP32_CLOCK // ((_ESP32_CLOCK + baudrate - 1) // baudrate)
        self._set_brightness(brightness)
        if spi is None and aux_sclk is None:
            if baudrate < _BAUDRATE:  # GPIOs go at Python's pace, which is below the default.
                raise ValueError("a baudrate below 4000000 needs spi")
            self._wires: _Pins | _Bus = _Pins(lat, sin, sclk)
        elif sin is None and sclk is None and hasattr(spi, "write"):
            self._wires = _Bus(lat, spi, aux_sclk, baudrate)
        else:
            raise TypeError("give sin and sclk, or an SPI bus and aux_sclk")
        self._count = 16 * chips
        # The levels are kept ready to send, in a row for each output. A row has a big-endian word
        # for each chip, the farthest first. So channel i is in row `i & 15`, at byte
        # `-2 - 2 * (i >> 4)`, and that holds for a negative i too.
        self._frame = bytearray(32 * chips)
        self._rows = []
        for at in range(0, 32 * chips, 2 * chips):
            self._rows.append(memoryview(self._frame)[at : at + 2 * chips])
        self._closed = False
        self.auto_write = auto_write
        self.show()

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: "Any") -> "Any":
        if self._closed:
            raise ValueError(_CLOSED)
        count = self._count
        if _type(index) is not _int or index < -count or index >= count:
            if isinstance(index, slice):
                return self._read_slice(index)
            index = _integer("index", index, -count, count - 1, IndexError)
        row, at = self._rows[index & 15], -2 - 2 * (index >> 4)
        return row[at] << 8 | row[at + 1]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if self._closed:
            raise ValueError(_CLOSED)
        count = self._count
        if _type(index) is not _int or index < -count or index >= count:
            if isinstance(index, slice):
                return self._store_slice(index, level)
            index = _integer("index", index, -count, count - 1, IndexError)
        if _type(level) is not _int or level >> 16:  # It is negative, or has over 16 bits.
            level = _integer("level", level, 0, 65535)
        pack_into(">H", self._rows[index & 15], -2 - 2 * (index >> 4), level)
        if self.auto_write:
            self.show()

    def __enter__(self) -> "TLC59482":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def fill(self, level: int) -> None:
        """Set every output to `level`, from 0 to 65535."""
        if self._closed:
            raise ValueError(_CLOSED)
        level = _integer("level", level, 0, 65535)
        frame = self._frame
        # Every word is the same, so 32 bytes are written and then copied, which is quickest.
        for at in range(0, 32, 8):
            pack_into(">4H", frame, at, level, level, level, level)
        for at in range(32, 2 * self._count, 32):
            pack_into("32s", frame, at, frame)
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the levels. They appear together when the PWM period of 65,536 GSCLKs ends.

        Raises:
            OSError: Something else kept the bus locked for a second.
        """
        if self._closed:
            raise ValueError(_CLOSED)
        wires, rows = self._wires, self._rows
        if self._in_step:
            self._in_step = False
            wires.send_rows(rows)
        else:
            # Bring the chips from any state to ours, and keep them dark on the way. The first
            # frame may land on the wrong outputs, but its LATGS rewinds the chips to OUT15.
            chips = self._count // 16
            wires.send_control(_LATMODE, chips)
            wires.send_rows(rows)
            wires.send_rows(rows)
            time.sleep(0.07)  # The old frame lasts until its PWM period ends: 66 ms at 1 MHz.
            wires.send_control(self._control, chips)
        self._in_step = True

    @property
    def brightness(self) -> float:
        """Scales every output's current (BC), from 0 to 1 in 63 steps. It acts at once.

        1 is the full current that the IREF resistor sets, which is twice that at power-up.
        """
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        if self._closed:
            raise ValueError(_CLOSED)
        was_in_step = self._in_step
        self._set_brightness(brightness)
        if was_in_step:
            self._wires.send_control(self._control, self._count // 16)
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

    def _read_slice(self, index: slice) -> list[int]:
        """Return a slice's levels. Each chip's are at one place in every row."""
        chips = self._count // 16
        words, levels = list(unpack(">%dH" % self._count, self._frame)), []
        for at in range(chips - 1, -1, -1):
            levels += words[at::chips]
        return levels[index]

    def _store_slice(self, index: slice, level: "Any") -> None:
        """Store one level in all of a slice, or one for each output, once all are checked."""
        channels = range(self._count)[index]
        count = len(channels)
        try:
            values = iter(level)
        except TypeError:
            levels = [_integer("level", level, 0, 65535)] * count
        else:
            levels = []
            for level in values:
                if _type(level) is not _int or level >> 16:
                    level = _integer("level", level, 0, 65535)
                levels.append(level)
            if len(levels) != count:
                raise ValueError("the slice takes %d values, not %d" % (count, len(levels)))
        for at in range(count):
            channel = channels[at]
            pack_into(">H", self._rows[channel & 15], -2 - 2 * (channel >> 4), levels[at])
        if self.auto_write:
            self.show()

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
#   send_rows(rows)             a WRTGS for each row, OUT15's first, and then a LATGS
#   send_control(word, chips)   an FCWRTEN, and then a WRTFC with the same word for every chip


class _Pins:
    """The chain on three GPIOs, a bit at a time."""

    def __init__(self, lat: "Any", sin: "Any", sclk: "Any") -> None:
        # LAT goes low first, so that a stray clock is no command.
        self._lat, self._sclk, self._sin = _outputs(lat, sclk, sin)

    def send_rows(self, rows: "Any") -> None:
        for output in range(15, -1, -1):
            row = rows[output]
            for at in range(-len(row), 0, 2):
                self._send(row[at] << 8 | row[at + 1], _WRTGS if at == -2 else None)
        self._send(0, _LATGS)

    def send_control(self, word: int, chips: int) -> None:
        self._lat(0)  # Ctrl-C may have left either pin high.
        self._sclk(0)
        self._send(0, _FCWRTEN)
        for _ in range(chips - 1):
            self._send(word, None)
        self._send(word, _WRTFC)

    def _send(self, word: int, command: int | None) -> None:
        """Shift 16 bits in, highest first, with LAT high for the last `command` of them."""
        sin, sclk = self._sin, self._sclk
        for bit in range(15, -1, -1):
            sin((word >> bit) & 1)
            sclk(1)
            sclk(0)
            if bit == command:  # That many bits are left.
                self._lat(1)
        self._lat(0)


class _Bus:
    """The chain on an SPI bus. The chips ignore its other traffic, so long as LAT is low.

    `with self:` has the bus for one transfer.
    """

    def __init__(self, lat: "Any", spi: "Any", aux_sclk: "Any", baudrate: int) -> None:
        self._lat, self._sclk = _outputs(lat, aux_sclk)
        _drive_low(aux_sclk, False)  # SCLK is the bus's, except during a command.
        self._aux_sclk = aux_sclk
        self._spi = spi
        self._baudrate = baudrate
        # Each edge from aux_sclk waits for half a period, in us, unless Python alone is slower.
        self._pause = 500_000 // baudrate + 1 if baudrate < _BAUDRATE else 0
        self._unlock = getattr(spi, "unlock", lambda: None)
        self._takes_firstbit = True

    def send_rows(self, rows: "Any") -> None:
        spi, lat = self._spi, self._lat
        with self:
            for output in range(15, -1, -1):
                spi.write(rows[output])
                lat(1)  # Table 6 allows a WRTGS with no clock edge.
                lat(0)
            self._send(_LATGS)

    def send_control(self, word: int, chips: int) -> None:
        # WRTFC's edges are the last byte's eight and two from aux_sclk, so the bytes stop two bits
        # short. Those two bits are whatever SIN holds, and the FC word has no use for them.
        row = (word >> 2).to_bytes(2, "big") * chips
        with self:
            self._send(_FCWRTEN)
            self._spi.write(row[:-1])
            self._lat(1)
            self._spi.write(row[-1:])
            self._send(_WRTFC - 8)

    def _send(self, command: int) -> None:
        """Take SCLK from the bus for `command` clocks, with LAT high, and end the command."""
        _drive_low(self._aux_sclk, True)
        self._lat(1)
        sclk, pause = self._sclk, self._pause
        for _ in range(command):
            if pause:
                sleep_us(pause)
            sclk(1)
            if pause:
                sleep_us(pause)
            sclk(0)
        self._lat(0)
        _drive_low(self._aux_sclk, False)

    def __enter__(self) -> None:
        """Lock the bus, if it has a lock, and set its mode, which another device may change."""
        spi = self._spi
        if hasattr(spi, "try_lock"):
            for _ in range(1000):
                try:
                    if spi.try_lock():
                        spi.configure(baudrate=self._baudrate, polarity=0, phase=0, bits=8)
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
        spi.init(baudrate=self._baudrate, polarity=0, phase=0)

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


def _integer(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    """Return `value` as an int, or raise `error` if it is not from `low` to `high`."""
    try:
        number = int(value | 0)  # Unlike isinstance(), this accepts a board's bools, and NumPy.
        if low <= number <= high:
            return number
    except TypeError:
        error = TypeError
    raise error("%s must be an integer from %d to %d, not %r" % (name, low, high, value))
