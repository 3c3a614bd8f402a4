"""The TLC59281: 16 constant-current LED outputs, each on or off, behind a shift register.

This file stands alone, on MicroPython, CircuitPython and Blinka. It drives the TLC59282, TLC59283
and TLC5928 too. Wire the chips like this:

    SIN         to the SPI's MOSI; each later chip's goes to the SOUT of the chip before it
    SCLK        to the SPI's SCK
    LAT         to a GPIO
    BLANK       to a GPIO, with 10 kilohms to VCC, since the chips power up with random outputs on
    VCC, GND    to 3.3 V and ground
    IREF        through a resistor to ground: 2.49 kilohms gives each output 20 mA
    OUTn        to an LED's cathode; its anode goes to the LED supply

A first program, on a Raspberry Pi Pico with MicroPython:

    from machine import SPI, Pin
    from tlc59281 import TLC59281

    spi = SPI(0, sck=Pin(2), mosi=Pin(3), miso=Pin(4))
    leds = TLC59281(spi, lat=Pin(5), blank=Pin(8))
    leds[0] = 1
    leds[4:8] = 1

With CircuitPython:

    import board, busio
    from digitalio import DigitalInOut
    from tlc59281 import TLC59281

    spi = busio.SPI(board.GP2, board.GP3)
    leds = TLC59281(spi, lat=DigitalInOut(board.GP5), blank=DigitalInOut(board.GP8))
    leds[0] = 1
    leds[4:8] = 1
"""

import time

from micropython import const

if False:  # This is for type checkers. A board has no typing module.
    from typing import Any

# An ESP32 takes the nearest division of this clock, even if that is faster than was asked for.
_ESP32_CLOCK = const(80_000_000)
_EIO = const(5)
_CLOSED = "this driver was deinitialised"
# A board finds a global several times as fast as a builtin, and every store needs these two.
_type, _int = type, int
_PLAIN = int, bool  # A level of these types needs no converting.


