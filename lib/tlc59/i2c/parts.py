"""The public classes of the I2C parts, and everything that can be asked of one.

A method that has more to do than to change a register leaves that to a module of its own, so that a
program can go without it.
"""

import sys
from struct import pack_into

from ..checks import NO_HANDLERS_OR_THREADS, check, check_index
from ..driver import INT, Driver
from .chip import ALLCALL, FULL, LDR_OFF, LDR_ON, MODE1, MODE2, OCH, OSC, Chip, open_device

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable, Sequence
    from typing import Any, SupportsIndex

    from ..checks import Levels


class I2CPart(Driver):
    """One chip on an I2C bus. A class for each part says how that part differs."""

    max_level = 255

    _CHANNELS: int
    _ADDRESSES: "Sequence[int]"  # The first is the default.
    _SOFTWARE_RESET: int  # an address
    _HAS_IREF = True  # The outputs are constant-current sinks, with error flags.
    _WATCHDOG = 0  # its bits in MODE2 at power-up, or 0 if the part has none

    _reset: "Any" = None  # a `ResetPin`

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
        if address is None:
            address = self._ADDRESSES[0]
        is_plain = address.__class__ is int
        if not is_plain or address not in self._ADDRESSES or address == self._SOFTWARE_RESET:
            try:
                from .addresses import check_address
            except MemoryError:
                raise (ValueError if is_plain else TypeError)(address) from None
            address = check_address(type(self), address)
        self._address = int(address)
        self._cc_reversed = cc_reversed
        # A subclass's own __repr__ may need attributes that it has not set yet.
        device = open_device(i2c, self._address, I2CPart.__repr__(self))
        chip = Chip(device, self._CHANNELS, self._HAS_IREF, group_dimming)
        wanted = chip.wanted
        wanted[MODE1] = ALLCALL if all_call else 0
        wanted[MODE2] = self._WATCHDOG
        wanted[chip.grppwm] = 0xFF
        wanted[chip.iref] = 0xFF if chip.has_iref else 0
        for i, offset in enumerate((0x9, 0xA, 0xC, 0x8)):  # the call addresses, as after a reset
            wanted[chip.subadr1 + i] = (self._SOFTWARE_RESET & 0x70 | offset) << 1
        super().__init__(chip.count, auto_write, brightness, rext)
        self._chip, self._levels = chip, chip.levels
        if not NO_HANDLERS_OR_THREADS:  # Their methods' imports then find these loaded.
            from .blink import blink  # noqa: F401

            if rext:
                from .current import milliamps  # noqa: F401
        self._connect(id(i2c), self._address, chip, chip.send_levels)

        try:
            # Without a pin, this may still take the chip over from a driver that has one.
            if reset is not None or "tlc59.i2c.reset" in sys.modules:
                from .reset import take_reset_pin

                take_reset_pin(self, reset, keep)
            if keep:
                from .registers import take_over

                keep = take_over(self, chip)
            if not keep:
                # The chip's brightness is still 0, so waking lights nothing that was left in it.
                self._turn.run_now(self._pending, chip._send_everything)
                self._set_brightness(self._brightness)
                self._turn.run_now(self._pending, chip._send_settings)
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
            index.__class__ is not INT
            or level.__class__ is not INT
            or index < 0
            or index >= self._open_count
            or level >> 8  # It is negative or above 255. One test is quicker than two.
        ):
            return self._set_item(index, level)
        self._levels[index] = level
        if self.auto_write:
            self._chip.last_stored = index
            self.show()

    _chip_getitem, _chip_setitem = __getitem__, __setitem__

    def _store(self, channel: int, level: int) -> None:
        self._levels[channel] = level

    def _fill(self, level: int) -> None:
        levels = self._levels
        for channel in range(self._count):
            levels[channel] = level

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        if count == self._count and not first:
            pack_into(self._chip.levels_format, self._levels, 0, levels)
        else:
            for i in range(count):
                self._levels[start + i] = levels[first + i]

    def _frame_layout(self) -> "tuple[bytearray, None, bool]":
        return self._levels, None, False

    def _set_brightness(self, brightness: float) -> None:
        self._brightness, self._chip.brightness = brightness, round(FULL * brightness)

    def _darken(self) -> None:
        chip = self._chip
        chip.wanted[MODE1] &= OSC  # With a call address on, a broadcast could light it.
        for channel in range(chip.count):
            chip.forced[channel] = LDR_OFF
        super()._darken()
        chip._commit_levels()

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
        from .blink import blink

        blink(self, [self._chip], period, duty, channels)

    def stop_blink(self) -> None:
        """Go back to steady light.

        Raises:
            OSError: The chip did not answer.
            ValueError: `deinit()` has been called.
        """
        from .blink import stop_blink

        stop_blink(self, [self._chip])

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
        channel = check_index(channel, self._count)
        if state not in (True, False, None):
            raise ValueError(f"state must be True, False or None, not {state!r}")
        self._begin_setting()
        self._chip.forced[channel] = None if state is None else LDR_ON if state else LDR_OFF
        self._request_settings()

    def sleep(self) -> None:
        """Go dark, and stop the oscillator to save power. Later changes appear at `wake()`.

        Raises:
            OSError: The chip did not answer.
            ValueError: `deinit()` has been called.
        """
        self._begin_setting()
        self._chip.wanted[MODE1] |= OSC
        self.restore()

    def wake(self) -> None:
        """Start the oscillator, and light up again.

        Raises:
            OSError: The chip did not answer.
            ValueError: `deinit()` has been called.
        """
        self._begin_setting()
        self._chip.wanted[MODE1] &= ~OSC
        self.restore()

    @property
    def change_on_ack(self) -> bool:
        """Whether each output changes as its byte arrives. If not, all change together at STOP.

        Raises:
            OSError: It is set, and the chip did not answer.
            ValueError: It is set after `deinit()`.
        """
        return bool(self._chip.wanted[MODE2] & OCH)

    @change_on_ack.setter
    def change_on_ack(self, change_on_ack: bool) -> None:
        self._begin_setting()
        if change_on_ack:
            self._chip.wanted[MODE2] |= OCH
        else:
            self._chip.wanted[MODE2] &= ~OCH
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
        iref, rext = self.iref, self._check_rext()
        from .current import milliamps

        return milliamps(iref, rext, self._cc_reversed)

    @current_ma.setter
    def current_ma(self, current: float) -> None:
        self._check_has_iref()
        rext = self._check_rext()
        from .current import best_iref

        self.iref = best_iref(current, rext, self._cc_reversed)

    @property
    def iref(self) -> int:
        """The IREF register, from 0 to 255: CM in bit 7, HC in bit 6, and CC in the rest.

        Raises:
            TypeError: It is set to something that is not an integer.
            ValueError: This is an F part. Or it is set out of range, or after `deinit()`.
            OSError: It is set, and the chip did not answer.
        """
        self._check_has_iref()
        return self._chip.wanted[self._chip.iref]

    @iref.setter
    def iref(self, iref: "SupportsIndex") -> None:
        self._check_has_iref()
        chip, value = self._chip, check("iref", iref, 0, 255)
        self._begin_setting()
        chip.iref_was_read = False
        chip.wanted[chip.iref] = value
        chip.held[chip.iref] = value ^ 0xFF  # So it is sent, even if the chip should have it.
        self._request_settings()

    # Faults

    def check_outputs(self, channels: "Iterable[SupportsIndex] | None" = None) -> list[int]:
        """Look for faults. This lights each output that it checks, fully, for a few milliseconds.

        Without `channels`, every output lights: even one that is forced off, or has a relay on it.

        Args:
            channels: The channels to check, or None for all. The others stay as they are, but
                the chip forgets whether they have overheated.

        Returns:
            Those of the channels that are open, or have overheated since the last check.

        Raises:
            ValueError: This is an F part, or `deinit()` has been called.
            IndexError: One of `channels` is not a channel.
            TypeError: One of `channels` is not an integer, or the bus cannot read.
            OSError: The chip did not answer.
        """
        from .diagnostics import check_outputs

        self._check_has_iref()
        return check_outputs(self, self._chip, channels)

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
        return error_flags(self, self._chip)

    def clear_errors(self) -> None:
        """Make the chip forget that any output has overheated, by a pulse of EFCLR.

        Raises:
            ValueError: This is an F part, or `deinit()` has been called.
            OSError: The chip did not answer.
        """
        self._check_has_iref()
        self._begin_setting()
        self._chip.must_clear_errors = True
        self._request_settings()

    def verify(self) -> list[str]:
        """Read the chip back. If anything is wrong, `restore()` puts it right.

        Returns:
            The names of the registers that do not hold what was written, such as "PWM3".

        Raises:
            TypeError: The bus cannot read.
            OSError: The chip did not answer.
            ValueError: `deinit()` has been called.
        """
        from .diagnostics import verify

        return verify(self, self._chip)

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
        from .registers import read_register

        return read_register(self, self._chip, register)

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
        from .registers import write_register

        write_register(self, self._chip, bool(self._WATCHDOG), register, value)

    # Resets

    def reset(self) -> None:
        """Pulse the RESET pin, and then `restore()` every driver that was given that pin.

        Raises:
            ValueError: The driver was not given `reset`, or `deinit()` has been called.
            OSError: A chip did not answer. The others have been restored.
        """
        if not self._reset:
            raise ValueError("reset() needs the RESET pin: pass reset=, or use reset_bus()")
        self._reset.pulse()

    @classmethod
    def reset_bus(cls, i2c: object) -> None:
        """Reset every chip with this many outputs on a bus, by SWRST. Each then needs `restore()`.

        Args:
            i2c: The bus.

        Raises:
            TypeError: `i2c` is not a bus.
            OSError: No chip answered.
        """
        open_device(i2c, cls._SOFTWARE_RESET, "any " + cls.__name__).write(b"\xa5\x5a")

    def _release(self) -> None:
        if self._reset:
            self._reset.release()

    def _check_has_iref(self) -> None:
        """The open-drain parts raise here."""


class TLC59116(I2CPart):
    """A TLC59116 or TLC59116-Q1: 16 constant-current outputs, as a list of levels from 0 to 255.

    Its address is from 0x60 to 0x6F, but not 0x6B. See `__init__` for the arguments.
    """

    _CHANNELS = 16
    _ADDRESSES = range(0x60, 0x70)
    _SOFTWARE_RESET = 0x6B


class TLC59108(I2CPart):
    """A TLC59108: 8 constant-current outputs, as a list of levels from 0 to 255.

    Its address is from 0x40 to 0x4F, but not 0x4B. See `__init__` for the arguments.
    """

    _CHANNELS = 8
    _ADDRESSES: "Sequence[int]" = range(0x40, 0x50)
    _SOFTWARE_RESET = 0x4B
