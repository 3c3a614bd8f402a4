"""Putting a runtime's modules on to a board, and taking them off again."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from . import blinka, clock, framebuf, machine, vfs
from .board import BOARDS, Board


def _modules(board: Board) -> dict[str, Any]:
    """What `import` gives there. None is an ImportError."""
    # The PIO shims need rp2040py, which the pytest plug-in must be able to load without.
    if board.name == "circuitpython":
        from . import rp2pio

        return blinka.modules() | {"rp2pio": rp2pio, "rp2": None}
    modules: dict[str, Any] = dict.fromkeys((*blinka.MODULES, "rp2pio", "rp2"))
    modules |= {"machine": machine.module_for(board), "utime": sys.modules["time"]}
    modules |= {"framebuf": framebuf, "vfs": vfs}
    if board.rp2:
        from . import rp2

        modules["rp2"] = rp2
    return modules


@contextmanager
def running_on(board: Board) -> Iterator[None]:
    """Make this process the board, with its runtime's modules and its time."""
    with board.played():
        modules = _modules(board)
        before = {name: sys.modules[name] for name in modules if name in sys.modules}
        sys.modules.update(modules)
        forget_ports()
        try:
            with (
                patch.object(sys.implementation, "_machine", BOARDS[board.name], create=True),
                clock.simulated(board.circuit, micropython="machine" in modules),
            ):
                yield
        finally:
            forget_ports()
            for name in modules:
                sys.modules.pop(name, None)
            sys.modules.update(before)


def forget_ports() -> None:
    """tlc59's ports remember the board that they were imported on, which is now gone."""
    for name in list(sys.modules):
        if name.startswith(("tlc59.ports.micropython", "tlc59.ports.circuitpython")):
            del sys.modules[name]
            vars(sys.modules["tlc59.ports"]).pop(name.split(".")[2], None)
