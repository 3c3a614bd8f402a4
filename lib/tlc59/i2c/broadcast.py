"""Several I2C chips changed by one transaction, through their all-call or a sub-call address."""

from struct import pack_into

from micropython import const

from ..adapters.group import Failures, Group, check_members
from ..checks import check
from ..convert import integer
from ..driver import Driver
from .blink import blink, make_steady, stop_blink
from .chip import AI2, MODE1, OSC, Chip, open_device
from .parts import I2CPart

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable
    from typing import Any, SupportsIndex

    from ..checks import Levels

_ALL_CALL_SLOT = const(3)  # ALLCALLADR comes after SUBADR1 to SUBADR3.
_SUB1 = const(0x08)  # In MODE1. The bits of the other three follow it downwards.


class Broadcast(Group):
    """I2C chips that all show the same levels, and change at the same instant.

    One transaction reaches them all. If they need different bytes, because they were also changed
    one by one, each gets a transaction of its own. Reading a level gives the first member's.
    `deinit()` darkens the members and switches the call address off. They remain usable.

    Args:
        *chips: I2C drivers, all on one bus and with one number of outputs.
        call: 0 for the chips' all-call address, or 1 to 3 for a sub-call address.
        address: A 7-bit address for that call, in place of the one that it has. It can be from
            0x08 to 0x77, or for a TLC59108 or TLC59108F from 0x40 to 0x4F. Whatever else answers
            there hears everything too, so each group needs an address of its own.
        auto_write: Whether each store is shown at once. The members' own `auto_write` applies only
            when you store through them.
        brightness: From 0 to 1, for every member. With None, each keeps its own.

    Raises:
        TypeError: A member is not an I2C driver, or an argument is of the wrong type.
        ValueError: There is no member, one is given twice or has been deinitialised, or they differ
            in bus or size. Or an argument is out of range, or `address` is a member's own or the
            software reset's.
        OSError: A member did not answer. The call address has been switched off again.
    """

    def __init__(
        self,
        *chips: I2CPart,
        call: int = 0,
        address: "SupportsIndex | None" = None,
        auto_write: bool = True,
        brightness: "float | None" = None,
    ) -> None:
        check_members(chips, I2CPart, "an I2C driver")
        self._chips = [leds._chip for leds in chips]
        _check_alike(self._chips)
        first = self._chips[0]
        super().__init__(chips, first.count, auto_write, brightness)
        call = check("call", call, 0, 3)
        slot = call - 1 if call else _ALL_CALL_SLOT
        self._call_bit = _SUB1 >> slot
        self._address_register = first.subadr1 + slot
        if address is None:
            address = first.wanted[self._address_register] >> 1
        for leds in chips:
            self._address = _check_address(leds, address)

        self._detours = []
        if any(canvas.through_setitem for canvas in self._canvases):
            from ..adapters.other_drivers import ThroughSetitem

            self._detours = [ThroughSetitem(leds) for leds in chips]
        self._device = open_device(first.device.bus, self._address, Group.__repr__(self))
        self._ring_size = first.iref
        self._connect(id(first.device.bus), ("call", self._address), self, self._send_levels)

        try:
            for leds in chips:
                self._enrol(leds)
            if brightness is not None:
                self.brightness = brightness
        except BaseException:
            self._disband()  # Or a later group at this address would light these chips too.
            raise

    def blink(
        self, period: float, duty: float = 0.5, channels: "Iterable[SupportsIndex] | None" = None
    ) -> None:
        """Have every member blink by itself. They are in step only if they were reset together.

        Args:
            period: From 0.041 to 10.73 seconds. It is rounded to a step of 1/24 second.
            duty: The share of each period that the LEDs are lit, from 0 to 1.
            channels: The channels that blink, or None for all. The others stay steady.

        Raises:
            TypeError: An argument is of the wrong type.
            IndexError: One of `channels` is not a channel.
            ValueError: `period` or `duty` is out of range, or `deinit()` has been called.
            OSError: No member answered, or one that needed a transaction of its own did not.
        """
        blink(self, self._chips, period, duty, channels)

    def stop_blink(self) -> None:
        """Go back to steady light.

        Raises:
            OSError: No member answered, or one that needed a transaction of its own did not.
            ValueError: `deinit()` has been called.
        """
        stop_blink(self, self._chips)

    # Where a level goes: to every member

    def __getitem__(self, index: "Any") -> "Any":
        self._check_open()
        return self._members[0][index]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if not self._detours or isinstance(index, slice):
            return self._set_item(index, level)
        # A member's class has its own __setitem__, which may take what our checks would refuse.
        self._check_open()
        for detour in self._detours:
            detour.store(index, level)
        if self.auto_write:
            self.show()

    _chip_setitem = __setitem__

    def _store(self, channel: int, level: int) -> None:
        for canvas in self._canvases:
            canvas.store(channel, level)

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        for canvas in self._canvases:
            canvas.put(start, levels, first, count)

    def _set_brightness(self, brightness: float) -> None:
        for member in self._members:
            member._set_brightness(brightness)

    def _begin_setting(self) -> None:
        super()._begin_setting()
        for member in self._members:
            member._begin_setting()

    # What to send

    def _send_levels(self) -> None:
        self._check_open()
        self._commit_levels()
        self._send_settings(False)

    def _commit_levels(self) -> None:
        for chip in self._chips:
            chip._commit_levels()

    def _send_settings(self, more_than_levels: bool = True) -> None:
        """Send the members' changes at once if that can be done. Or else each sends its own."""
        sent = True
        for member in self._members:
            sent = sent and self._can_speak_for(member)
            more_than_levels |= member._pending.settings
        if sent:
            for member in self._members:  # If anything interrupts this, they are left stale.
                member._pending.stale, member._pending.settings = True, False
            sent = self._broadcast(more_than_levels)
            for member in self._members:
                member._pending.settings |= not sent
                member._pending.stale = False
        if not sent:
            for member in self._members:  # This happens as soon as we give up the bus's turn.
                member._request_settings()

    def _send_everything(self) -> None:
        """The settings cover the levels too, and a member that needs more sends it for itself."""
        if not self._closed:
            self._send_settings()
            return
        failure = None  # A `Failures` would take heap.
        for member in self._members:
            if not member._closed:
                try:
                    member._chip._send_everything()
                    member._pending.stale = False
                except OSError as error:
                    failure = error
        if failure:
            raise failure

    def _can_speak_for(self, member: I2CPart) -> bool:
        """Whether a member would hear a broadcast, and needs nothing that one cannot carry."""
        chip = member._chip
        wanted, held = chip.wanted, chip.held
        return (
            not (member._pending.stale or chip.must_clear_errors)
            and held[MODE1] & (OSC | self._call_bit) == self._call_bit
            and held[self._address_register] >> 1 == self._address
            and held[MODE1] == wanted[MODE1]
            and held[chip.iref] == wanted[chip.iref]
        )

    def _broadcast(self, more_than_levels: bool) -> bool:
        """Have every chip plan each step, and broadcast it. Return False at one that cannot be."""
        done = False
        while not done:
            done = True
            for chip in self._chips:
                if more_than_levels:
                    done &= chip.plan_step()
                else:
                    chip.plan_levels()
            if not self._broadcast_plans():
                return False
        return True

    def _broadcast_plans(self) -> bool:
        """Carry out every chip's plan by one transaction, or return False if none could.

        That transaction must cover each register that any chip needs changed, and no register on
        which the plans differ. It may wrap round the ring to avoid one. So a "position" here is a
        register's number, or that plus the size of the ring.
        """
        size = self._ring_size
        # If the plans differ anywhere, the transaction has to fit between there and there again.
        origin = 0
        while origin < size and self._plans_agree(origin):
            origin += 1
        first, end = origin, origin + size
        while first < end and not self._any_plan_changes(first % size):
            first += 1
        while first < end and not self._any_plan_changes((end - 1) % size):
            end -= 1
        for position in range(first, end):
            if not self._plans_agree(position % size):
                return False
        if first < end:
            self._send_positions(first, end)
        return True

    def _plans_agree(self, register: int) -> bool:
        value = self._chips[0].plan[register]
        for chip in self._chips:  # noqa: SIM110, as all() would take heap
            if chip.plan[register] != value:
                return False
        return True

    def _any_plan_changes(self, register: int) -> bool:
        for chip in self._chips:  # noqa: SIM110, as any() would take heap
            if chip.plan[register] != chip.held[register]:
                return True
        return False

    def _send_positions(self, first: int, end: int) -> None:
        size, plan = self._ring_size, self._chips[0].plan
        packet = self._chips[0].packets[end - first]
        packet[0] = AI2 | first % size
        for position in range(first, end):
            packet[1 + position - first] = plan[position % size]
        self._device.write(packet)
        for chip in self._chips:
            pack_into(chip.image_format, chip.held, 0, chip.plan)

    # Starting and ending

    def _enrol(self, leds: I2CPart) -> None:
        """Give a member our address, and only then have it answer there."""
        leds._begin_setting()
        leds._chip.wanted[self._address_register] = self._address << 1
        leds._request_settings()
        leds._chip.wanted[MODE1] |= self._call_bit
        Driver.restore(leds)

    def _disband(self) -> None:
        """Switch the call address off. A member that does not answer is told at its next call."""
        for leds in self._members:
            leds._pending.settings = True
            leds._chip.wanted[MODE1] &= ~self._call_bit
        failures = Failures()  # The error to report is the one that brought us here.
        for leds in self._members:
            with failures:
                leds._request_settings()

    def _darken(self) -> None:
        """Have each member be dark, steady, deaf to our call address, and still usable."""
        for leds in self._members:
            if not leds._closed:
                chip = leds._chip
                leds._pending.stale = True
                leds._fill(0)
                chip._commit_levels()
                for channel in range(chip.count):
                    chip.forced[channel] = None
                make_steady(chip, chip.modes)
                chip.wanted[MODE1] &= ~self._call_bit

    def _release(self) -> None:
        """A broadcast has no pins of its own."""


def _check_alike(chips: "list[Chip]") -> None:
    first = chips[0]
    for chip in chips:
        if chip.count != first.count or chip.device.bus is not first.device.bus:
            names = chip.device.name, first.device.name
            raise ValueError("%s must have the same bus and size as %s" % names)


def _check_address(leds: I2CPart, address: object) -> int:
    """Return `address` as an int, if it can be a call address of `leds`."""
    number = integer(address)
    if number is None:
        raise TypeError(f"address must be an integer, not {address!r}")
    own, software_reset = leds._chip.device.address, leds._SOFTWARE_RESET
    # A TLC59108 or TLC59108F keeps its call addresses in its own range, and no other part is there.
    low, high = (0x40, 0x4F) if 0x40 <= own <= 0x4F else (0x08, 0x77)
    if low <= number <= high and number not in (own, software_reset):
        return number
    hint = "pass another address="
    if number > 0x7F and low <= number >> 1 <= high:
        hint = "that is the datasheet's 8-bit form of " + hex(number >> 1)
    raise ValueError(
        "address must be from 0x%x to 0x%x, and neither a member's own nor the software "
        "reset's 0x%x, not 0x%x: %s" % (low, high, software_reset, number, hint)
    )
