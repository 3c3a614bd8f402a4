"""Telling a script's own mistakes from what the simulator lacks."""

import re
import sys
import traceback
from importlib import metadata
from types import FrameType, ModuleType, TracebackType

# A board's modules that the simulator stands in for, or leaves to CPython's of the same name.
MODULES = {
    *("machine", "rp2", "framebuf", "vfs", "micropython", "time", "asyncio", "gc", "os", "sys"),
    *("board", "busio", "bitbangio", "digitalio", "microcontroller", "pwmio", "analogio", "rp2pio"),
    *("alarm", "supervisor", "keypad"),
}
LACKS = "the simulator lacks "
SHIMS = f"{__package__}.shims."


def show(error: BaseException, frames: TracebackType | None) -> None:
    """Print an exception as Python does, from `frames` on."""
    explain(error)
    print(end=describe(error, frames), file=sys.stderr)


def describe(error: BaseException, frames: TracebackType | None) -> str:
    """A traceback, without the frames that only check arguments."""
    summary = traceback.TracebackException(type(error), error, frames)
    hidden = ("__tracebackhide__" in frame.f_globals for frame, _ in traceback.walk_tb(frames))
    summary.stack[:] = [line for line, hide in zip(summary.stack, hidden, strict=False) if not hide]
    return "".join(summary.format())


def explain(error: BaseException | None) -> None:
    """If `error` comes of something that the simulator lacks, reword it to say so."""
    if error and LACKS not in str(error) and (text := _explanation(error)):
        error.args = (text,)
        if isinstance(error, ImportError):
            error.msg = text


def _explanation(error: BaseException) -> str | None:
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if frames and (text := _for_place(error, frames)):
        return text
    if isinstance(error, ModuleNotFoundError) and error.name:
        return _for_module(error.name)
    if isinstance(error, ImportError):
        found = re.match(r"cannot import name '(\w+)' from '([\w.]+)'", str(error))
        owner = found and _name_of(sys.modules.get(found[2]))
        return _for_name(f"{owner}.{found[1]}") if found and owner else None
    if isinstance(error, AttributeError) and error.name and (owner := _name_of(error.obj)):
        return _for_name(f"{owner}.{error.name}")
    return None


def _for_place(error: BaseException, frames: list[FrameType]) -> str | None:
    """Some errors show what is lacking only by where they were raised."""
    *callers, module = (frame.f_globals.get("__name__") for frame in frames)
    if isinstance(error, NameError) and callers[-1:] == [SHIMS + "rp2"]:
        return f"{LACKS}the PIO assembler ({error})"
    name = frames[-1].f_locals.get("gpio")
    if isinstance(error, ValueError) and module == SHIMS + "machine" and isinstance(name, str):
        return f"{LACKS}named pins, such as {name!r}: give a GPIO number. Only an rp2040 has 'LED'"
    unsupported = isinstance(error, NotImplementedError | ImportError)
    if unsupported and _is_blinkas(frames[-1].f_code.co_filename):
        return f"{LACKS}this part of {module}"
    return None


def _is_blinkas(filename: str) -> bool:
    try:
        files = metadata.files("Adafruit-Blinka") or []
    except metadata.PackageNotFoundError:
        return False
    return any(str(file.locate()) == filename for file in files)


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
        name = thing.__name__.removeprefix(SHIMS)
        return name if name in MODULES else None
    cls = thing if isinstance(thing, type) else type(thing)
    if cls.__module__.startswith(SHIMS):
        return re.sub("^(RP2|ESP32)", "", cls.__name__)
    return cls.__name__ if cls.__module__ in MODULES else None
