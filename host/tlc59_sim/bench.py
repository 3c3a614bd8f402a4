"""Simulated chips, wired to a simulated board."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from . import errors
from .buses import I2CBus
from .circuit import SECOND, Circuit, Failure
from .models import PARTS, I2CPart, Model, TLC59281Matrix
from .models.tlc59482 import PERIOD, TLC59482
from .shims import BOARDS, Board, adc, forget_ports, running_on


class Violation(AssertionError):
    """The program did something that a datasheet forbids."""


class Bench:
    """Inside `with`, this process is the board: its modules import, and its time is simulated.

    `board` is "rp2040", "esp32", "esp32s3" or "esp32c3" for MicroPython, or "circuitpython" for an
    RP2040 under Blinka.
    Leaving the `with` raises `Violation` if `violations` is not empty. It also ends the board's
    pins and buses, and forgets the user's own modules that were imported inside it.
    """

    def __init__(self, board: str = "rp2040") -> None:
        if board not in BOARDS:
            raise ValueError(f"board must be one of {', '.join(BOARDS)}, not {board!r}")
        self.board = board
        self.chips: list[Model] = []
        self._circuit = Circuit()
        self._board = Board(self._circuit, board)
        self._stack = ExitStack()

    def __enter__(self) -> "Bench":
        self._stack.enter_context(running_on(self._board))
        return self

    def __exit__(self, kind: object, error: BaseException | None = None, *_: object) -> None:
        errors.explain(error)
        self._finish_transfers()
        self._stack.close()
        if self.violations and not kind:
            raise Violation("\n".join(self.violations))

    @property
    def violations(self) -> list[str]:
        """What the chips have objected to so far. Clear it to forgive them."""
        return self._circuit.violations

    @property
    def seconds(self) -> float:
        """The simulated time."""
        return self._circuit.now / SECOND

    def add(self, part: str, **wiring: Any) -> Any:
        """Wire up an I2C chip, a whole chain or "Registers", by GPIO numbers. Return its model."""
        if part not in PARTS:
            raise ValueError(f"part must be one of {', '.join(PARTS)}, not {part!r}")
        make: Any = PARTS[part]
        chip = make(self._circuit, **wiring)
        if isinstance(chip, I2CPart):
            self._bus(wiring["scl"], wiring["sda"]).devices.append(chip)
        self.chips.append(chip)
        return chip

    def analog(self, gpio: int, signal: float | Callable[[float], float]) -> None:
        """Give an ADC pin a level from 0 to 1 of its full scale, or a function of the seconds."""
        if gpio not in adc.gpios(self.board):
            raise ValueError(f"the ADC is on GPIOs {list(adc.gpios(self.board))}, not {gpio!r}")
        if not (callable(signal) or 0 <= signal <= 1):
            raise ValueError(f"an ADC's level must be from 0 to 1, not {signal!r}")
        self._circuit.analog[gpio] = signal if callable(signal) else lambda _: signal

    def drive(self, gpio: int, level: int | None) -> None:
        """Hold a wire at 0 or 1 from outside, as a button does, or with None let go of it.

        An edge runs the pin's handler. Nothing bounces, and the hold wins over the board's own
        output. While SCL or SDA is held low, nothing on that bus answers.
        """
        self._circuit.check_not_ended()
        if gpio not in self._board.pads:
            raise ValueError(f"the {self.board} board has no GPIO {gpio!r}")
        if level not in (0, 1, None):
            raise ValueError(f"level must be 0, 1 or None, not {level!r}")
        self._board.pads[gpio].wire.hold(None if level is None else int(level))
        self._circuit.interrupt()

    def settle(self) -> None:
        """Wait until all that was sent is showing: for DMA, a TLC59482's refresh and a scan."""
        self._finish_transfers()
        matrices = [chip for chip in self.chips if isinstance(chip, TLC59281Matrix)]
        self._circuit.advance(max((chip.persistence for chip in matrices), default=0))
        rates = [chip.gsclk_frequency for chip in self.chips if isinstance(chip, TLC59482)]
        self._circuit.advance(max((PERIOD * SECOND / rate for rate in rates if rate), default=0))

    def reboot(self) -> None:
        """Soft-reset the board. The chips keep their power, and so their state."""
        self._board.reboot()
        forget_ports()

    def fail(self, kind: str, error: BaseException | None, after: int = 0, done: float = 0) -> None:
        """Let `after` operations of a kind pass, "pin", "spi" or "i2c", and fail the next.

        It raises `error`, or for I2C with None is not acknowledged. A transfer first sends the
        share `done` of its bytes.
        """
        if kind not in ("pin", "spi", "i2c") or not (error or kind == "i2c"):
            raise ValueError('kind must be "pin", "spi" or "i2c", and only "i2c" needs no error')
        self._circuit.failure = Failure(
            kind, self._circuit.operations[kind] + after + 1, error, done
        )

    def _bus(self, scl: int, sda: int) -> I2CBus:
        return self._board.i2c(scl, sda)

    def _finish_transfers(self) -> None:
        for watcher in self._circuit.watchers:
            watcher()
        while self._circuit.transfers:
            self._circuit.advance(10_000)