class TLC59281:
    """A chain of TLC59281s, as a list of levels that are 0 (off) or 1 (on). It starts dark.

    `leds[0]` is OUT0 of the chip nearest the board, and `leds[16]` is OUT0 of the next.
    A slice takes one level for all its outputs, or a level for each.
    A bad argument raises ValueError, IndexError or TypeError, and changes nothing.

    Args:
        spi: A `machine.SPI`, `machine.SoftSPI`, `busio.SPI` or `bitbangio.SPI`. Other devices
            can share it. Each frame sets it to mode 0 and `baudrate`.
        lat: The `machine.Pin` or `DigitalInOut` that is wired to LAT. It is made an output.
        blank: The same for BLANK, or None if BLANK is tied to ground.
        chips: The number of chips in the chain, from 1 to 1024.
        baudrate: The highest rate for SCLK in Hz, from 10,000 to 35,000,000. The default is kind
            to long wires.
        auto_write: Whether each change of level is sent at once. If not, call `show()`.
    """

    max_level = 1

    def __init__(
        self,
        spi: "Any",
        *,
        lat: "Any",
        blank: "Any" = None,
        chips: int = 1,
        baudrate: int = 1_000_000,
        auto_write: bool = True,
    ) -> None:
        if not hasattr(spi, "write"):
            raise TypeError("spi must be an SPI bus, not %r" % (spi,))
        _check_pins([lat] if blank is None else [lat, blank])
        baudrate = _integer("baudrate", baudrate, 10_000, 35_000_000)
        self._baudrate = _ESP32_CLOCK // ((_ESP32_CLOCK + baudrate - 1) // baudrate)
        self._count = 16 * _integer("chips", chips, 1, 1024)
        # The first bit sent ends at OUT15 of the farthest chip, so channel 0 is in the last byte.
        # Channel i is bit `i & 7` of byte `-1 - (i >> 3)`, and that holds for a negative i too.
        self._frame = bytearray(self._count // 8)
        self._blanked = self._closed = False
        self.auto_write = auto_write
        self._spi = spi
        self._lat = _output(lat)
        self._has_lock = hasattr(spi, "try_lock")
        # A port's init() lacks the argument for a setting that cannot change there.
        self._takes_bits = not self._has_lock and self._takes(bits=8)
        self._takes_firstbit = not self._has_lock and self._takes(firstbit=spi.MSB)
        # The latch holds garbage at power-up. Blinka drives any new output low, so BLANK is left
        # to its pull-up until a dark frame is in.
        self.show()
        self._blank = None if blank is None else _output(blank)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: "Any") -> "Any":
        if self._closed:
            raise ValueError(_CLOSED)
        if _type(index) is not _int or index < -self._count or index >= self._count:
            if isinstance(index, slice):
                return self._read_slice(index)
            index = self._check_index(index)
        return self._frame[-1 - (index >> 3)] >> (index & 7) & 1

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if self._closed:
            raise ValueError(_CLOSED)
        if _type(index) is not _int or index < -self._count or index >= self._count:
            if isinstance(index, slice):
                return self._store_slice(index, level)
            index = self._check_index(index)
        if _type(level) not in _PLAIN or level >> 1:  # It is negative, or above 1.
            level = _integer("level", level, 0, 1)
        if level:
            self._frame[-1 - (index >> 3)] |= 1 << (index & 7)
        else:
            self._frame[-1 - (index >> 3)] &= ~(1 << (index & 7))
        if self.auto_write:
            self.show()

    def __enter__(self) -> "TLC59281":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def fill(self, level: int) -> None:
        """Set every output to `level`, which is 0 or 1."""
        if self._closed:
            raise ValueError(_CLOSED)
        byte = 0xFF if _integer("level", level, 0, 1) else 0
        frame = self._frame
        for index in range(self._count >> 3):
            frame[index] = byte
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the levels. The outputs all change together.

        Raises:
            OSError: Something else kept the bus locked for a second.
        """
        if self._closed:
            raise ValueError(_CLOSED)
        spi, baudrate = self._spi, self._baudrate
        # Another device on the bus may have changed its mode since the last frame.
        if self._has_lock:
            _lock(spi)
            try:
                spi.configure(baudrate=baudrate, polarity=0, phase=0, bits=8)
                self._send_frame()
            finally:
                spi.unlock()
            return
        if self._takes_bits:
            spi.init(baudrate=baudrate, polarity=0, phase=0, firstbit=spi.MSB, bits=8)
        elif self._takes_firstbit:  # It is a SoftSPI, or a SAMD's.
            spi.init(baudrate=baudrate, polarity=0, phase=0, firstbit=spi.MSB)
        else:  # It is an ESP8266's.
            spi.init(baudrate=baudrate, polarity=0, phase=0)
        self._send_frame()

    @property
    def blanked(self) -> bool:
        """Set it to True to switch every output off at once, keeping the levels.

        Raises:
            ValueError: It was set, and the driver has no `blank` pin.
        """
        return self._blanked

    @blanked.setter
    def blanked(self, blanked: bool) -> None:
        if self._closed:
            raise ValueError(_CLOSED)
        if self._blank is None:
            raise ValueError("blanking needs the BLANK pin: pass blank=")
        self._blank(bool(blanked))
        self._blanked = bool(blanked)

    def deinit(self) -> None:
        """Go dark, and leave the bus and the pins open. Any later use raises ValueError.

        If Ctrl-C cuts it short, call it again.
        """
        if not self._closed:
            try:
                if self._blank is not None:
                    self.blanked = True
                self.fill(0)
                self.show()
            except OSError:  # The bus has failed, and a second call need not fail too.
                self._closed = True
                raise
            self._closed = True

    def _check_index(self, index: int) -> int:
        return _integer("index", index, -self._count, self._count - 1, IndexError)

    def _read_slice(self, index: slice) -> list[int]:
        frame, channels = self._frame, range(self._count)[index]
        if _type(self).__getitem__ is not TLC59281.__getitem__:  # A subclass's sees each level.
            return list(map(self.__getitem__, channels))
        return [frame[-1 - (i >> 3)] >> (i & 7) & 1 for i in channels]

    def _store_slice(self, index: slice, level: "Any") -> None:
        """Store one level in all of a slice, or one for each output, once all are checked."""
        channels = range(self._count)[index]
        count = len(channels)
        try:
            values = iter(level)
        except TypeError:
            levels = [_integer("level", level, 0, 1)] * count
        else:
            levels = []
            for level in values:
                if _type(level) not in _PLAIN or level >> 1:
                    level = _integer("level", level, 0, 1)
                levels.append(level)
            if len(levels) != count:
                raise ValueError("the slice takes %d values, not %d" % (count, len(levels)))
        for at in range(count):
            channel = channels[at]
            if levels[at]:
                self._frame[-1 - (channel >> 3)] |= 1 << (channel & 7)
            else:
                self._frame[-1 - (channel >> 3)] &= ~(1 << (channel & 7))
        if self.auto_write:
            self.show()

    def _takes(self, **setting: int) -> bool:
        """Return whether a MicroPython bus's `init()` has the argument for `setting`."""
        try:
            self._spi.init(baudrate=self._baudrate, **setting)
        except TypeError:
            return False
        return True

    def _send_frame(self) -> None:
        """Shift a whole frame in, and latch it once: LAT also overwrites the shift registers."""
        self._lat(0)
        self._spi.write(self._frame)
        try:
            self._lat(1)
        finally:  # While LAT is high, a TLC59282 shows whatever else passes on the bus.
            self._lat(0)


def _check_pins(pins: "list[Any]") -> None:
    for pin in pins:
        if not (callable(pin) or hasattr(pin, "switch_to_output")):
            raise TypeError("a pin must be a machine.Pin or a DigitalInOut, not %r" % (pin,))
        if pins.count(pin) > 1:
            raise ValueError("%r cannot carry two signals" % pin)


def _output(pin: "Any") -> "Any":
    """Make `pin` an output that is low, and return a function that sets its level."""
    if callable(pin):  # A machine.Pin is such a function.
        pin.init(pin.OUT, value=0)
        return pin

    def set_level(level: int) -> None:
        pin.value = level

    pin.switch_to_output(False)
    return set_level


def _lock(bus: "Any") -> None:
    """Take the lock of a CircuitPython bus, waiting a second at most."""
    for _ in range(1000):
        try:
            if bus.try_lock():
                return
        except KeyboardInterrupt:  # Ctrl-C can strike just after the lock is taken.
            bus.unlock()
            raise
        time.sleep(0.001)
    raise OSError(_EIO, "the bus stays locked")


def _integer(name: str, value: "Any", low: int, high: int, error: "Any" = ValueError) -> int:
    """Return `value` as an int, or raise `error` if it is not from `low` to `high`."""
    try:
        number = int(value | 0)  # Unlike isinstance(), this accepts a board's bools, and NumPy.
        if low <= number <= high:
            return number
    except TypeError:
        error = TypeError
    raise error("%s must be an integer from %d to %d, not %r" % (name, low, high, value))
