"""MicroPython's light sleep, reset cause and watchdog, and both runtimes' count of the heap."""

from typing import Any

from ..circuit import SECOND
from .board import Board, board

RP2_CLOCK = 125_000_000
RP2_LONGEST_TIMEOUT = 8388  # milliseconds
WAKING = 1000  # nanoseconds, so that a sleep is never shorter than was asked, however it is rounded
PWRON_RESET = 1
RP2_CAUSES = dict(PWRON_RESET=PWRON_RESET, WDT_RESET=3)
ESP32_CAUSES = RP2_CAUSES | dict(HARD_RESET=2, DEEPSLEEP_RESET=4, SOFT_RESET=5)

# CPython's heap says nothing of a board's, so these never change.
GC: dict[str, Any] = {"mem_free": lambda: 200_000, "mem_alloc": lambda: 20_000}


def names_in_machine(target: Board) -> dict[str, Any]:
    causes = RP2_CAUSES if target.rp2 else ESP32_CAUSES
    return {"lightsleep": lightsleep, "reset_cause": reset_cause, "WDT": WDT, **causes}


def lightsleep(milliseconds: int | None = None, /) -> None:
    """It is a plain sleep: nothing ends it early, and timers, handlers, PWM and PIO run on."""
    if milliseconds is None:
        raise NotImplementedError("the simulator lacks waking on a pin: give lightsleep a time")
    board().circuit.spend(max(milliseconds, 0) * SECOND / 1000 + WAKING)
    if board().rp2 and board().frequency != RP2_CLOCK:  # It wakes with its default clocks.
        board().set_frequency(RP2_CLOCK, RP2_CLOCK)


def reset_cause() -> int:
    """Always power-on, as nothing here resets the board, and `reboot()` is not counted."""
    return PWRON_RESET


class WDT:
    """Left unfed, it is reported as a violation. It does not reset the board."""

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        if id != 0:
            raise ValueError(f"WDT({id}) doesn't exist")
        if board().rp2 and timeout > RP2_LONGEST_TIMEOUT:
            raise ValueError(f"timeout exceeds {RP2_LONGEST_TIMEOUT}")
        self._board = board()
        self._board.statics["watchdog timeout"] = timeout  # A board has only one watchdog.
        self.feed()

    def feed(self) -> None:
        circuit, statics = self._board.circuit, self._board.statics
        circuit.spend(1000)
        timeout = statics["watchdog timeout"]
        due = statics["watchdog due"] = circuit.now + timeout * SECOND / 1000

        def check() -> None:
            if statics["watchdog due"] == due:
                circuit.violate("WDT", f"not fed for {timeout} ms, so a board would reset")

        circuit.at(due, check)
