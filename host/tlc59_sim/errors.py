"""Telling a script's own mistakes from what the simulator lacks."""

import re
import sys
import traceback
from types import ModuleType, TracebackType

# A board's modules that the simulator stands in for, or leaves to CPython's of the same name.
MODULES = {
    *("machine", "rp2", "framebuf", "vfs", "micropython", "time", "asyncio", "gc", "os", "sys"),
    *("board", "busio", "bitbangio", "digitalio", "microcontroller", "pwmio", "analogio", "rp2pio"),
}
LACKS = "the simulator lacks "


def show(error: BaseException, frames: TracebackType | None) -> None:
    """Print an exception as Python does, from `frames` on."""
    explain(error)
    traceback.print_exception(type(error), error, frames)


def explain(error: BaseException | None) -> None:
    """If `error` comes of something that the simulator lacks, reword it to say so."""
    if error and LACKS not in str(error) and (text := _explanation(error)):
        error.args = (text,)
        if isinstance(error, ImportError):
            error.msg = text


def _explanation(error: BaseException) -> str | None:
    if isinstance(error, ModuleNotFoundError) and error.name:
        return _for_module(error.name)
    if isinstance(error, ImportError):
        found = re.match(r"cannot import name '(\w+)' from '([\w.]+)'", str(error))
        owner = found and _name_of(sys.modules.get(found[2]))
        return _for_name(f"{owner}.{found[1]}") if found and owner else None
    if isinstance(error, AttributeError) and error.name and (owner := _name_of(error.obj)):
        return _for_name(f"{owner}.{error.name}")
    if isinstance(error, NotImplementedError) and error.__traceback__:
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        module = frame.f_globals.get("__name__")
        if "Blinka" in (frame.f_globals.get("__repo__") or frame.f_globals.get("__doc__") or ""):
            return f"{LACKS}this part of {module} ({error})"
    return None


def _for_module(name: str) -> str:
    if name in MODULES:  # It is the other runtime's.
        other = "rp2040" if name in ("machine", "rp2", "framebuf", "vfs") else "circuitpython"
        return f"{LACKS}the module {name} on this board: try --board {other}"
    return f"No module named {name!r}: {LACKS}it. A library can go beside the script"


def _for_name(name: str) -> str:
    return f"{LACKS}{name}. If it is spelt right, a board may have it"


def _name_of(thing: object) -> str | None:
    """What a script calls one of the board's modules or classes, or None for anything else."""
    if isinstance(thing, ModuleType):
        name = thing.__name__.removeprefix(f"{__package__}.shims.")
        return name if name in MODULES else None
    cls = thing if isinstance(thing, type) else type(thing)
    if cls.__module__.startswith(f"{__package__}.shims."):
        return re.sub("^(RP2|ESP32)", "", cls.__name__)
    return cls.__name__ if cls.__module__ in MODULES else None
