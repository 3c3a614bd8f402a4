"""Several I2C chips changed by one transaction, through their all-call or a sub-call address."""

from micropython import const

from ..checks import check, integer
from ..driver import for_each
from ..group import Group, check_members
from ..ports import device
from .driver import I2CDriver, registers_of
from .registers import AI2, FREE, MODE1, OSC, Registers, no_answer

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import SupportsIndex

    from ..ports.buffers import Levels

_CALL_BITS = (0x01, 0x08, 0x04, 0x02)  # in MODE1: ALLCALL, SUB1, SUB2 and SUB3


def _adjust(leds: I2CDriver) -> None:  # a lambda would allocate
    registers_of(leds).adjust()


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
        address: "SupportsIndex | None" = None,
        auto_write: bool = True,
        brightness: "float | None" = None,
    ) -> None:
        check_members(chips, I2CDriver, "an I2C driver")
        self._chips = list(map(registers_of, chips))
        lead = self._chips[0]
        for chip in self._chips:
            if chip.channels != lead.channels or chip.bus is not lead.bus:
                raise ValueError(f"{chip.name} must have the same bus and size as {lead.name}")
        super().__init__(chips, lead.channels, auto_write, brightness)
        call = check("call", call, 0, 3)
        self._call_bit = _CALL_BITS[call]
        self._register = lead.subadr + (call - 1) % 4  # ALLCALLADR follows SUBADR3
        for chip in self._chips:
            self._address = _check_address(
                chip, lead.wanted[self._register] >> 1 if address is None else address
            )
        self._device = device(lead.bus, self._address)
        self._connect(id(lead.bus), -self._address, self._show)
        for leds, chip in zip(chips, self._chips):
            leds.write_register(self._register, self._address << 1)
            leds.write_register(MODE1, chip.wanted[MODE1] | self._call_bit)
        if brightness is not None:
            self.brightness = brightness

    if not TYPE_CHECKING:

        def __getitem__(self, index):
            self._check_open()
            return self._members[0][index]

        def __setitem__(self, index, level):
            self._set_item(index, level)

        _chip_setitem = __setitem__

    def blink(
        self, period: float, duty: float = 0.5, channels: "Iterable[SupportsIndex] | None" = None
    ) -> None:
        """Blink every member, as a chip's own `blink()` does."""
        chosen = None if channels is None else list(channels)
        self._check_open()
        for chip in self._chips:
            chip.blink(period, duty, chosen)
        self._request_settings()

    def stop_blink(self) -> None:
        """Go back to steady light."""
        self._check_open()
        for chip in self._chips:
            chip.stop_blink()
        self._request_settings()

    def _store(self, channel: int, level: int) -> None:
        for canvas in self._canvases:
            canvas.store(channel, level)

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        for canvas in self._canvases:
            canvas.put(start, levels, first, count)

    def _show(self) -> None:
        self._check_open()
        for chip in self._chips:
            chip.stage()
        self._flush()

    def _dim_members(self, brightness: float) -> None:
        for member in self._members:
            member._set_brightness(brightness)
        self._request_settings()

    def _count_levels_as_shown(self) -> None:
        for chip in self._chips:
            chip.stage()

    def _send_everything(self) -> None:
        for_each(self._members, _adjust)

    def _send_settings(self) -> None:
        again = True
        while again:
            again = any([chip.compose() for chip in self._chips])
            again = self._flush() and again

    def _flush(self) -> bool:
        """Send what changed, and return whether one transaction did it."""
        if self._broadcast():
            return True
        for_each(self._members, _adjust)
        return False

    def _agree(self, register: int) -> bool:
        value = self._chips[0].wanted[register]
        for chip in self._chips:  # noqa: SIM110, as all() would allocate
            if chip.wanted[register] != value:
                return False
        return True

    def _changed(self, register: int) -> bool:
        for chip in self._chips:  # noqa: SIM110, as any() would allocate
            if chip.wanted[register] != chip.sent[register]:
                return True
        return False

    def _broadcast(self) -> bool:
        for chip in self._chips:
            # A member may be stale or asleep, or have had its call switched off or moved since.
            if (
                chip.stale
                or chip.wanted[MODE1] != chip.sent[MODE1]
                or chip.sent[MODE1] & (OSC | self._call_bit) != self._call_bit
                or chip.sent[self._register] >> 1 != self._address
            ):
                return False
        # Auto-increment runs in a ring. Cut it at a register on which the members differ: the
        # changes must lie between that one and the next such.
        lead = self._chips[0]
        size = lead.iref
        cut = first = end = 0
        while cut < size and self._agree(cut):
            cut += 1
        for step in range(cut, cut + size):
            if self._changed(step % size):
                first = first if end else step
                end = step + 1
        for step in range(first, end):
            if not self._agree(step % size):
                return False
        if end:
            self._write(lead.packets[end - first], first, end)
        return True

    def _write(self, packet: memoryview, first: int, end: int) -> None:
        lead = self._chips[0]
        packet[0] = AI2 | first % lead.iref
        for step in range(first, end):
            value = packet[1 + step - first] = lead.wanted[step % lead.iref]
            for chip in self._chips:
                chip.stale = True
                chip.sent[step % lead.iref] = value
        try:
            self._device.write(packet)
        except OSError as cause:
            raise no_answer(self, self._address, cause) from None
        for chip in self._chips:
            chip.stale = False

    def _go_dark(self) -> None:
        for_each(self._members, self._dismiss)

    def _dismiss(self, leds: I2CDriver) -> None:
        if not leds._closed:
            chip = registers_of(leds)
            leds._fill(0)
            chip.show()
            chip.forced = bytearray([FREE] * self._count)
            chip.stop_blink()
            chip.wanted[MODE1] &= ~self._call_bit
            chip.restore()

    def _release(self) -> None:
        pass


def _check_address(chip: Registers, address: object) -> int:
    number = integer(address)
    if number is None:
        raise TypeError(f"address must be an integer, not {address!r}")
    # The top three bits of the TLC59108's call addresses are read-only.
    low, high = (0x40, 0x4F) if chip.address >> 4 == 4 else (0x08, 0x77)
    if low <= number <= high and number not in (chip.base + 0xB, chip.address):
        return number
    hint = "pass another address="
    if number > 0x7F and low <= number >> 1 <= high:
        hint = "that is the datasheet's 8-bit form of " + hex(number >> 1)
    raise ValueError(
        "address must be from 0x%x to 0x%x, and neither a member's own nor the software "
        "reset's 0x%x, not 0x%x: %s" % (low, high, chip.base + 0xB, number, hint)
    )
