"""Running a function during a soft reset, which would otherwise leave a matrix's row lit.

A soft reset freezes the state machines wherever they are, and leaves the pins as they are. It runs
no `finally`, no `__del__` and no exit handler. But it does close files. So this is a pretend disk
of two tiny blocks, with an open file that still has a byte to write.
"""

from micropython import const
from vfs import VfsLfs2

from ...loops import load_loops

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable

copy = load_loops("planes").copy

_BLOCK_COUNT = const(2)  # the fewest that littlefs takes
_BLOCK_SIZE = const(128)
_ASKS_BLOCK_COUNT = const(4)  # These two are the operations of ioctl() that need an answer.
_ASKS_BLOCK_SIZE = const(5)


class SoftResetHook:
    """Calls `action`, perhaps several times, during a soft reset. Keep a reference to the hook.

    By then the heap is locked, and other objects may have been finalised.
    """

    def __init__(self, action: "Callable[[], None]") -> None:
        self._action = action
        self._is_set_up = False
        self._bytes = bytearray(_BLOCK_COUNT * _BLOCK_SIZE)
        VfsLfs2.mkfs(self)
        self._file = VfsLfs2(self, mtime=False).open("f", "wb")
        self._file.write(b"1")
        self._is_set_up = True

    def ioctl(self, operation: int, _: int) -> int:
        """Tell littlefs the disk's size."""
        if operation == _ASKS_BLOCK_COUNT:
            return _BLOCK_COUNT
        return _BLOCK_SIZE if operation == _ASKS_BLOCK_SIZE else 0

    def readblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        """Read from the disk, for littlefs."""
        self._notice_use()
        copy(buffer, 0, self._bytes, block * _BLOCK_SIZE + offset, len(buffer), False)

    def writeblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        """Write to the disk, for littlefs."""
        self._notice_use()
        copy(self._bytes, block * _BLOCK_SIZE + offset, buffer, 0, len(buffer), False)

    def _notice_use(self) -> None:
        """Once the file is open, only closing it makes littlefs use the disk."""
        if self._is_set_up:
            self._action()
