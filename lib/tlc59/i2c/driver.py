"""The TLC59116, the TLC59108 and their F relatives: 8-bit PWM outputs on I2C."""

from struct import pack_into

from micropython import const

from ..checks import check, check_index, integer
from ..driver import INT, Driver, for_each
from ..ports import device, gpio, pin
from .registers import ALLCALL, FREE, MODE1, MODE2, OCH, OSC, Registers, no_answer

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any, SupportsIndex

    from ..canvas import Frame
    from ..ports.buffers import Levels
    from ..ports.contract import Pin


class I2CDriver(Driver):
    """One chip at a 7-bit `address` on any `machine.I2C`, `SoftI2C` or `busio.I2C`.

    `reset` is the pin wired to RESET, and `rext` the resistor on REXT, in ohms.
    `all_call` leaves the all-call address on, which other kinds of device also use.
    `group_dimming=False` dims by scaling the levels, as the chip's own dimmer can flash.
    `cc_reversed` is the order of IREF's CC bits, if you have measured it.
    `keep=True` takes the chip over as it is, with no change in the light.
    """

    max_level = 255

    _CHANNELS: int
    _ADDRESSES: "Iterable[int]"
    _SWRST: int
    _SINKS = True  # constant current, with IREF and error flags
    _WATCHDOG = 0  # in MODE2, at power-up
    _reset: "Pin | None" = None

    def __init__(
        self,
        i2c: object,
        address: "SupportsIndex | None" = None,
        *,
        reset: object = None,
        all_call: bool = False,
        group_dimming: bool = True,
        cc_reversed: "bool | None" = None,
        auto_write: bool = True,
        brightness: float = 1.0,
        rext: "float | None" = None,
        keep: bool = False,
    ) -> None:
        super().__init__(self._CHANNELS, auto_write, brightness, rext)
        self._address = self._check_address(self._SWRST & 0x70 if address is None else address)
        name = I2CDriver.__repr__(self)
        chip = Registers(i2c, self._address, name, self._count, self._SINKS, group_dimming)
        chip.wanted[MODE1], chip.wanted[MODE2] = ALLCALL if all_call else 0, self._WATCHDOG
        self._chip, self._levels = chip, chip.levels
        self._cc_reversed = cc_reversed
        self._set_brightness(self._brightness)
        self._connect(id(i2c), self._address, chip.show)
        self._wired, self._name = gpio().resets, (self._turn, self._seat)
        self._wired.pop(self._name, None)  # a forgotten driver
        try:
            if reset is not None:
                self._reset, self._wired[self._name] = pin(reset), self
                if not (keep and self._reset.starts_low):  # a reset
                    self._reset.drive(1)
            if keep:
                from .raw import take_over

                self._set_brightness(self._run_now(lambda: take_over(chip, self._brightness)))
            else:
                self._run_now(chip.start)
        except BaseException:
            self._release()
            raise

    def __repr__(self) -> str:
        return "%s(address=0x%02x)" % (type(self).__name__, self._address)

    if not TYPE_CHECKING:

        def __getitem__(self, index):
            if self._closed or index.__class__ is not INT or index // self._count:
                return self._get_item(index)
            return self._levels[index]

        def __setitem__(self, index, level):
            if (
                self._closed
                or index.__class__ is not INT
                or level.__class__ is not INT
                or index // self._count
                or level >> 8
            ):
                return self._set_item(index, level)
            self._levels[index] = level
            if self.auto_write:
                self._chip.latest = index
                self.show()

        _chip_setitem = __setitem__

    def blink(
        self, period: float, duty: float = 0.5, channels: "Iterable[SupportsIndex] | None" = None
    ) -> None:
        """Blink `channels`, or all, in hardware. `period` is 0.041 to 10.73 seconds."""
        self._chip.blink(period, duty, channels)
        self._request_settings()

    def stop_blink(self) -> None:
        """Go back to steady light."""
        self._chip.stop_blink()
        self._request_settings()

    def force(self, channel: "SupportsIndex", state: "bool | None") -> None:
        """Hold a channel fully on (True) or off (False), or give it back to its level (None)."""
        at = check_index(channel, self._count)
        if state not in (True, False, None):
            raise ValueError(f"state must be True, False or None, not {state!r}")
        self._chip.forced[at] = FREE if state is None else int(state)  # LDR_ON or LDR_OFF
        self._request_settings()

    def sleep(self) -> None:
        """Stop the oscillator and go dark. Changes made meanwhile appear at `wake()`."""
        self._chip.wanted[MODE1] |= OSC
        self.restore()

    def wake(self) -> None:
        """Start the oscillator and light up again."""
        self._chip.wanted[MODE1] &= ~OSC
        self.restore()

    @property
    def change_on_ack(self) -> bool:
        """True: each output changes as its byte arrives. False: all change at the STOP."""
        return bool(self._chip.wanted[MODE2] & OCH)

    @change_on_ack.setter
    def change_on_ack(self, value: bool) -> None:
        self._chip.wanted[MODE2] = self._chip.wanted[MODE2] & ~OCH | OCH * bool(value)
        self._request_settings()

    @property
    def current_ma(self) -> float:
        """The current that a lit output sinks. It is set to the highest step not above yours."""
        from .current import milliamps

        return milliamps(self.iref, self._check_rext(), self._cc_reversed)

    @current_ma.setter
    def current_ma(self, value: float) -> None:
        from .current import best_iref

        self._sinks()
        self.iref = best_iref(value, self._check_rext(), self._cc_reversed)

    @property
    def iref(self) -> int:
        """The raw IREF register: CM in bit 7, HC in bit 6, and CC."""
        return self._chip.wanted[self._sinks().iref]

    @iref.setter
    def iref(self, value: "SupportsIndex") -> None:
        self.write_register(self._sinks().iref, value)

    def check_outputs(self) -> "list[int]":
        """Drive every output for a moment, and return those that are open or have overheated."""
        from .diagnostics import check_outputs

        return self._run_now(lambda: check_outputs(self._sinks()))

    @property
    def error_flags(self) -> int:
        """EFLAG, a bit for each channel: 1 if it is fully on and sound."""
        from .diagnostics import error_flags

        return self._run_now(lambda: error_flags(self._sinks()))

    def clear_errors(self) -> None:
        """Forget past overheating (EFCLR)."""
        self._sinks().clear_flags = True
        self._request_settings()

    def verify(self) -> "list[str]":
        """The names of the registers that do not hold what was written."""
        from .diagnostics import verify

        return self._run_now(lambda: verify(self._chip))

    def read_register(self, register: "SupportsIndex") -> int:
        """Read a register from the chip."""
        last = self._chip.iref + (self._count // 8 if self._SINKS else -1)
        return self._run_now(lambda: self._chip.read(check("register", register, 0, last)))

    def write_register(self, register: "SupportsIndex", value: "SupportsIndex") -> None:
        """Write a register. Levels, brightness and `restore()` follow what it changes."""
        from .raw import follow

        number = check("register", register, 0, self._chip.iref - (not self._SINKS))
        byte = check("value", value, 0, 255)
        self._set_brightness(follow(self._chip, number, byte, self._brightness, self._WATCHDOG > 0))
        self.restore() if number == MODE1 else self._request_settings()

    def reset(self) -> None:
        """Pulse the RESET pin, then `restore()` every driver that was given that pin."""
        reset = self._reset
        if not reset:
            raise ValueError("reset() needs the RESET pin: pass reset=, or use reset_bus()")
        drivers = {self} | {d for d in self._wired.values() if d._reset.key == reset.key}

        def pulse() -> None:
            for_each(drivers, I2CDriver._mark_stale)
            try:
                reset.drive(0)
            finally:
                reset.drive(1)
            for_each(drivers, I2CDriver.restore)

        self._run_now(pulse)

    @classmethod
    def reset_bus(cls, i2c: object) -> None:
        """Reset every chip of this family on the bus (SWRST). Each then needs `restore()`."""
        try:
            device(i2c, cls._SWRST).write(b"\xa5\x5a")
        except OSError as cause:
            raise no_answer("any " + cls.__name__, cls._SWRST, cause) from None

    def _check_address(self, address: object) -> int:
        allowed = [a for a in self._ADDRESSES if a != self._SWRST]
        number = integer(address)
        if number is not None and number in allowed:
            return number
        ends = ["%#x" % a for a in allowed if a - 1 not in allowed or a + 1 not in allowed]
        runs = ", ".join(map(" to ".join, zip(ends[::2], ends[1::2])))
        text = f"a {type(self).__name__}'s address must be {runs}, not "
        if number is None:
            raise TypeError(text + repr(address))
        text += hex(number)
        if number == self._SWRST:
            text += ", which is the software reset address"
        elif number >> 1 in allowed:
            text += "; that is the datasheet's 8-bit form of " + hex(number >> 1)
        raise ValueError(text)

    def _request_settings(self) -> None:
        self._pending.settings = not self._closed
        self._request_transfer()
        self._check_open()

    def _sinks(self) -> Registers:
        if not self._SINKS:
            text = " has open-drain outputs: series resistors set its currents"
            raise ValueError("the " + type(self).__name__ + text)
        return self._chip

    def _store(self, channel: int, level: int) -> None:
        self._levels[channel] = level

    def _fill(self, level: int) -> None:
        for channel in range(self._count):
            self._levels[channel] = level

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        if count == self._count and not first:
            pack_into(self._chip.all_levels, self._levels, 0, levels)  # a copy in C
        else:
            for i in range(count):
                self._levels[start + i] = levels[first + i]

    def _frame(self) -> "Frame":
        return self._levels, int, False

    def _set_brightness(self, brightness: float) -> None:
        self._chip.dim, self._brightness = round(256 * brightness), brightness

    def _count_levels_as_shown(self) -> None:
        self._chip.stage()

    def _send_settings(self) -> None:
        self._chip.adjust()

    def _send_everything(self) -> None:
        self._chip.restore()

    def _go_dark(self) -> None:
        chip = self._chip
        chip.wanted[MODE1] &= OSC  # or a broadcast would light it
        chip.forced = bytearray(self._count)  # LDR_OFF
        self._set_brightness(0)
        self._fill(0)
        chip.stage()
        chip.restore()

    def _release(self) -> None:
        if self._wired.get(self._name) is self:
            del self._wired[self._name]
        if self._reset:
            self._reset.release()


def registers_of(leds: I2CDriver) -> Registers:
    return leds._chip


class TLC59116(I2CDriver):
    """The 16-channel TLC59116 or TLC59116-Q1, at 0x60 to 0x6F. Levels are 0 to 255."""

    _CHANNELS = 16
    _ADDRESSES = range(0x60, 0x70)
    _SWRST = 0x6B


class TLC59108(I2CDriver):
    """The 8-channel TLC59108, at 0x40 to 0x4F. Levels are 0 to 255."""

    _CHANNELS = 8
    _ADDRESSES: "Iterable[int]" = range(0x40, 0x50)
    _SWRST = 0x4B


class TLC59116F(TLC59116):
    """The 16-channel TLC59116F, at 0x60 to 0x6F. Each LED needs a series resistor."""

    _SINKS = False


class TLC59108F(TLC59108):
    """The 8-channel TLC59108F, at 0x40 to 0x4F. Each LED needs a series resistor."""

    _SINKS = False


class TLC59208F(TLC59108F):
    """The 8-channel TLC59208F, at one of 64 addresses: 0x20 with its address pins grounded."""

    _ADDRESSES = bytes(range(0x10, 0x30)) + bytes(range(0x50, 0x68)) + bytes(range(0x70, 0x78))
    _WATCHDOG = 0x03  # off, and 35 ms

    def __init__(self, i2c: object, address: "SupportsIndex" = 0x20, **options: "Any") -> None:
        super().__init__(i2c, address, **options)
