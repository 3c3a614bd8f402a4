"""The public methods of the I2C parts, which check their arguments and ask for them to be sent."""

from struct import pack_into

from ..checks import check, check_index, integer
from ..driver import INT, Driver
from ..each import for_each
from ..ports import gpio, pin
from .chip import Chip
from .registers import LDR_OFF, LDR_ON, MODE1, PWM0, RegisterMap
from .sender import ExplainsSilence, Sender, device
from .settings import NOT_FORCED, Settings

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable
    from typing import Any, SupportsIndex

    from ..canvas import Frame
    from ..checks import Levels
    from ..ports.contract import Pin
    from .diagnostics import OutputChecker

_SWRST_BYTES = b"\xa5\x5a"


class I2CDriver(Driver):
    """One chip on an I2C bus. The classes in parts.py say which."""

    max_level = 255

    _CHANNELS: int
    _ADDRESSES: "Iterable[int]"
    _DEFAULT_ADDRESS: int
    _SOFTWARE_RESET: int  # an address
    _HAS_IREF = True  # The outputs are constant-current sinks, with error flags.
    _WATCHDOG = 0  # its bits in MODE2 at power-up, or 0 if the part has none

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
        """Take the chip in whatever state it is, and start dark, at its full current.

        Args:
            i2c: A `machine.I2C`, `SoftI2C` or `busio.I2C`, or what `open_i2c()` returns.
            address: The chip's 7-bit address, in the range that its class gives. The default is
                that of a chip whose address pins are all grounded.
            reset: The pin wired to RESET, as a GPIO number or a pin object, or None. Only
                `reset()` needs it. Several chips can share one.
            all_call: Whether the chip goes on answering its all-call address, which is 0x68 for
                16 outputs and 0x48 for 8. Some clocks and sensors are at 0x68 too.
            group_dimming: Whether `brightness` uses the chip's dimmer, which keeps all 256 levels
                distinct but can flash as it is lowered. If not, the levels are scaled as they
                are sent.
            cc_reversed: Whether bit 0 is the most significant of IREF's six CC bits, if you have
                measured that. True or False gives `current_ma` 256 steps. None gives it the 32
                that are right either way.
            auto_write: Whether each store is shown at once. If not, call `show()`.
            brightness: From 0 (dark) to 1 (full).
            rext: The resistor on REXT, from 157 to 100,000 ohms. Only `current_ma` needs it.
            keep: Whether to read the levels and the settings from the chip and carry on from
                them, with no change in the light.

        Raises:
            TypeError: An argument is of the wrong type, or `keep` is set and the bus cannot read.
            ValueError: An argument is out of range, or the `reset` pin cannot be used.
            OSError: The chip did not answer.
        """
        super().__init__(self._CHANNELS, auto_write, brightness, rext)
        self._address = self._check_address(self._DEFAULT_ADDRESS if address is None else address)
        registers = RegisterMap(self._CHANNELS, self._HAS_IREF, self._SOFTWARE_RESET)
        # A subclass's own __repr__ may need attributes that it has not set yet.
        sender = Sender(i2c, self._address, I2CDriver.__repr__(self), registers)
        self._reset: Pin | None = None if reset is None else pin(reset)

        self._cc_reversed = cc_reversed
        self._levels = bytearray(self._count)
        self._levels_format = "%ds" % self._count
        # This is a buffer because a board takes ten times as long to set an attribute of a driver.
        self._last_stored = bytearray(1)
        self._settings = Settings(registers, all_call, group_dimming, self._WATCHDOG)
        self._settings.set_brightness(self._brightness)
        self._chip = Chip(registers, self._settings, sender, self._levels, self._last_stored)
        self._output_checker: OutputChecker | None = None
        self._connect(id(i2c), self._address, self._chip.send_levels)

        self._reset_drivers = gpio().drivers_with_reset
        self._chip_key = id(i2c), self._address
        try:
            self._take_reset_pin(keep)
            self._run_now(self._take_over if keep else self._chip.start)
        except BaseException:
            self._abandon()  # Nobody can call deinit() on a driver that was never returned.
            raise

    def __repr__(self) -> str:
        return "%s(address=0x%02x)" % (type(self).__name__, self._address)

    # Where a level goes

    def __getitem__(self, index: "Any") -> "Any":
        if index.__class__ is INT and not self._closed:
            try:
                return self._levels[index]
            except Exception:  # It is an IndexError, or on a board perhaps an OverflowError.
                pass  # The slow way raises an error that gives the range.
        return self._get_item(index)

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if (
            self._closed
            or index.__class__ is not INT
            or level.__class__ is not INT
            or not 0 <= index < self._count
            or level >> 8  # It is negative or above 255. One test is quicker than two.
        ):
            return self._set_item(index, level)
        self._levels[index] = level
        if self.auto_write:
            self._last_stored[0] = index
            self.show()

    _chip_setitem = __setitem__

    def _store(self, channel: int, level: int) -> None:
        self._levels[channel] = level

    def _fill(self, level: int) -> None:
        levels = self._levels
        for channel in range(self._count):
            levels[channel] = level

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        if count == self._count and not first:
            pack_into(self._levels_format, self._levels, 0, levels)  # It copies with no heap.
        else:
            for i in range(count):
                self._levels[start + i] = levels[first + i]

    def _frame_layout(self) -> "Frame":
        return self._levels, int, False  # A channel's place is its own number.

    # Blinking, forcing and modes

    def blink(
        self, period: float, duty: float = 0.5, channels: "Iterable[SupportsIndex] | None" = None
    ) -> None:
        """Have the chip blink by itself until `stop_blink()`. Levels and brightness still apply.

        Args:
            period: From 0.041 to 10.73 seconds. It is rounded to a step of 1/24 second.
            duty: The share of each period that the LEDs are lit, from 0 to 1.
            channels: The channels that blink, or None for all. The others stay steady.

        Raises:
            TypeError: An argument is of the wrong type.
            IndexError: One of `channels` is not a channel.
            ValueError: `period` or `duty` is out of range, or `deinit()` has been called.
            OSError: The chip did not answer.
        """
        self._check_open()
        self._settings.blink(period, duty, channels)
        self._request_settings()

    def stop_blink(self) -> None:
        """Go back to steady light.

        Raises:
            OSError: The chip did not answer.
            ValueError: `deinit()` has been called.
        """
        self._check_open()
        self._settings.stop_blink()
        self._request_settings()

    def force(self, channel: "SupportsIndex", state: "bool | None") -> None:
        """Hold one output fully on or off, whatever its level and the brightness.

        Args:
            channel: The channel. A negative one counts from the end.
            state: True for fully on, False for off, or None to follow its level again.

        Raises:
            TypeError: `channel` is not an integer.
            IndexError: `channel` is not a channel.
            ValueError: `state` is something else, or `deinit()` has been called.
            OSError: The chip did not answer.
        """
        self._check_open()
        channel = check_index(channel, self._count)
        if state is None:
            ldr = NOT_FORCED
        elif state in (True, False):
            ldr = LDR_ON if state else LDR_OFF
        else:
            raise ValueError(f"state must be True, False or None, not {state!r}")
        self._settings.force(channel, ldr)
        self._request_settings()

    def sleep(self) -> None:
        """Go dark, and stop the oscillator to save power. Later changes appear at `wake()`.

        Raises:
            OSError: The chip did not answer.
            ValueError: `deinit()` has been called.
        """
        self._check_open()
        self._settings.set_asleep(True)
        self.restore()

    def wake(self) -> None:
        """Start the oscillator, and light up again.

        Raises:
            OSError: The chip did not answer.
            ValueError: `deinit()` has been called.
        """
        self._check_open()
        self._settings.set_asleep(False)
        self.restore()

    @property
    def change_on_ack(self) -> bool:
        """Whether each output changes as its byte arrives. If not, all change together at STOP.

        Raises:
            OSError: It is set, and the chip did not answer.
            ValueError: It is set after `deinit()`.
        """
        return self._settings.change_on_ack

    @change_on_ack.setter
    def change_on_ack(self, change_on_ack: bool) -> None:
        self._check_open()
        self._settings.set_change_on_ack(bool(change_on_ack))
        self._request_settings()

    # The current

    @property
    def current_ma(self) -> float:
        """The current that a lit output sinks, in mA, by the datasheet's formula.

        Setting it chooses the highest step that is not above your request. That can be from
        1,575 / `rext` to 120 mA, though the highest step is 18,750 / `rext`.

        Raises:
            TypeError: It is set to something that is not a number.
            ValueError: The driver was not given `rext`, or this is an F part. Or it is set out of
                range, or after `deinit()`.
            OSError: It is set, and the chip did not answer.
        """
        from .current import milliamps

        return milliamps(self.iref, self._check_rext(), self._cc_reversed)

    @current_ma.setter
    def current_ma(self, current: float) -> None:
        from .current import best_iref

        self._check_has_iref()
        self.iref = best_iref(current, self._check_rext(), self._cc_reversed)

    @property
    def iref(self) -> int:
        """The IREF register, from 0 to 255: CM in bit 7, HC in bit 6, and CC in the rest.

        Raises:
            TypeError: It is set to something that is not an integer.
            ValueError: This is an F part. Or it is set out of range, or after `deinit()`.
            OSError: It is set, and the chip did not answer.
        """
        self._check_has_iref()
        return self._settings.iref

    @iref.setter
    def iref(self, iref: "SupportsIndex") -> None:
        self._check_has_iref()
        self.write_register(self._chip.registers.iref, iref)

    # Faults

    def check_outputs(self) -> "list[int]":
        """Look for faults. This lights every output fully for a few milliseconds.

        Returns:
            The channels that are open, or have overheated since the last check.

        Raises:
            ValueError: This is an F part, or `deinit()` has been called.
            TypeError: The bus cannot read.
            OSError: The chip did not answer.
        """
        from .diagnostics import OutputChecker

        self._check_has_iref()
        if not self._output_checker:
            self._output_checker = OutputChecker(self._chip)
        return self._run_now(self._output_checker.check)

    @property
    def error_flags(self) -> int:
        """The EFLAG registers, with channel 0 in bit 0. Reading them changes nothing on the chip.

        A bit is 1 only if its output is forced on, draws its current, and has not overheated.

        Raises:
            ValueError: This is an F part, or `deinit()` has been called.
            TypeError: The bus cannot read.
            OSError: The chip did not answer.
        """
        from .diagnostics import error_flags

        self._check_has_iref()
        return self._run_now(lambda: error_flags(self._chip))

    def clear_errors(self) -> None:
        """Make the chip forget that any output has overheated, by a pulse of EFCLR.

        Raises:
            ValueError: This is an F part, or `deinit()` has been called.
            OSError: The chip did not answer.
        """
        self._check_has_iref()
        self._check_open()
        self._chip.clear_errors_later()
        self._request_settings()

    def verify(self) -> "list[str]":
        """Read the chip back. If anything is wrong, `restore()` puts it right.

        Returns:
            The names of the registers that do not hold what was written, such as "PWM3".

        Raises:
            TypeError: The bus cannot read.
            OSError: The chip did not answer.
            ValueError: `deinit()` has been called.
        """
        from .diagnostics import wrong_registers

        return self._run_now(lambda: wrong_registers(self._chip))

    # Raw registers

    def read_register(self, register: "SupportsIndex") -> int:
        """Read one register from the chip.

        Args:
            register: Its number in the datasheet, from 0 for MODE1 to the part's last.

        Returns:
            Its byte, from 0 to 255.

        Raises:
            TypeError: `register` is not an integer, or the bus cannot read.
            ValueError: The part has no such register, or `deinit()` has been called.
            OSError: The chip did not answer.
        """
        number = check("register", register, 0, self._chip.registers.readable[-1])
        return self._run_now(lambda: self._chip.sender.read(number))

    def write_register(self, register: "SupportsIndex", value: "SupportsIndex") -> None:
        """Write one register. The levels, `brightness` and `restore()` follow what it changes.

        Args:
            register: Its number in the datasheet, from 0 for MODE1 to IREF. The F parts end at
                ALLCALLADR.
            value: From 0 to 255. Read-only bits are ignored.

        Raises:
            TypeError: An argument is not an integer.
            ValueError: An argument is out of range, or `deinit()` has been called.
            OSError: The chip did not answer.
        """
        from .raw import as_held, brightness_after

        self._check_open()
        chip, registers = self._chip, self._chip.registers
        number = check("register", register, 0, registers.writable[-1])
        given = check("value", value, 0, 255)
        byte = as_held(number, given, registers, self._address, self._WATCHDOG != 0)
        if number == MODE1:  # This may wake the chip, or put it to sleep.
            self._settings.set_register(MODE1, byte)
            self._pending.restore = True
            self._request_settings()
            return
        if number in registers.pwms:
            self._store(number - PWM0, chip.commit_pwm(number - PWM0, byte))
        else:
            brightness = brightness_after(number, byte, registers, self._settings, self._brightness)
            self._settings.set_register(number, byte)
            self._set_brightness(brightness)
        self._pending.command = lambda: chip.send_register(number, byte)
        self._turn.serve(self._pending)

    # Resets

    def reset(self) -> None:
        """Pulse the RESET pin, and then `restore()` every driver that was given that pin.

        Raises:
            ValueError: The driver was not given `reset`, or `deinit()` has been called.
            OSError: A chip did not answer. The others have been restored.
        """
        reset = self._reset
        if not reset:
            raise ValueError("reset() needs the RESET pin: pass reset=, or use reset_bus()")
        drivers = [self]
        for other in self._reset_drivers.values():
            if other is not self and other._reset.key == reset.key:
                drivers.append(other)

        def pulse_and_restore() -> None:
            for driver in drivers:
                driver._pending.stale = True
            try:
                reset.drive(0)
            finally:
                reset.drive(1)
            for_each(drivers, I2CDriver.restore)

        self._run_now(pulse_and_restore)

    @classmethod
    def reset_bus(cls, i2c: object) -> None:
        """Reset every chip with this many outputs on a bus, by SWRST. Each then needs `restore()`.

        Args:
            i2c: The bus.

        Raises:
            TypeError: `i2c` is not a bus.
            OSError: No chip answered.
        """
        with ExplainsSilence("any " + cls.__name__, cls._SOFTWARE_RESET):
            device(i2c, cls._SOFTWARE_RESET).write(_SWRST_BYTES)

    # What to send, for `Driver`. The levels are sent by `Chip.send_levels`.

    def _set_brightness(self, brightness: float) -> None:
        self._settings.set_brightness(brightness)
        self._brightness = brightness

    def _commit_levels(self) -> None:
        self._chip.commit_levels()

    def _send_settings(self) -> None:
        self._chip.send_settings()

    def _send_everything(self) -> None:
        self._chip.send_everything()

    _send_for_restore = _send_everything

    # Starting and ending

    def _take_reset_pin(self, keep: bool) -> None:
        """Hold RESET high, and join the drivers that `reset()` looks through."""
        self._reset_drivers.pop(self._chip_key, None)  # This chip's last driver is superseded.
        if self._reset:
            self._reset_drivers[self._chip_key] = self
            if not (keep and self._reset.starts_low):  # Its low moment would reset the chip.
                self._reset.drive(1)

    def _take_over(self) -> None:
        """Read the chip, and carry on from what it holds."""
        from .keep import adopt, is_fresh

        chip = self._chip
        chip.sender.read_everything()
        held = chip.sender.held
        if is_fresh(held, chip.registers):
            chip.start()
        else:
            levels, self._brightness = adopt(held, chip.registers, self._settings, self._brightness)
            self._put_slice(0, levels)
            chip.carry_on()

    def _darken(self) -> None:
        self._settings.switch_calls_off(self._settings.calls)  # Or a broadcast could light it.
        self._settings.force_all(LDR_OFF)
        self._set_brightness(0)
        self._fill(0)
        self._chip.commit_levels()

    def _release(self) -> None:
        if self._reset_drivers.get(self._chip_key) is self:
            del self._reset_drivers[self._chip_key]
        if self._reset:
            self._reset.release()

    # Checks

    def _check_has_iref(self) -> None:
        if not self._HAS_IREF:
            text = "the %s has open-drain outputs: series resistors set its currents"
            raise ValueError(text % type(self).__name__)

    def _check_address(self, address: object) -> int:
        allowed = [each for each in self._ADDRESSES if each != self._SOFTWARE_RESET]
        number = integer(address)
        if number is not None and number in allowed:
            return number
        text = f"a {type(self).__name__}'s address must be {_as_runs(allowed)}, not "
        if number is None:
            raise TypeError(text + repr(address))
        text += hex(number)
        if number == self._SOFTWARE_RESET:
            text += ", which is the software reset address"
        elif number >> 1 in allowed:
            text += "; that is the datasheet's 8-bit form of " + hex(number >> 1)
        raise ValueError(text)


def chip_of(leds: I2CDriver) -> Chip:
    """Return a driver's `Chip`, for `Broadcast`."""
    return leds._chip


def _as_runs(addresses: "list[int]") -> str:
    """Return text such as "0x60 to 0x6a, 0x6c to 0x6f"."""
    firsts = [address for address in addresses if address - 1 not in addresses]
    lasts = [address for address in addresses if address + 1 not in addresses]
    return ", ".join("0x%x to 0x%x" % run for run in zip(firsts, lasts))
