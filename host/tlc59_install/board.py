"""A MicroPython board, at the other end of mpremote's raw REPL."""

import ast
import base64
import re
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from mpremote.commands import CommandError, do_connect, do_disconnect
from mpremote.main import State
from mpremote.transport import TransportError

from . import InstallError, archive, forms, on_board
from .sources import HERE
from .target import FileSystem, Result, Target

OLDEST = 1, 24
_PIECE = 2048  # bytes. A running program may have left little heap.
_PATIENCE = 120  # seconds. Deleting a hundred files from flash is one call.
_NAMES = "_tlc59_install"  # holds on_board.py's globals, apart from the program's
_MARK = "<tlc59 result>"  # A timer or a thread of the board's program may be printing too.


@contextmanager
def connect(port: str) -> Iterator["Board"]:
    """`port` is as for `mpremote connect`."""
    state = State()
    try:
        do_connect(state, Namespace(device=[port]))
    except (CommandError, ValueError) as error:
        raise InstallError(f"mpremote: {error}") from error
    try:
        yield Board(state.transport)
        with suppress(TransportError, OSError):  # It only gives the board its heap back.
            state.transport.exec(f"{_NAMES} = None")
    finally:
        with suppress(OSError):  # It has been unplugged.
            do_disconnect(state)


class Board(Target):
    runtime = "micropython"

    def __init__(self, transport: Any) -> None:
        self._transport = transport
        try:
            # With no soft reset, a boot.py that fails cannot get in the way.
            transport.enter_raw_repl(soft_reset=False)
        except (TransportError, OSError) as error:
            raise InstallError(f"No MicroPython answers on {transport.device_name}.") from error
        source = (HERE / "on_board.py").read_text(encoding="utf-8")
        self._run(f"{_NAMES} = {{}}; exec({source!r}, {_NAMES})")
        facts: Any = self.call(on_board.describe)
        if facts["runtime"] != "micropython":
            raise InstallError(f"This board runs {facts['runtime']}. Name its drive with --drive.")
        self._version, self._mpy, self._path = facts["version"], facts["mpy"], facts["path"]
        self.name = f"{facts['machine']}, MicroPython {'.'.join(map(str, self._version))}"
        self.lib = _lib_folder(self._path)
        self.root = self.lib.removesuffix("/lib")

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        call = f"{_NAMES}[{function.__name__!r}](*{arguments!r})"
        output = self._run(f"print({_MARK!r} + repr({call}) + {_MARK!r})")
        return ast.literal_eval(output.split(_MARK)[1])

    def write(self, path: str, data: bytes) -> Iterator[int]:
        for start in range(0, len(data) or 1, _PIECE):
            piece = data[start : start + _PIECE]
            self.call(on_board.append, path, base64.b64encode(piece))
            yield len(piece)

    def file_system(self) -> FileSystem:
        block, total, free = self.call(on_board.blocks, self.root)
        if free > total:  # littlefs's count went below zero, and wrapped.
            free -= 1 << free.bit_length()
        # FAT, the other kind, has names that are no different in capitals.
        is_fat = self.call(on_board.exists, self.root + "/LIB")
        return FileSystem(block, free, is_littlefs=not is_fat)

    def foreign_folders(self) -> set[str]:
        """Other file systems, such as an SD card."""
        own = self.call(on_board.blocks, self.root)[:2]
        folders = self.call(on_board.folders_in, self.root)
        return {path for path in folders if self.call(on_board.blocks, path)[:2] != own}

    def compiled(self) -> forms.Library:
        if self._version < OLDEST:
            return forms.as_source(self.runtime, "all but tlc59.basic needs MicroPython 1.24")
        return forms.for_micropython(self._mpy)

    def stop_imports(self) -> None:
        self.call(on_board.stop_imports, archive.MOUNT)

    def finish(self) -> None:
        for folder in self._path[: self._path.index(self.lib)]:
            for copy in self._copies_in(folder):
                print(
                    f"Warning: the board imports another copy, from {copy!r}, which is earlier on "
                    "its sys.path. Remove that copy to use this one."
                )
        print("Reset the board to start it.")

    def _copies_in(self, folder: str) -> list[str]:
        if folder == ".frozen":
            return [".frozen/tlc59"] if self.call(on_board.is_frozen) else []
        package = f"{folder}/tlc59" if folder else "tlc59"
        paths = package, package + ".py", package + ".mpy"
        return [path for path in paths if self.call(on_board.exists, path)]

    def _run(self, code: str) -> str:
        try:
            output, error = self._transport.exec_raw(code, timeout=_PATIENCE)
        except (TransportError, OSError) as lost:
            raise InstallError(f"The board has stopped answering: {lost}.") from lost
        if error:
            reason = error.decode(errors="replace").strip().splitlines()[-1]
            if re.search("OSError: 28$|ENOSPC", reason):
                raise InstallError("The board's flash is full.")
            raise InstallError(f"The board says: {reason}.")
        return output.decode(errors="replace")


def _lib_folder(path: list[str]) -> str:
    """The entry of a board's sys.path in which mip installs."""
    for folder in path:
        if folder.endswith("/lib") and not folder.startswith("/rom"):
            return folder
    raise InstallError(f"The board has no lib folder on its sys.path, which is {path}.")
