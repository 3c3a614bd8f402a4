"""Putting a runtime's modules on to a board, and taking them off again."""

import gc
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import wraps
from importlib import import_module
from types import ModuleType
from typing import Any
from unittest.mock import patch

from . import adc, blinka, clock, framebuf, machine, pin_tools, system, tasks, timer, vfs
from .arguments import checked
from .board import BOARDS, Board
from .imports import fresh_modules


def _modules(board: Board) -> dict[str, Any]:
    """What `import` gives there. None is an ImportError."""
    # The PIO shims need rp2040py, which the pytest plug-in must be able to load without.
    if board.name == "circuitpython":
        from . import rp2pio

        found = blinka.modules()
        vars(found["microcontroller"]).update(system.names_in_microcontroller(board))
        for channel, gpio in enumerate(adc.gpios(board.name)):
            setattr(found["board"], f"A{channel}", getattr(found["board"], f"GP{gpio}"))
        return found | {"analogio": adc.analogio, "rp2pio": rp2pio, "rp2": None}
    modules: dict[str, Any] = dict.fromkeys((*blinka.MODULES, "analogio", "rp2pio", "rp2"))
    modules |= {"machine": machine.module_for(board), "utime": sys.modules["time"]}
    modules |= {"framebuf": framebuf, "vfs": vfs, "micropython": _micropython()}
    vars(modules["machine"]).update(
        system.names_in_machine(board),
        Signal=pin_tools.Signal,
        time_pulse_us=pin_tools.time_pulse_us,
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
    vars(module).update(
        vars(import_module("micropython")),
        schedule=timer.schedule,
        mem_info=system.mem_info,
        alloc_emergency_exception_buf=_ignore_number,
        kbd_intr=_ignore_number,
    )
    return module


@checked
def _ignore_number(number: int, /) -> None:
    """A handler's exception needs no buffer here, and Ctrl-C cannot be turned off."""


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
            with ExitStack() as stack:
                for change in _changes_to_cpython(board, micropython="machine" in modules):
                    stack.enter_context(change)
                yield
        finally:
            forget_ports()
            for name in modules:
                sys.modules.pop(name, None)
            sys.modules.update(before)
            _rebase_display()


def _changes_to_cpython(board: Board, micropython: bool) -> Iterator[AbstractContextManager[Any]]:
    """These modules stay CPython's own, with all their names, and gain the board's."""
    yield patch.object(sys.implementation, "_machine", BOARDS[board.name], create=True)
    yield clock.simulated(board.circuit, micropython)
    yield tasks.simulated(micropython)
    yield patch.multiple(gc, create=True, **system.GC)
    if micropython:
        yield patch.object(gc, "threshold", system.threshold, create=True)
        yield patch.object(sys, "print_exception", system.print_exception, create=True)
    yield fresh_modules(circuitpython=not micropython)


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
