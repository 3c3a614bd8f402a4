"""What every link shares: its pins, the driver that it serves, and its life from open to closed."""

from ..checks import check
from ..ports import check_distinct
from .claim import Claim

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Hashable
    from typing import Any, Protocol

    from ..ports.contract import Pin

    Layout = tuple[bytearray, int, int]  # a frame; where its first row starts; and the rows' stride

    class Owner(Protocol):
        """What a link needs of its driver."""

        def deinit(self) -> None:
            """Go dark, and call the link's `deinit()`."""


class Link:
    """Shifts bytes into a chain, with LAT pulsed after them or high over their last clocks.

    A frame is one or more rows, and each row is latched. Some chips also take commands: a command
    is a number of SCLK edges while LAT is high, and their frames end with one.

    Only the constructor and `deinit()` are for users. The other members serve the drivers.

    Args:
        baudrate: The rate of SCLK, in Hz.
        outputs: LAT, and then SCLK and SIN if they are the link's own.
        extra_pin: A pin that the link needs only now and then, or None.

    Attributes:
        bus_key: Equal for all the links that share an SCLK.
        chain_key: Tells this link's chain from the others on that SCLK.
    """

    _bus: "Any"  # the port's object that clocks the pins, which a subclass's constructor makes

    def __init__(self, baudrate: int, outputs: "list[Pin]", extra_pin: "Pin | None") -> None:
        self._baudrate: int = check("baudrate", baudrate, 10_000, 35_000_000)
        self._outputs = outputs
        self._extra_pin = extra_pin
        self._check_differ_from_ours([])
        self._lat = outputs[0]
        self._claim = Claim(outputs, self._set_pins_up, self._let_pins_go)
        self._owner: Owner | None = None
        self._has_hardware = False
        self.chain_key: Hashable = self._lat.key
        self.bus_key: Hashable

    def deinit(self) -> None:
        """Release the pins. A driver that is using the link is deinitialised first, and goes dark.

        A new driver can still be made on the link, which then takes the pins again.
        """
        owner, self._owner = self._owner, None
        try:
            if owner is not None and not owner._is_dark:  # type: ignore[attr-defined]
                owner.deinit()
            if self._has_hardware and self._claim.held:
                self._let_pins_go()
        finally:
            self._has_hardware = False
            self._bus.deinit()
            self._claim.release()
            if self._extra_pin:
                self._extra_pin.release()

    # Starting

    def take_hardware(self) -> None:
        """Take the pins and the peripheral, unless the link has them."""
        if not self._has_hardware:
            try:
                # The bus may yet refuse its pins, so LAT is not driven until it has opened.
                self._claim.clear_the_way()
                self._bus.open()
                self._claim.take()
                self._has_hardware = True
            except BaseException:
                self.deinit()
                raise

    def attach(
        self,
        owner: "Owner",
        rows: int,
        size: int,
        final_command: int,
        max_baudrate: int,
        driver_pin: "Pin | None",
    ) -> "Layout":
        """Serve a driver from now on, in place of any other.

        Args:
            owner: The driver.
            rows: The number of rows in its frame.
            size: The number of bytes in a row.
            final_command: The command that ends a frame, or 0 if the chips take no commands.
            max_baudrate: The chips' limit for SCLK, in Hz.
            driver_pin: The driver's own pin, such as BLANK, which must be none of the link's.

        Returns:
            The frame that the driver is to store its levels in, the place in it of the first row,
            and the distance from each row to the next. Both are in bytes.
        """
        check("baudrate", self._baudrate, 10_000, max_baudrate)
        self._check_differ_from_ours([driver_pin])
        if self._owner is not None:
            self.deinit()
        self.take_hardware()
        self._owner = owner
        self._final_command = final_command
        return self._lay_out(rows, size)

    def serves_other_than(self, driver: object) -> bool:
        """Whether some other driver is using the link."""
        return self._owner is not None and self._owner is not driver

    def start_afresh(self) -> None:
        """Have the next transfer assume nothing.

        An exception may have left LAT high, and the system clock may have changed.
        """
        self._bus.start_afresh()

    # Sending. A driver calls these while it has the bus's turn.

    def frame_sender(self) -> "Callable[[], None]":
        """Return the quickest function that does what `send_frame()` does."""
        return self.send_frame

    def send_frame(self) -> None:
        """Send the rows, and then the final command if there is one."""
        self.send_rows()
        if self._final_command:
            self.send_command(self._final_command)

    def send_rows(self) -> None:
        """Shift and latch each row."""
        raise NotImplementedError

    def send_command(self, edges: int) -> None:
        """Send a command that has no data."""
        raise NotImplementedError

    def send_data_command(self, edges: int, data: bytearray) -> None:
        """Shift a row's worth of `data`, with LAT high for its last 9 to 15 `edges`."""
        raise NotImplementedError

    def wait_until_sent(self) -> None:
        """Return once all that was sent has reached the chips."""

    def check_readable(self) -> None:
        """Raise ValueError if `exchange()` cannot work."""

    def exchange(self, edges: int, data: bytearray) -> None:
        """Send the command `edges` unless it is 0. Then swap `data` for what SOUT gives."""
        raise NotImplementedError

    def _lay_out(self, rows: int, size: int) -> "Layout":
        """Make the frame and the link's other buffers, and return what `attach` does."""
        frame = bytearray(rows * size)
        self._rows = [memoryview(frame)[at : at + size] for at in range(0, len(frame), size)]
        return frame, 0, size

    def _check_differ_from_ours(self, pins: "list[Any]") -> None:
        check_distinct(self._outputs + [self._extra_pin] + pins)

    def _set_pins_up(self) -> None:
        """Get ready to send, now that the link's `Claim` has taken the pins."""
        self._lat.drive(0)

    def _let_pins_go(self) -> None:
        """Take the peripheral off the pins, for another link or for the program."""
        self._bus.switch_to_gpio()

    def _pulse_with_lat_high(self, clock: "Pin", edges: int) -> None:
        """Send a command by writing to GPIOs, whatever is on SIN."""
        write = clock.write
        self._lat.write(1)
        for _ in range(edges):
            write(1)
            write(0)
        self._lat.write(0)


def check_link(link: object) -> None:
    """Raise TypeError unless `link` is one."""
    if not isinstance(link, Link):
        raise TypeError(
            "link must be a BitBangLink, SPILink, SharedSPILink or PIOLink, not %r" % (link,)
        )
