"""Taking a `PIOLink`'s pins over, for a matrix's own state machines."""

from ..links import Wires

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable

    from ..ports.contract import Pin


class ScanPins(Wires):
    """A matrix's hold on LAT, SCLK, SIN and its own pins. It sends nothing.

    Args:
        link_wires: The link's, whose state machine is stopped for as long as the matrix runs.
        driver_pins: BLANK and the rows' pins.
        evict: Called if another link wants one of the pins. It must end the matrix, which cannot
            take turns at them.
    """

    def __init__(
        self, link_wires: Wires, driver_pins: "list[Pin]", evict: "Callable[[], None]"
    ) -> None:
        super().__init__(link_wires.baudrate, link_wires.outputs + driver_pins, None)
        self._link_wires = link_wires
        self._evict = evict

    def take_pins(self) -> None:
        """Take the pins, with the link's three as low GPIOs."""
        self._link_wires.take_pins()
        self._link_wires.switch_to_gpio()
        self._link_wires.no_gpio = "a matrix is using this link: deinit() it first"
        self.clear_the_way()
        self._link_wires.close()
        self.held = True

    def switch_to_gpio(self) -> None:
        """End the matrix, as another link wants a pin."""
        self._evict()

    def close(self) -> None:
        """Give the pins back, once the scan has stopped."""
        self._link_wires.no_gpio = ""
        try:
            if self.held:
                self._link_wires.switch_to_gpio()
        finally:
            self.release_pins()
