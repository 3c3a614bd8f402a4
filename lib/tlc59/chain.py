"""What the shift-chain drivers share: a length, and a link that they own."""

from .checks import check
from .driver import Driver
from .links.base import Link, check_link


class Chain(Driver):
    """Chips of 16 channels in a row. Channel 0 is OUT0 of the one nearest the controller."""

    if False:

        def _start(self) -> None: ...
        def _milliamps(self, rext: float) -> float: ...

    def __init__(
        self, link: Link, chips: int, auto_write: bool, brightness: float, rext: "float | None"
    ) -> None:
        check_link(link)
        self._link = link
        try:
            self._chips: int = check("chips", chips, 1, 1024)
            super().__init__(16 * chips, auto_write, brightness, rext)
            self._start()
            self.restore()
        except BaseException:
            # Nobody can call deinit() on a driver that was never returned.
            if link.owner in (self, None):
                self._closed = True
                self._release()
            raise

    def __repr__(self) -> str:
        return "%s(chips=%d)" % (type(self).__name__, self._chips)

    @property
    def current_ma(self) -> float:
        """The current that a lit output sinks, by the datasheet's formula. It needs `rext`."""
        if not self._rext:
            from .errors import no_rext

            raise no_rext()
        return self._milliamps(self._rext)
