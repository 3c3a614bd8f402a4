"""If a board has this as tlc59/__init__.py, mip stopped part way. Make room, and install again.

mip writes this before the modules, and the real file over it after them. Meanwhile it keeps a
program from the half-written folder, and hands it any tlc59.mpy, which that folder hides.
"""

import os
import sys

if False:  # for type checkers: a board has no typing module
    from typing import Any

_FILE = __file__[: -len("/__init__.py")] + ".mpy"
_MOUNT = "/.tlc59.mpy"


class _OnlyTheFile:
    """A file system that has tlc59.mpy, with no folder beside it."""

    def mount(self, *_: object) -> None:
        pass

    umount = mount

    def stat(self, name: str) -> object:
        if name != "/tlc59.mpy":
            raise OSError(2)
        return os.stat(_FILE)

    def open(self, _: str, mode: str) -> object:
        return open(_FILE, mode)


def _import_the_file() -> "Any":
    import vfs

    vfs.mount(_OnlyTheFile(), _MOUNT)
    sys.path.insert(0, _MOUNT)
    placeholder = sys.modules.pop("tlc59")
    try:
        package = __import__("tlc59")
    finally:
        sys.modules["tlc59"] = placeholder
        sys.path.remove(_MOUNT)
        vfs.umount(_MOUNT)
    package.__file__ = _FILE
    return package


def __getattr__(name: str) -> object:
    globals()[name] = getattr(_package, name)
    return globals()[name]


try:
    os.stat(_FILE)
except OSError:
    raise ImportError("tlc59 is incomplete: make room, and install it again")  # noqa: B904
_package = _import_the_file()
__path__ = _package.__path__
