"""The TLC59116 and TLC59108: 8-bit PWM outputs on I2C (TI SLDS157 and SLDS156)."""

import time
from struct import pack_into

from micropython import const

from .driver import Driver
from .ports import device

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Container, Iterable
    from typing import Any

# Registers. Those after the PWMs depend on the number of channels, and are in the classes.
_MODE1 = const(0x00)
_MODE2 = const(0x01)
_PWM0 = const(0x02)

_AI2 = const(0x80)  # control byte: auto-increment through every register before IREF
_OSC = const(0x10)  # MODE1: oscillator off
_ALLCALL = const(0x01)  # MODE1
_EFCLR = const(0x80)  # MODE2: clear the error flags
_DMBLNK = const(0x20)  # MODE2: the group blinks instead of dimming
_OCH = const(0x08)  # MODE2: outputs change on ACK

# LEDOUT: what drives an output
_LDR_OFF = const(0)
_LDR_PWM = const(2)
_LDR_GROUP = const(3)

_FIRST_BYTE = const(32)  # where a transaction's data starts in the outbox


class I2CDriver(Driver):
    """One chip at a 7-bit `address` on any `machine.I2C`, `SoftI2C` or `busio.I2C`.

    `reset` is the pin wired to RESET, and `rext` the resistor on REXT, in ohms.
    `all_call` leaves the all-call address on, which other kinds of device also use.
    `group_dimming=False` dims by scaling the levels, as the chip's own dimmer can flash.
    `cc_reversed` gives the order of IREF's CC bits, if you have measured it.
    """

    max_level = 255

    _GRPPWM: int
    _LEDOUT0: int
    _SUBADR1: int
    _IREF: int
    _ADDRESSES: "Container[int]"
    _SWRST: int
    _MODE2_DEFAULT = 0
    _CONSTANT_CURRENT = True
    _reset: "Any" = None

    def __init__(
        self,
        i2c: "Any",
        address: "int | None" = None,
        *,
        reset: "Any" = None,
        all_call: bool = False,
        group_dimming: bool = True,
        cc_reversed: "bool | None" = None,
        auto_write: bool = True,
        brightness: float = 1.0,
        rext: "float | None" = None,
    ) -> None:
        super().__init__(self._GRPPWM - _PWM0, auto_write, brightness, rext)
        base = self._SWRST & 0x70
        address = self._address = base if address is None else address
        if not isinstance(address, int) or address not in self._ADDRESSES or address == self._SWRST:
            from .errors import bad_address

            raise bad_address(self, address)
        if not hasattr(i2c, "writeto"):
            from .errors import not_a_bus

            raise not_a_bus(i2c)
        self._i2c = i2c
        self._device = device(i2c, address)
        self._group_dimming = group_dimming
        self._cc_reversed = cc_reversed

        self._levels = bytearray(self._count)  # the levels as stored
        self._shown = bytearray(self._count)  # and as they were at the last show()
        self._ldr = bytearray([_LDR_GROUP if group_dimming else _LDR_PWM] * self._count)
        self._forced: dict[int, int] = {}  # channel: the LDR that overrides its own

        # What the registers should hold, and what they were last sent.
        wanted = self._wanted = bytearray(self._SUBADR1)
        wanted[_MODE1] = _ALLCALL if all_call else 0
        wanted[_MODE2] = self._MODE2_DEFAULT
        wanted[self._GRPPWM] = 0xFF
        for call in (0x9, 0xA, 0xC, 0x8):  # SUBADR1 to SUBADR3, and ALLCALLADR
            wanted.append((base + call) << 1)
        wanted.append(0xFF)  # IREF
        self._sent = bytearray(wanted)
        # Copies are made by pack_into, and there is a view for each length of transaction,
        # because slicing would allocate.
        self._all_levels = "%ds" % self._count
        self._all_registers = "%ds" % len(wanted)
        self._outbox = bytearray(2 * _FIRST_BYTE)
        self._packets = []
        for size in range(len(wanted)):
            self._packets.append(memoryview(self._outbox)[_FIRST_BYTE - 1 : _FIRST_BYTE + size])

        if reset is not None:
            from .extras.modes import ResetPin

            self._reset = ResetPin(reset)
        try:
            # Waking would light whatever an earlier program left, so the outputs go off first.
            # F parts ignore that while asleep, so they get it again as soon as they wake.
            self._send(self._LEDOUT0, self._SUBADR1)
            self._send(_MODE1, _MODE2)
            self._send(self._LEDOUT0, self._SUBADR1)
            self.restore()
        except BaseException:
            self._release()
            raise

    def __repr__(self) -> str:
        return "%s(address=0x%02x)" % (type(self).__name__, self._address)

    def __getitem__(self, index: "Any") -> "Any":
        if index.__class__ is not self._int or index // self._count:
            return self._get(index)
        return self._levels[index]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if (
            index.__class__ is not self._int
            or level.__class__ is not self._int
            or index // self._count
            or level >> 8
        ):
            self._set(index, level)
            return
        self._levels[index] = level
        if self.auto_write:
            self.show()

    def _store(self, span: range, levels: "list[int]") -> None:
        try:
            if span.step == 1:
                self._levels[span.start : span.start + len(span)] = bytes(levels)
                return
        except Exception:  # a bad level, which the slow way will name
            pass
        super()._store(span, levels)

    def _fill(self, level: int) -> None:
        for channel in range(self._count):
            self._levels[channel] = level

    def show(self) -> None:
        """Send the levels that changed, in one transaction."""
        stale = self._unsettle()
        self._stage()
        self._flush(stale, _PWM0, self._GRPPWM)

    def restore(self) -> None:
        """Send every register again, as after a brown-out. Levels not yet shown stay pending."""
        self._unsettle()
        self._compose()
        if self._wanted[_MODE1] & _OSC:
            # The rest waits for wake(). Outputs go off, so that waking shows no old levels.
            self._send(self._LEDOUT0, self._SUBADR1)
            self._send(_MODE1, _MODE2)
        else:
            self._send(_MODE1, _MODE2)
            time.sleep(0.002)  # the oscillator needs 500 us, and a 1 ms sleep can be far shorter
            if self._CONSTANT_CURRENT:
                self._send(self._IREF, self._IREF + 1)
                self._send(_MODE2, self._IREF, _EFCLR)  # the flags mean nothing until this is done
            self._send(_MODE2, self._IREF)
        self._stale = False

    def blink(
        self, period: float, duty: float = 0.5, channels: "Iterable[int] | None" = None
    ) -> None:
        """Blink `channels`, or all, in hardware. `period` is 0.041 to 10.73 seconds."""
        from .extras.blink import blink

        blink(self, period, duty, channels)

    def stop_blink(self) -> None:
        """Go back to steady light."""
        from .extras.blink import stop_blink

        stop_blink(self)

    def force(self, channel: int, state: "bool | None") -> None:
        """Hold a channel fully on (True) or off (False), or give it back to its level (None)."""
        from .extras.modes import force

        force(self, channel, state)

    def sleep(self) -> None:
        """Stop the oscillator and go dark. Changes made meanwhile appear at `wake()`."""
        self.write_register(_MODE1, self._wanted[_MODE1] | _OSC)

    def wake(self) -> None:
        """Start the oscillator and light up again."""
        self.write_register(_MODE1, self._wanted[_MODE1] & ~_OSC)

    @property
    def change_on_ack(self) -> bool:
        """True: each output changes as its byte arrives. False: all change at the STOP."""
        return bool(self._wanted[_MODE2] & _OCH)

    @change_on_ack.setter
    def change_on_ack(self, value: bool) -> None:
        self.write_register(_MODE2, self._wanted[_MODE2] & ~_OCH | (_OCH if value else 0))

    @property
    def current_ma(self) -> float:
        """The current that a lit output sinks. It is set to the highest step not above yours."""
        from .extras.current import current_ma

        return current_ma(self, self.iref)

    @current_ma.setter
    def current_ma(self, value: float) -> None:
        from .extras.current import best_iref

        self.iref = best_iref(self, value)

    @property
    def iref(self) -> int:
        """The raw IREF register: CM in bit 7, HC in bit 6, and CC."""
        return self._wanted[self._IREF]

    @iref.setter
    def iref(self, value: int) -> None:
        self.write_register(self._IREF, value)

    def check_outputs(self) -> "list[int]":
        """Drive every output for a moment, and return the channels that are open or too hot."""
        from .extras.faults import check_outputs

        return check_outputs(self)

    @property
    def error_flags(self) -> int:
        """EFLAG, a bit for each channel: 1 if it is fully on and sound, 0 if faulty or not."""
        from .extras.faults import error_flags

        return error_flags(self)

    def clear_errors(self) -> None:
        """Forget past overheating (EFCLR)."""
        from .extras.faults import clear

        clear(self)

    def verify(self) -> "list[str]":
        """The names of the registers that do not hold what was written: none, if all is well."""
        from .extras.registers import verify

        return verify(self)

    def read_register(self, register: int) -> int:
        """Read a register from the chip."""
        from .extras.registers import read

        return read(self, register)

    def write_register(self, register: int, value: int) -> None:
        """Write a register. Levels, brightness and `restore()` follow what it changes."""
        from .extras.registers import write

        write(self, register, value)

    def reset(self) -> None:
        """Pulse the RESET pin, then `restore()`."""
        from .extras.modes import reset

        reset(self)

    @classmethod
    def reset_bus(cls, i2c: "Any") -> None:
        """Reset every chip of this family on the bus (SWRST). Each then needs `restore()`."""
        from .extras.modes import reset_bus

        reset_bus(cls, i2c)

    def _stage(self) -> None:
        """Put the stored levels into the picture."""
        pack_into(self._all_levels, self._shown, 0, self._levels)
        self._set_pwm()

    def _set_pwm(self) -> None:
        shown, wanted = self._shown, self._wanted
        scale = self._scale
        if scale == 256:
            pack_into(self._all_levels, wanted, _PWM0, shown)
        else:
            for channel in range(self._count):
                wanted[_PWM0 + channel] = shown[channel] * scale + 128 >> 8

    def _compose(self) -> None:
        """Work the picture out from the levels last shown, the brightness and the modes."""
        wanted = self._wanted
        dim = self._scale = round(256 * self._brightness)
        if self._group_dimming and not wanted[_MODE2] & _DMBLNK:
            # GRPPWM = 0 can give full brightness, so LEDOUT does the darkening instead.
            wanted[self._GRPPWM] = min(dim, 255) or 1
            self._scale = 256
        self._set_pwm()
        for channel in range(self._count):
            ldr = self._forced.get(channel, self._ldr[channel] if dim else _LDR_OFF)
            at = self._LEDOUT0 + (channel >> 2)
            # Four channels a register, shifted in from the top.
            wanted[at] = wanted[at] >> 2 | (_LDR_OFF if wanted[_MODE1] & _OSC else ldr) << 6

    def _apply(self, stale: bool) -> None:
        self._compose()
        self._flush(stale, _MODE2, self._IREF)

    def _flush(self, stale: bool, first: int, end: int) -> None:
        """Send what changed among these registers, from the first change to the last."""
        wanted, sent = self._wanted, self._sent
        if stale:
            self.restore()
        elif not wanted[_MODE1] & _OSC:
            while first < end and wanted[first] == sent[first]:
                first += 1
            while first < end and wanted[end - 1] == sent[end - 1]:
                end -= 1
            if first < end:
                self._send(first, end)
        self._stale = False

    def _send(self, first: int, end: int, pulse: int = 0) -> None:
        """Write these registers. `pulse` is bits to set in the first, for this write alone."""
        wanted, packet = self._wanted, self._packets[end - first]
        pack_into(self._all_registers, self._outbox, _FIRST_BYTE - first, wanted)
        packet[0] = first if first == self._IREF else _AI2 | first  # IREF is outside AI's range
        packet[1] |= pulse
        # Any other difference is waiting for restore(), which sends every register.
        pack_into(self._all_registers, self._sent, 0, wanted)
        try:
            self._device.write(packet)
        except OSError as cause:
            from .errors import no_answer

            raise no_answer(self, self._address, cause) from None

    def _darken(self) -> None:
        self._wanted[_MODE1] &= _OSC  # or a later broadcast would light it
        self._forced.clear()
        super()._darken()

    def _release(self) -> None:
        if self._reset:
            self._reset.release()


class TLC59116(I2CDriver):
    """The 16-channel TLC59116 or TLC59116-Q1, at 0x60 to 0x6F. Levels are 0 to 255."""

    _GRPPWM = 0x12
    _LEDOUT0 = 0x14
    _SUBADR1 = 0x18
    _IREF = 0x1C
    _ADDRESSES = range(0x60, 0x70)
    _SWRST = 0x6B


class TLC59108(I2CDriver):
    """The 8-channel TLC59108, at 0x40 to 0x4F. Levels are 0 to 255."""

    _GRPPWM = 0x0A
    _LEDOUT0 = 0x0C
    _SUBADR1 = 0x0E
    _IREF = 0x12
    _ADDRESSES: "Container[int]" = range(0x40, 0x50)
    _SWRST = 0x4B
