"""A TLC59482 whose GSCLK is the user's, and so cannot be paused."""

from micropython import const

from ..ports.pause import sleep_us

if False:  # for type checkers: a board has no typing module
    from ..links import Wires

_PERIOD = const(65536)  # of the outputs' PWM, in GSCLKs
_SLOWEST_ASSUMED = const(1_000_000)  # Hz. The user need not tell us the clock's rate.
_LONGEST_WAIT_MS = const(1000)


class UsersGSCLK:
    """To reset the GS counter would break tH3, so this waits for it to run to its end."""

    def __init__(self, frequency: int) -> None:
        period_ms = 1000 * _PERIOD // min(frequency, _SLOWEST_ASSUMED)
        self._wait_ms = min(period_ms + period_ms // 12, _LONGEST_WAIT_MS)

    def replace_frame(self, wires: "Wires", wait: bool) -> None:
        """Give the frame to chips in any state. With `wait`, return once it is on their outputs."""
        wires.send_frame()  # It may land on the wrong outputs, but it rewinds the row counter.
        wires.send_frame()
        wires.wait_until_sent()
        for _ in range(self._wait_ms if wait else 0):
            sleep_us(1000)  # A longer sleep would need interrupts.
