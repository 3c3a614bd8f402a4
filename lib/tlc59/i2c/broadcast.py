"""Several I2C chips changed by one transaction, through their all-call or a sub-call address."""

from micropython import const

from ..checks import check, integer
from ..each import for_each
from ..group import Group, check_members
from ..repl import lists_inherited_members
from ..setitem import ThroughSetitem
from .chip import Chip
from .compose import mode1_of
from .driver import I2CDriver, chip_of
from .registers import AI2, CALL_BITS, MODE1, has_narrow_calls
from .sender import ExplainsSilence, device, packets_in
from .settings import NOT_FORCED

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any, SupportsIndex

    from ..checks import Levels

_ALL_CALL_SLOT = const(3)  # ALLCALLADR comes after SUBADR1 to SUBADR3.

# These are the steps that `Chip.send_levels` and `Chip.send_settings` take for one chip.
_LEVEL_STEPS = (Chip.plan_levels,)
_SETTINGS_STEPS = (Chip.plan_before_settings, Chip.plan_settings, Chip.plan_after_settings)


@lists_inherited_members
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
        OSError: A member did not answer.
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
        self._chips = [chip_of(leds) for leds in chips]
        _check_alike(self._chips)
        first = self._chips[0]
        super().__init__(chips, first.registers.channels, auto_write, brightness)
        call = check("call", call, 0, 3)
        slot = call - 1 if call else _ALL_CALL_SLOT
        self._call_bit = CALL_BITS[slot]
        self._address_register = first.registers.call_addresses[slot]
        if address is None:
            address = first.settings.call_addresses[slot] >> 1
        for chip in self._chips:
            self._address = _check_address(chip, address)

        self._detours = []
        if any(canvas.through_setitem for canvas in self._canvases):
            self._detours = [ThroughSetitem(leds) for leds in chips]
        self._device = device(first.sender.bus, self._address)
        self._explains_silence = ExplainsSilence(self, self._address)
        self._ring_size = len(first.registers.ring)
        self._packets = packets_in(bytearray(1 + self._ring_size), 0, self._ring_size)
        # These are made once, since a lambda takes heap.
        self._broadcast_levels = lambda: self._broadcast_steps(_LEVEL_STEPS)
        self._broadcast_settings = lambda: self._broadcast_steps(_SETTINGS_STEPS)
        self._connect(id(first.sender.bus), ("call", self._address), self._send_levels)

        for leds, chip in zip(chips, self._chips):
            leds.write_register(self._address_register, self._address << 1)
            leds.write_register(MODE1, mode1_of(chip.settings) | self._call_bit)
        if brightness is not None:
            self.brightness = brightness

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
        self._check_open()
        chosen = None if channels is None else list(channels)
        for chip in self._chips:
            chip.settings.blink(period, duty, chosen)
        self._request_settings()

    def stop_blink(self) -> None:
        """Go back to steady light.

        Raises:
            OSError: No member answered, or one that needed a transaction of its own did not.
            ValueError: `deinit()` has been called.
        """
        self._check_open()
        for chip in self._chips:
            chip.settings.stop_blink()
        self._request_settings()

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

    def _dim_members(self, brightness: float) -> None:
        for member in self._members:
            member._set_brightness(brightness)
        self._request_settings()

    # What to send

    def _send_levels(self) -> None:
        self._check_open()
        self._commit_levels()
        self._send_together(self._broadcast_levels)

    def _commit_levels(self) -> None:
        for chip in self._chips:
            chip.commit_levels()

    def _send_settings(self) -> None:
        self._send_together(self._broadcast_settings)

    def _send_everything(self) -> None:
        """The settings cover the levels too, and a member that needs more sends it for itself."""
        if not self._closed:
            self._send_settings()

    def _broadcast_steps(self, steps: "Sequence[Callable[[Chip], None]]") -> bool:
        """Have every chip plan each step, and broadcast it. Return False at one that cannot be."""
        for chip in self._chips:
            if not self._is_listening(chip):
                return False
        for plan_step in steps:
            for chip in self._chips:
                plan_step(chip)
            if not self._broadcast_plans():
                return False
        return True

    def _is_listening(self, chip: Chip) -> bool:
        """A member may be asleep, or have had its call address switched off or moved since."""
        held = chip.sender.held
        if not chip.is_awake() or not held[MODE1] & self._call_bit:
            return False
        return held[self._address_register] >> 1 == self._address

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
            if chip.plan[register] != chip.sender.held[register]:
                return True
        return False

    def _send_positions(self, first: int, end: int) -> None:
        size, plan = self._ring_size, self._chips[0].plan
        packet = self._packets[end - first]
        packet[0] = AI2 | first % size
        for position in range(first, end):
            packet[1 + position - first] = plan[position % size]
        for chip in self._chips:
            chip.sender.assume(chip.plan)
        with self._explains_silence:
            self._device.write(packet)

    # Ending

    def _darken(self) -> None:
        for_each(self._members, self._dismiss)

    def _dismiss(self, leds: I2CDriver) -> None:
        """Leave a member dark, steady, deaf to our call address, and usable."""
        if not leds._closed:
            chip = chip_of(leds)
            leds._fill(0)
            chip.commit_levels()
            chip.settings.force_all(NOT_FORCED)
            chip.settings.stop_blink()
            chip.settings.switch_calls_off(self._call_bit)
            leds._run_now(chip.send_everything)

    def _release(self) -> None:
        """A broadcast has no pins of its own."""


def _check_alike(chips: "list[Chip]") -> None:
    first = chips[0]
    for chip in chips:
        same_size = chip.registers.channels == first.registers.channels
        if not same_size or chip.sender.bus is not first.sender.bus:
            names = chip.sender.name, first.sender.name
            raise ValueError("%s must have the same bus and size as %s" % names)


def _check_address(chip: Chip, address: object) -> int:
    """Return `address` as an int, if it can be a call address of `chip`."""
    number = integer(address)
    if number is None:
        raise TypeError(f"address must be an integer, not {address!r}")
    own, software_reset = chip.sender.address, chip.registers.software_reset
    low, high = (0x40, 0x4F) if has_narrow_calls(own) else (0x08, 0x77)
    if low <= number <= high and number not in (own, software_reset):
        return number
    hint = "pass another address="
    if number > 0x7F and low <= number >> 1 <= high:
        hint = "that is the datasheet's 8-bit form of " + hex(number >> 1)
    raise ValueError(
        "address must be from 0x%x to 0x%x, and neither a member's own nor the software "
        "reset's 0x%x, not 0x%x: %s" % (low, high, software_reset, number, hint)
    )
