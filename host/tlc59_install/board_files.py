"""Choosing which of wiring.py, boot.py and main.py to copy, so that the user loses no work."""

from collections.abc import Collection
from dataclasses import dataclass, field

from . import on_board
from .sources import board_file, is_ours
from .target import Target

NAMES = "wiring.py", "boot.py", "main.py"  # wiring.py is first, as the others import it
BOOT_MODULE = "tlc59_boot"  # our boot.py, on a board that has one of its own
_ESP32_BOOT = (  # the lines of the boot.py that the firmware writes
    "# This file is executed on every boot (including wake-boot from deepsleep)",
    "#import esp",
    "#esp.osdebug(None)",
    "#import webrepl",
    "#webrepl.start()",
)


@dataclass
class Choice:
    """The files to copy, by name, and what to tell the user afterwards."""

    files: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def keep(self, name: str) -> None:
        self.notes.append(
            f"Kept the board's own {name}. To replace it: tlc59-install --overwrite {name}, "
            f"or make deploy OVERWRITE={name}"
        )


def choose(target: Target, overwrite: Collection[str]) -> Choice:
    """Each board file, unless the board has one by that name, which may be the user's."""
    choice = Choice()
    for name in NAMES:
        if name in overwrite or not target.call(on_board.exists, f"{target.root}/{name}"):
            choice.files[name] = board_file(name)
        elif name == "boot.py":
            _merge_boot(target, choice)
        else:
            choice.keep(name)
    if target.runtime == "circuitpython" and target.call(on_board.exists, target.root + "/code.py"):
        choice.notes.append("CircuitPython runs code.py, and not main.py. Rename it for the demo.")
    return choice


def _merge_boot(target: Target, choice: Choice) -> None:
    """Replace a new board's boot.py. Beside any other, put ours for it to import."""
    ours, theirs = board_file("boot.py"), target.read(target.root + "/boot.py") or b""
    if _is_stock_boot(theirs):
        choice.files["boot.py"] = ours
        choice.notes.append("The board's old boot.py was as the firmware made it.")
    elif theirs != ours:
        choice.keep("boot.py")
        module = BOOT_MODULE + ".py"
        if not is_ours(target.read(f"{target.root}/{module}") or b""):
            choice.notes.append(f"Kept the board's own {module}. To replace it, remove it first.")
            return
        choice.files[module] = ours
        if BOOT_MODULE.encode() not in theirs:
            advice = f"  Or, to keep the LEDs dark after a reset, add to it: import {BOOT_MODULE}"
            choice.notes.append(advice)


def _is_stock_boot(source: bytes) -> bool:
    """Whether a boot.py has only what a new board's has. Other comments are the user's work."""
    lines = source.decode(errors="replace").splitlines()
    return all(any(stock.startswith(line.strip()) for stock in _ESP32_BOOT) for line in lines)
