"""As much of MicroPython's `rp2` as tlc59 uses: programs of raw words, fed by DMA."""

import errno
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from .board import board
from .machine import pad_of
from .pio import Engine, Pins, Transfer, block

DMA_CHANNELS = 12
PAGE = 1 << 22
CTRL = {  # each field's lowest bit, its width and its default
    "enable": (0, 1, 1),
    "high_pri": (1, 1, 0),
    "size": (2, 2, 2),
    "inc_read": (4, 1, 1),
    "inc_write": (5, 1, 1),
    "ring_size": (6, 4, 0),
    "ring_sel": (10, 1, 0),
    "chain_to": (11, 4, 0),
    "treq_sel": (15, 6, 63),
    "bswap": (22, 1, 0),
}


class PIO:
    OUT_LOW, OUT_HIGH = 2, 3

    def __init__(self, number: int) -> None:
        self._block = block(number)
        self._programs = self._block.used

    def add_program(self, program: Any) -> None:
        if not self._block.load(program[0]):
            raise OSError(errno.ENOMEM, "ENOMEM")

    def remove_program(self, program: Any = None) -> None:
        if program is None:
            self._block.used.clear()
        else:
            self._block.unload(program[0])


def asm_pio(
    *,
    pull_thresh: int = 32,
    out_init: Any = (),
    set_init: Any = (),
    sideset_init: Any = (),
    **_: Any,
) -> Callable[[Any], Any]:
    def assemble(function: Any) -> Any:
        words: list[int] = []

        def word(instruction: int) -> Any:
            board().circuit.spend(1000)
            words.append(instruction)
            return SimpleNamespace(side=lambda _: None)

        # As on a board, the function's module has no other globals meanwhile, even for a handler.
        names = function.__globals__
        usual = names.copy()
        names.clear()
        try:
            names["word"] = word
            function()
        finally:
            names.clear()
            names.update(usual)
        return words, pull_thresh, out_init, set_init, sideset_init

    return assemble


def _pins(base: Any, modes: Any) -> Pins:
    modes = [modes] if isinstance(modes, int) else modes or []
    pads = [pad_of(pad_of(base).gpio + place) for place in range(len(modes))]
    return Pins(pads, sum((mode & 1) << place for place, mode in enumerate(modes)))


class StateMachine:
    _engine: Engine | None = None

    def __new__(cls, number: int, *_: Any, **__: Any) -> "StateMachine":
        if number not in range(8):
            raise ValueError("invalid StateMachine")
        machine: StateMachine = board().objects.setdefault((cls, number), super().__new__(cls))
        return machine

    def __init__(self, number: int, *arguments: Any, **pins: Any) -> None:
        self._number = number
        self._circuit = board().circuit
        if arguments:
            self.init(*arguments, **pins)

    def init(
        self,
        program: Any,
        freq: int = -1,
        *,
        out_base: Any = None,
        sideset_base: Any = None,
        set_base: Any = None,
    ) -> None:
        if block(self._number >> 2).offset_of(program[0]) is None:
            PIO(self._number >> 2).add_program(program)
        self.active(0)
        words, pull_bits, *levels = program
        out, set_, side = map(_pins, (out_base, set_base, sideset_base), levels)
        rate = board().frequency if freq < 0 else freq
        self._engine = Engine(self._number, words, rate, pull_bits, (out, set_, side))

    def exec(self, instruction: int) -> None:
        self._circuit.check_not_ended()
        if self._engine:
            self._engine.execute(instruction)

    def active(self, running: int | None = None) -> bool:
        self._circuit.check_not_ended()
        if self._engine and running is not None:
            self._engine.run(bool(running))
        return bool(self._engine and self._engine.running)

    def tx_fifo(self) -> int:
        self._circuit.spend(1000)
        return self._engine.queued if self._engine else 0

    def on_reboot(self) -> None:
        self.active(0)


class Registers:
    """A DMA channel's: AL1_CTRL, to disable it, and AL3_READ_ADDR_TRIG, for another to write."""

    def __init__(self, dma: "DMA") -> None:
        self.dma = dma

    def __getitem__(self, index: slice) -> "Registers":
        if index != slice(15, None):
            raise NotImplementedError("the simulator's DMA can write only AL3_READ_ADDR_TRIG")
        return self

    def __setitem__(self, index: int, ctrl: int) -> None:
        if index != 4 or _field(ctrl, "enable"):
            raise NotImplementedError("the simulator's DMA registers can only disable it")
        self.dma.stop()


