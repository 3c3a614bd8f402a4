"""How bits reach a shift chain. A link knows SIN, SCLK and LAT, and no chip.

The `Link` that a user names is the same on every runtime, and only opens and closes. What sends is
its `Wires`, of which ports/ has one class for each link and runtime.
"""

from ..checks import check
from ..ports import check_distinct, port_module

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..ports.contract import Pin

    Layout = tuple[bytearray, int, int]  # a frame; where its first row starts; and the rows' stride


class Wires:
    """Shifts bytes into a chain, with LAT pulsed after them or high over their last clocks.

    A frame is one or more rows, and each row is latched. Some chips also take commands: a command
    is a number of SCLK edges while LAT is high, and their frames end with one.

    Chains with a LAT each may be on one SIN and SCLK, by links of any kind. Whichever is about to
    send takes the pins from the others.

    Args:
        baudrate: The highest rate for SCLK, in Hz.
        outputs: The pins of LAT, and then of SCLK and SIN if they are the link's own.
        extra_pin: A pin that the link needs only now and then, or None.

    Attributes:
        clock: What Python must clock by: the pin of SCLK or `aux_sclk`, slowed to `baudrate`.
        link: The `Link` that has these wires, if one has.
    """

    no_gpio = ""  # Why SCLK and SIN cannot be clocked as GPIOs, if they cannot.

    exchange: "Any" = None  # A shared bus has this method, to read by its MISO and not by GPIO.

    # A subclass supplies these methods. A driver sends while it has the bus's turn, with no heap.
    open: "Any"  # takes the peripheral, and refuses any pin before driving one
    close: "Any"  # frees it
    switch_to_gpio: "Any"  # makes SCLK and SIN low GPIOs; SCLK may float, so LAT must be low
    lay_out: "Any"  # makes a driver's frame, and `command_data`, and returns a `Layout`
    start_afresh: "Any"  # assumes nothing from then on: LAT may be high, or the clock changed
    wait_until_sent: "Any"  # returns once all that was sent has reached the chips
    send_frame: "Any"  # sends the rows, and then the final command
    send_rows: "Any"  # shifts and latches each row
    send_only_row: "Any"  # does that a little sooner, for a frame of one row
    send_command: "Any"  # given a number of edges
    command_data: bytearray
    link: "Link"
    send_data_command: "Any"  # shifts `command_data`, with LAT high for the last 9 to 15 edges

    def __init__(self, baudrate: int, outputs: "list[Any]", extra_pin: object) -> None:
        port = port_module("gpio")
        self.outputs: list[Pin] = [port.pin(name) for name in outputs]
        self.extra_pin: Pin | None = None if extra_pin is None else port.pin(extra_pin, False)
        self.baudrate = check("baudrate", baudrate, 10_000, 35_000_000)
        check_distinct(self.outputs + [self.extra_pin])
        self.lat = self.outputs[0]
        self.clock: Any = self.extra_pin
        if len(outputs) > 1:
            self.sclk, self.sin = self.outputs[1:3]
            self.clock = self.sclk
            self.bus_key: object = self.sclk.key  # It is equal for all the links on one SCLK.
        if self.baudrate < 1_000_000:  # Python cannot clock a pin any faster than this.
            from .slow import SlowPin

            self.clock = SlowPin(self.clock, self.baudrate)
        self.held = False  # Whether the outputs are this link's to drive.
        self._latest_users = port.latest_users

    def clear_the_way(self) -> None:
        """Make other links let go of all their pins, if they hold any of these."""
        for pin in self.outputs:
            other = self._latest_users.get(pin.key)
            if other and other.held:
                other.switch_to_gpio()
                other.held = False
            self._latest_users[pin.key] = self

    def take_pins(self) -> None:
        """Take the pins unless they are held already, and make LAT low."""
        if self.held:
            self.lat.write(0)
        else:
            self.clear_the_way()
            self.lat.drive(0)
            self.held = True

    def release_pins(self) -> None:
        """Give the pins back to the program."""
        self.held = False
        for pin in self.outputs:
            if self._latest_users.get(pin.key) is self:
                del self._latest_users[pin.key]
            pin.release()
        if self.extra_pin:
            self.extra_pin.release()


class Link:
    """What a user holds of a link. A driver borrows its `Wires`."""

    def __init__(self, wires: Wires) -> None:
        self._wires, wires.link = wires, self
        self._driver: Any = None
        self._is_open = False
        self._open()

    def deinit(self) -> None:
        """Release the pins. A driver that is using the link is deinitialised first, and goes dark.

        A new driver can still be made on the link, which then takes the pins again.
        """
        if self._driver is not None:
            self._driver.deinit()
            self._driver = None
        wires = self._wires
        try:
            if self._is_open and wires.held:
                wires.switch_to_gpio()
        finally:
            self._is_open = False
            wires.close()
            wires.release_pins()

    def _open(self) -> None:
        """Take the pins and the peripheral, unless the link has them."""
        if not self._is_open:
            try:
                # The peripheral may yet refuse its pins, so LAT is not driven until it has opened.
                self._wires.clear_the_way()
                self._wires.open()
                self._wires.take_pins()
                self._is_open = True
            except BaseException:
                self.deinit()
                raise

    def _serve(self, driver: object, pins: "list[Any]", max_baudrate: int, commands: bool) -> None:
        """Serve a driver from now on, in place of any other, or raise if the link cannot.

        Args:
            driver: The driver.
            pins: Its own pins, such as BLANK, which must be none of the link's.
            max_baudrate: Its chips' limit for SCLK, in Hz.
            commands: Whether its chips take commands.
        """
        wires = self._wires
        check("baudrate", wires.baudrate, 10_000, max_baudrate)
        check_distinct(wires.outputs + [wires.extra_pin] + pins)
        if self._driver is not None:
            self.deinit()
        self._open()
        self._driver = driver


def check_link(link: object) -> None:
    """Raise TypeError unless `link` is one."""
    if not isinstance(link, Link):
        raise TypeError(
            "link must be a BitBangLink, SPILink, SharedSPILink or PIOLink, not %r" % (link,)
        )
