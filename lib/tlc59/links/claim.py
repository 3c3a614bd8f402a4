"""Sharing pins. Chains with a LAT each may be on one SIN and SCLK, by links of any kind."""

from ..ports import gpio

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable, Sequence

    from ..ports.contract import Pin


class Claim:
    """One user's hold on some pins. Taking it makes whoever holds any of them let go of all theirs.

    Args:
        pins: The pins that are wanted.
        set_up: Called when the pins have been taken.
        let_go: Called when another claim wants one of them. It must stop using them all.

    Attributes:
        held: Whether the pins are this user's to drive.
    """

    def __init__(
        self, pins: "Sequence[Pin]", set_up: "Callable[[], None]", let_go: "Callable[[], None]"
    ) -> None:
        self.held = False
        self._pins = pins
        self._set_up = set_up
        self._let_go = let_go
        self._latest_claims = gpio().latest_claims

    def clear_the_way(self) -> None:
        """Make other users let go of the pins, and do no more."""
        for pin in self._pins:
            other = self._latest_claims.get(pin.key)
            if other and other.held:
                other._let_go()
                other.held = False
            self._latest_claims[pin.key] = self

    def take(self) -> None:
        """Take the pins and set them up, unless they are held already. This takes no heap."""
        if not self.held:
            self.clear_the_way()
            self._set_up()
            self.held = True

    def release(self) -> None:
        """Give the pins back to the program."""
        self.held = False
        for pin in self._pins:
            if self._latest_claims.get(pin.key) is self:
                self._latest_claims[pin.key] = None
            pin.release()