def _field(ctrl: int, name: str) -> int:
    return ctrl >> CTRL[name][0] & (1 << CTRL[name][1]) - 1


def _memory() -> list[Any]:
    """The buffers whose addresses are known. Each has a page to itself."""
    buffers: list[Any] = board().objects.setdefault("memory", [None])
    return buffers


def _address(buffer: Any) -> int:
    if not any(known is buffer for known in _memory()):
        _memory().append(buffer)
    return PAGE * next(page for page, known in enumerate(_memory()) if known is buffer)


class DMA:
    """It feeds a state machine, or else restarts a channel that chains back to it."""

    _transfer: Transfer | None = None

    def __init__(self) -> None:
        free = [n for n in range(DMA_CHANNELS) if ("dma", n) not in board().objects]
        if not free:
            raise OSError(errno.EBUSY, "EBUSY")
        self.channel = free[0]
        self._circuit = board().circuit
        self.registers = Registers(self)
        self._settings: dict[str, Any] = {}
        board().objects["dma", self.channel] = self

    @property
    def read(self) -> int:
        if not (transfer := self._transfer):
            return _address(self._settings["read"])
        return _address(transfer.buffer) + (transfer.length - transfer.count) * transfer.size

    @read.setter
    def read(self, buffer: Any) -> None:
        self.config(read=buffer)

    def pack_ctrl(self, **fields: int) -> int:
        usual = {name: default for name, (_, _, default) in CTRL.items()}
        fields = usual | {"chain_to": self.channel} | fields
        if fields["ring_size"] or fields["inc_write"]:
            raise NotImplementedError("the simulator's DMA has no rings, and writes to one place")
        return sum(value << CTRL[name][0] for name, value in fields.items())

    def config(self, *, trigger: bool = False, **settings: Any) -> None:
        if self.active():  # which refuses a closed channel
            raise RuntimeError("the DMA channel was changed in the middle of a transfer")
        settings = self._settings = self._settings | settings
        self._transfer = None
        if not trigger:
            return
        if not isinstance(settings["write"], Registers):
            self._feed(settings["read"], None)
            return
        other, pointer = settings["write"].dma, settings["read"]
        if _field(other._settings["ctrl"], "chain_to") != self.channel or settings["count"] != 1:
            raise NotImplementedError("the simulator's DMA restarts only what chains back to it")
        if _field(settings["ctrl"], "inc_read"):
            raise RuntimeError("the DMA channel would run on past its pointer")
        memory = _memory()
        other._feed(memory[pointer[0] // PAGE], lambda: memory[pointer[0] // PAGE])

    def _feed(self, buffer: Any, again: Callable[[], Any] | None) -> None:
        machine, ctrl, count = (self._settings[name] for name in ("write", "ctrl", "count"))
        if _field(ctrl, "treq_sel") != 8 * (machine._number >> 2) + (machine._number & 3):
            raise RuntimeError("the DMA channel is paced by another state machine's DREQ")
        size, swap = 1 << _field(ctrl, "size"), bool(_field(ctrl, "bswap"))
        self._engine = machine._engine
        self._transfer = Transfer(buffer, count, size, swap, again)
        self._engine.feed(self._transfer)

    def active(self, running: int | None = None) -> bool:
        self._circuit.check_not_ended()
        if board().objects.get(("dma", self.channel)) is not self:
            raise ValueError("channel closed")
        board().circuit.spend(1000)
        if running is not None and not running:
            self.stop()
        return self._is_busy()

    def on_reboot(self) -> None:
        """Before MicroPython 1.27, a channel that was waiting for its machine goes on waiting."""
        if self._is_busy():
            board().statics["busy dma", self.channel] = True

    def _is_busy(self) -> bool:
        transfer = self._transfer
        if transfer and self._engine.transfer is transfer and transfer.count:
            return True
        return ("busy dma", self.channel) in board().statics

    def stop(self) -> None:
        board().statics.pop(("busy dma", self.channel), None)
        if self._transfer and self._engine.transfer is self._transfer:
            self._engine.abort()

    def close(self) -> None:
        if board().objects.get(("dma", self.channel)) is self:
            del board().objects["dma", self.channel]
        self.channel = 255
