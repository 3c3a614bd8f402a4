"""Real MicroPython or CircuitPython firmware on an emulated board, driven through its raw REPL."""

from collections.abc import Callable, Mapping
from typing import Protocol

from ..bench import Bench
from ..circuit import SECOND
from .firmware import Firmware
from .in_process import PythonBoard
from .pins import Pins

RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"
# Each makes its runtime forget what it had read of the file system. FatFs keeps only one sector.
REREAD = {
    "micropython": "import os, rp2, vfs; vfs.umount('/'); "
    "vfs.mount(vfs.VfsLfs2(rp2.Flash(), progsize=256), '/')",
    "circuitpython": "import os; os.getenv('ANY')",
}


class BoardError(Exception):
    """What the board printed, ending with the traceback of an exception."""


class BusFault(Exception):
    """The board touched an address with nothing behind it. A chip would have stopped there."""


class Board(Protocol):
    """An emulated microcontroller, and the computer's end of its USB serial port."""

    unsent: bytearray
    received: bytearray
    connected: bool
    faults: list[str]  # its accesses to unmapped memory

    @property
    def nanos(self) -> float: ...
    def write_flash(self, offset: int, data: bytes) -> None: ...
    def boot(self) -> None: ...
    def run(self, until: float) -> None: ...
    def follow_wires(self) -> None: ...
    def close(self) -> None: ...


class Emulator:
    """Every time here is in the board's seconds. A busy one takes up to a real minute.

    `name` is the runtime's and `chip` the microcontroller's. `files` are those on its flash.
    """

    def __init__(
        self,
        firmware: Firmware,
        files: Mapping[str, bytes] | None = None,
        make_board: Callable[[Pins], Board] = PythonBoard,
    ) -> None:
        self._firmware, self._make_board = firmware, make_board
        self.name, self.chip = firmware.runtime, firmware.chip
        self.files = dict(files or {})
        self._power_up()

    def _power_up(self) -> None:
        self._pins = Pins()
        self._board = self._make_board(self._pins)
        for offset, data in self._firmware.blocks:
            self._board.write_flash(offset, data)
        self._board.write_flash(*self._firmware.file_system(self.files))
        self._board.boot()
        self._run_until(lambda: self._board.connected, 30)
        self.interrupt()
        self.run("import sys")

    @property
    def seconds(self) -> float:
        return self._board.nanos / SECOND

    def close(self) -> None:
        self._board.close()

    def connect(self, bench: Bench) -> None:
        """Move the board to another bench, whose chips have been added."""
        self._pins.connect(bench)
        self._board.follow_wires()

    def level(self, gpio: int) -> int | None:
        """What a pin is driving, or None."""
        return self._pins.level(gpio)

    def install(self, files: Mapping[str, bytes]) -> None:
        """Add files to the board's flash, or replace them."""
        self.flash(self.files | dict(files))

    def flash(self, files: Mapping[str, bytes]) -> None:
        """Make these the board's only files. The host builds the file system, as typing is slow."""
        self.files = dict(files)
        if self.name == "circuitpython":
            self.run(REREAD[self.name])
        self._board.write_flash(*self._firmware.file_system(files))
        self.run(REREAD[self.name])

    def start(self, code: str) -> None:
        """Set `code` going. `interrupt()` ends it."""
        self._board.unsent += code.encode() + b"\x04"
        self.read_until(b"OK")

    def run(self, code: str, seconds: float = 10) -> str:
        """Run `code`, and return what it printed."""
        self.start(code)
        output, error = (self.read_until(b"\x04", seconds) for _ in range(2))
        self.read_until(b">")
        self._check_faults()
        if error:
            raise BoardError(output + error)
        return output

    def wait(self, seconds: float) -> None:
        end = self._board.nanos + seconds * SECOND
        while self._board.nanos < end:
            self._board.run(end)
        self._pins.catch_up(self._board.nanos)
        self._check_faults()

    def restart(self) -> None:
        """Soft-reset from the ordinary REPL, so that the board runs its main.py."""
        self._board.unsent += b"\x02\x04"

    def soft_reset(self) -> None:
        """Soft-reset, and come back to the raw REPL."""
        self.restart()
        self.read_until(b"soft reboot")
        self.interrupt()

    def power_cycle(self) -> None:
        """Start again from any state, with the same files and no bench."""
        self.close()
        self._power_up()

    def interrupt(self) -> str:
        """Press Ctrl-C, once, and return what was printed on the way back to the raw REPL."""
        received = self._board.received
        self._board.unsent += b"\x03"
        for _ in range(250):
            self._board.unsent += b"\r\x01"
            self.wait(0.02)
            if received.endswith(RAW_PROMPT):
                output, received[:] = received.decode(), b""
                return output
        raise TimeoutError(f"the board has no REPL; it said {bytes(received)!r}")

    def read_until(self, end: bytes, seconds: float = 10) -> str:
        received = self._board.received
        self._run_until(lambda: end in received, seconds)
        text, _, received[:] = received.partition(end)
        return text.decode().replace("\r\n", "\n")

    def _run_until(self, done: Callable[[], bool], seconds: float) -> None:
        board = self._board
        deadline = board.nanos + seconds * SECOND
        while not done():
            if board.nanos >= deadline:
                self._check_faults()
                raise TimeoutError(f"the board is stuck; it last said {bytes(board.received)!r}")
            board.run(deadline)
        self._pins.catch_up(board.nanos)

    def _check_faults(self) -> None:
        faults = self._board.faults
        if faults:
            first = faults[0]
            faults.clear()
            raise BusFault(first)
