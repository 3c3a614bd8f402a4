"""The runtimes' dealings with the chip as a whole: sleep, resets, identity and memory."""

import sys
import traceback
from typing import Any

from ..circuit import SECOND
from . import clock
from .arguments import BuiltIn, checked
from .board import USB_CLOCK, Board, board

RP2_CLOCK = 125_000_000
RP2_LONGEST_TIMEOUT = 8388  # milliseconds
RP2_LONGEST_SLEEP = 2**32 // 1000 - 1  # milliseconds
WAKING = 1000  # nanoseconds, so that a sleep is never shorter than was asked, however it is rounded
PWRON_RESET = 1
RP2_CAUSES = dict(PWRON_RESET=PWRON_RESET, WDT_RESET=3)
ESP32_CAUSES = RP2_CAUSES | dict(HARD_RESET=2, DEEPSLEEP_RESET=4, SOFT_RESET=5)
UNIQUE_ID = b"tlc59sim"
NVM_SIZE = 4096

# CPython's heap says nothing of a board's, so these never change.
GC: dict[str, Any] = {"mem_free": lambda: 200_000, "mem_alloc": lambda: 20_000}


def names_in_machine(target: Board) -> dict[str, Any]:
    return {
        "freq": freq,
        "lightsleep": lightsleep,
        "reset_cause": reset_cause,
        "unique_id": lambda: UNIQUE_ID[: 8 if target.rp2 else 6],
        "WDT": WDT,
        **(RP2_CAUSES if target.rp2 else ESP32_CAUSES),
    }


def names_in_microcontroller(target: Board) -> dict[str, Any]:
    nvm = target.statics.setdefault(NVM, NVM(b"\xff" * NVM_SIZE))
    return {"cpu": Processor(), "nvm": nvm, "delay_us": clock.sleep_us}


@checked
def freq(hertz: int | None = None, peripheral: int = USB_CLOCK, /) -> int | None:
    if hertz is None:
        return board().frequency
    board().set_frequency(hertz, peripheral)
    return None


@checked
def lightsleep(milliseconds: int | None = None, /) -> None:
    """It is a plain sleep: nothing ends it early, and timers, handlers, PWM and PIO run on."""
    if milliseconds is None:
        raise NotImplementedError("the simulator lacks waking on a pin: give lightsleep a time")
    if board().rp2 and milliseconds > RP2_LONGEST_SLEEP:
        raise ValueError("sleep too long")
    board().circuit.spend(max(milliseconds, 0) * SECOND / 1000 + WAKING)
    # An RP2040 only waits out one millisecond. From more, it wakes with its SPI on the system's
    # clock, and that at its default.
    if board().rp2 and milliseconds > 1:
        board().set_frequency(RP2_CLOCK, RP2_CLOCK)


def reset_cause() -> int:
    """Always power-on, as nothing here resets the board, and `reboot()` is not counted."""
    return PWRON_RESET


class WDT(BuiltIn):
    """Left unfed, it is reported as a violation. It does not reset the board."""

    @checked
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


@checked
def threshold(amount: int | None = None, /) -> int | None:
    """`gc.threshold`, which is remembered and has no effect."""
    if amount is None:
        return board().objects.get(threshold, -1)
    board().objects[threshold] = max(amount, -1)
    return None


def mem_info(verbose: object = None, /) -> None:
    used, free = GC["mem_alloc"](), GC["mem_free"]()
    print(f"GC: total: {used + free}, used: {used}, free: {free}")


def print_exception(error: BaseException, file: Any = None, /) -> None:
    traceback.print_exception(error, file=sys.stdout if file is None else file)


class Processor(BuiltIn):
    """CircuitPython's `microcontroller.cpu`."""

    temperature = 27.0

    @property
    def uid(self) -> bytearray:
        return bytearray(UNIQUE_ID)

    @property
    def frequency(self) -> int:
        return board().frequency

    @frequency.setter
    def frequency(self, hertz: int) -> None:
        freq(hertz)


class NVM(bytearray):
    """`microcontroller.nvm`. It is erased on a new bench, and kept through `reboot()`."""

    def __setitem__(self, index: Any, value: Any) -> None:
        if isinstance(index, slice) and len(memoryview(value)) != len(self[index]):
            raise ValueError("Slice and value different lengths.")
        super().__setitem__(index, value)
