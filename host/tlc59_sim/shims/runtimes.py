"""Putting a runtime's modules on to a board, and taking them off again."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import wraps
from importlib import import_module
from types import ModuleType
from typing import Any
from unittest.mock import patch

from . import adc, blinka, clock, framebuf, machine, system, timer, vfs
from .board import BOARDS, Board
from .imports import fresh_modules


def _modules(board: Board) -> dict[str, Any]:
    """What `import` gives there. None is an ImportError."""
    # The PIO shims need rp2040py, which the pytest plug-in must be able to load without.
    if board.name == "circuitpython":
        from . import rp2pio

        found = blinka.modules()
        for channel, gpio in enumerate(adc.gpios(board.name)):
            setattr(found["board"], f"A{channel}", getattr(found["board"], f"GP{gpio}"))
        return found | {"analogio": adc.analogio, "rp2pio": rp2pio, "rp2": None}
    modules: dict[str, Any] = dict.fromkeys((*blinka.MODULES, "analogio", "rp2pio", "rp2"))
    modules |= {"machine": machine.module_for(board), "utime": sys.modules["time"]}
    modules |= {"framebuf": framebuf, "vfs": vfs, "micropython": _micropython()}
    vars(modules["machine"]).update(
        system.names_in_machine(board),
        Timer=timer.Timer,
        ADC=adc.RP2ADC if board.rp2 else adc.ESP32ADC,
    )
    if board.rp2:
        from . import rp2

        modules["rp2"] = rp2
    return modules


def _micropython() -> ModuleType:
    """Blinka's `micropython`, and what a program with timers uses of MicroPython's."""
    module = ModuleType("micropython")
    vars(module).update(vars(import_module("micropython")), schedule=timer.schedule)
    vars(module).update(alloc_emergency_exception_buf=lambda size: None)
    return module


@contextmanager
def running_on(board: Board) -> Iterator[None]:
    """Make this process the board, with its runtime's modules and its time."""
    with board.played():
        modules = _modules(board)
        before = {name: sys.modules[name] for name in modules if name in sys.modules}
        sys.modules.update(modules)
        forget_ports()
        try:
            _rebase_display()
            with (
                patch.object(sys.implementation, "_machine", BOARDS[board.name], create=True),
                clock.simulated(board.circuit, micropython="machine" in modules),
                patch.multiple(gc, create=True, **system.GC),
                fresh_modules(circuitpython="machine" not in modules),
            ):
                yield
        finally:
            forget_ports()
            for name in modules:
                sys.modules.pop(name, None)
            sys.modules.update(before)
            _rebase_display()


def _rebase_display() -> None:
    """Make `Display` this runtime's frame buffer, even if it was imported under another."""
    if "tlc59.adapters.display" in sys.modules:
        port = sys.modules["tlc59.ports"].port_module("framebuffer")
        display = sys.modules["tlc59.adapters.display"].Display
        display.__bases__ = (port.GreyFrameBuffer,)
        # Once a class has inherited a __new__, CPython passes its arguments on even to object's.
        new = wraps(display.__init__)(lambda cls, *_, **__: object.__new__(cls))
        display.__new__ = staticmethod(new)  # It has the constructor's signature, for help().


def forget_ports() -> None:
    """tlc59's ports remember the board that they were imported on, which is now gone."""
    for name in list(sys.modules):
        if name.startswith(("tlc59.ports.micropython", "tlc59.ports.circuitpython")):
            del sys.modules[name]
            vars(sys.modules["tlc59.ports"]).pop(name.split(".")[2], None)
