"""Several I2C chips changed by one transaction, through their all-call or a sub-call address."""

from micropython import const

from ..checks import check
from ..i2c import I2CDriver
from ..ports import device
from .group import Group, store_quietly

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Iterable
    from typing import Any

_MODE1 = const(0x00)
_OSC = const(0x10)
_AI2 = const(0x80)
_CALL_BITS = (0x01, 0x08, 0x04, 0x02)  # in MODE1: ALLCALL, SUB1, SUB2 and SUB3


def _flush(chip: I2CDriver) -> None:  # a lambda would allocate
    chip._flush(False, _MODE1 + 1, chip._IREF)


class Broadcast(Group):
    """Chips of one size on one bus, all showing the same levels and changing together.

    `call` is 0 for all-call or 1 to 3 for a sub-call, and `address` replaces its default.
    Whatever else answers there hears everything too, so each group needs an address of its own.
    Levels, brightness and blinking take one transaction each. When the members need different
    bytes, because they were also changed one by one, each gets a transaction of its own.
    `deinit()` darkens the members and switches the call off; they remain usable.
    """

    def __init__(
        self,
        *chips: I2CDriver,
        call: int = 0,
        address: "int | None" = None,
        auto_write: bool = True,
        brightness: "float | None" = None,
    ) -> None:
        self._check_members(chips, I2CDriver, "an I2C driver")
        lead = chips[0]
        for chip in chips:
            if len(chip) != len(lead) or chip._i2c is not lead._i2c:
                raise ValueError(f"{chip!r} must have the same bus and size as {lead!r}")
        super().__init__(chips, len(lead), auto_write, brightness)
        self._call_bit = _CALL_BITS[check("call", call, 0, 3)]
        register = self._register = lead._SUBADR1 + (call - 1) % 4  # ALLCALLADR follows SUBADR3
        self._address = lead._wanted[register] >> 1 if address is None else address
        for chip in chips:
            self._check_address(chip)
        self._device = device(lead._i2c, self._address)
        for chip in chips:
            chip.write_register(register, self._address << 1)
            chip.write_register(_MODE1, chip._wanted[_MODE1] | self._call_bit)
        if brightness is not None:
            self.brightness = brightness

    def _check_address(self, chip: I2CDriver) -> None:
        # The top three bits of the TLC59108's call addresses are read-only.
        low, high = (0x40, 0x4F) if 0x40 in chip._ADDRESSES else (0x08, 0x77)
        address = self._address
        if not isinstance(address, int):
            raise TypeError(f"address must be an integer, not {address!r}")
        if not low <= address <= high or address in (chip._SWRST, chip._address):
            hint = "pass another address="
            if address > 0x7F and low <= address >> 1 <= high:
                hint = f"that is the datasheet's 8-bit form of {address >> 1:#x}"
            raise ValueError(
                f"address must be from {low:#x} to {high:#x}, and neither a member's own nor the "
                + f"software reset's {chip._SWRST:#x}, not {address:#x}: {hint}"
            )

    def __getitem__(self, index: "Any") -> "Any":
        self._check_open()
        return self._members[0][index]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if isinstance(index, slice):
            self._set(index, level)
            return
        self._check_open()
        for chip in self._members:
            store_quietly(chip, index, level)
        if self.auto_write:
            self.show()

    def show(self) -> None:
        """Send the levels to every member at once."""
        stale = self._unsettle_members()
        for chip in self._members:
            chip._stage()
        self._flush(stale)

    def blink(
        self, period: float, duty: float = 0.5, channels: "Iterable[int] | None" = None
    ) -> None:
        """Blink every member, as a chip's own `blink()` does."""
        from ..extras.blink import settings, start

        arguments = settings(self._members[0], period, duty, channels)
        self._change(start, *arguments)

    def stop_blink(self) -> None:
        """Go back to steady light."""
        from ..extras.blink import stop

        self._change(stop)

    def _dim(self, brightness: float) -> None:
        self._change(setattr, "_brightness", brightness)

    def _change(self, change: "Any", *arguments: object) -> None:
        stale = self._unsettle_members()
        for chip in self._members:
            change(chip, *arguments)
            chip._compose()
        self._flush(stale)

    def _unsettle_members(self) -> bool:
        self._check_open()
        stale = False
        for chip in self._members:
            stale = chip._unsettle() or stale
        return stale

    def _flush(self, stale: bool) -> None:
        if stale:
            self.restore()
        elif self._broadcast():
            for chip in self._members:
                chip._stale = False
        else:
            self._each(_flush)

    def _agree(self, register: int) -> bool:
        value = self._members[0]._wanted[register]
        for chip in self._members:  # noqa: SIM110, as all() would allocate
            if chip._wanted[register] != value:
                return False
        return True

    def _changed(self, register: int) -> bool:
        for chip in self._members:  # noqa: SIM110, as any() would allocate
            if chip._wanted[register] != chip._sent[register]:
                return True
        return False

    def _broadcast(self) -> bool:
        """Send every change in one transaction, or return False if that cannot be done."""
        lead = self._members[0]
        for chip in self._members:
            # A member may be asleep, or have had its call switched off or moved since.
            if (
                chip._wanted[_MODE1] & (_OSC | self._call_bit) != self._call_bit
                or chip._wanted[self._register] >> 1 != self._address
            ):
                return False
        # Auto-increment runs in a ring. Cut it at a register on which the members differ: the
        # changes must lie between that one and the next such.
        size = lead._IREF
        cut = 0
        while cut < size and self._agree(cut):
            cut += 1
        first = end = 0
        for step in range(cut, cut + size):
            if self._changed(step % size):
                first = first if end else step
                end = step + 1
        packet = lead._packets[end - first]
        packet[0] = _AI2 | first % size
        for step in range(first, end):
            if not self._agree(step % size):
                return False
            packet[1 + step - first] = lead._wanted[step % size]
        if end:
            try:
                self._device.write(packet)
            except OSError as cause:
                from ..errors import no_answer

                raise no_answer(self, self._address, cause) from None
            for chip in self._members:
                for step in range(first, end):
                    chip._sent[step % size] = chip._wanted[step % size]
        return True

    def _darken(self) -> None:
        self._each(self._dismiss)

    def _dismiss(self, chip: I2CDriver) -> None:
        from ..extras.blink import stop

        if not chip._closed:
            chip._stale = True
            chip._forced.clear()
            stop(chip)
            chip._fill(0)
            chip._stage()
            chip._wanted[_MODE1] &= ~self._call_bit
            chip.restore()

    def _release(self) -> None:
        pass
