"""Gets a board ready for a user's script, for `tlc59-sim --firmware`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.text import Text

from .. import stand_in_font
from ..runner import say
from . import BusFault, contents
from .firmware import Firmware
from .script import ScriptBoard

MAINS = "main.py", "code.py"
AUTOMATIC = *MAINS, "main.txt", "code.txt"  # what a board would run as soon as it has booted
MPY = "print(getattr(sys.implementation, '_mpy', 0))"


def read_image(path: Path) -> Firmware:
    firmware = Firmware(path)
    if firmware.chip != "RP2040":
        raise ValueError(f"{path} is for an {firmware.chip}, and only an RP2040 is emulated")
    return firmware


def boot(firmware: Firmware, script: Path, given: dict[str, bytes]) -> ScriptBoard:
    """A board that has the library, the script's folder and the `given` files."""
    runs_boot = script.name in MAINS and script.with_name("boot.py").is_file()
    if firmware.runtime == "micropython":  # It must first say which compiled files it loads.
        board = _power_up(firmware, {})
        library, own = _gather(firmware, script, given, int(board.run(MPY)))
        board.scripts = ["boot.py", script.name] if runs_boot else [script.name]
    else:  # Some of what a boot.py may do is allowed only at power-up.
        library, own = _gather(firmware, script, given)
        later = AUTOMATIC if runs_boot else (*AUTOMATIC, "boot.py")
        board = _power_up(firmware, library | {n: own[n] for n in own if n not in later})
        board.scripts = [script.name]
        if b".text(" in own[script.name] and stand_in_font.NAME not in own:
            print(stand_in_font.NOTE, file=sys.stderr)
    code = b"".join(data for name, data in own.items() if name.endswith(".py"))
    board.shows_exceptions = b"print_exception" in code or b"format_exception" in code
    if runs_boot and firmware.runtime == "circuitpython":
        board.show_boot_output()
    board.flash(library | own)
    return board


def _power_up(firmware: Firmware, files: dict[str, bytes]) -> ScriptBoard:
    try:
        with _progress(f"booting {firmware.name}"):
            return ScriptBoard(firmware, files)
    except (BusFault, RuntimeError, TimeoutError) as error:
        raise ValueError(f"{firmware.name} does not boot in the emulator: {error}") from None


def _gather(
    firmware: Firmware, script: Path, given: dict[str, bytes], mpy: int = 0
) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """The library's files, and the user's."""
    with _progress("preparing the library"):
        library, form = contents.library(firmware.runtime, mpy)
    say(f"the library is {form}")
    own, left_off = contents.neighbours(script, firmware, library | given)
    if left_off:
        more = f" and {len(left_off) - 5} more" if left_off[5:] else ""
        say(f"the flash has no room for {', '.join(left_off[:5])}{more}")
    return library, own | given


@contextmanager
def _progress(text: str) -> Iterator[None]:
    """A terminal gets a spinner, and a pipe a line."""
    console = Console(stderr=True)
    if console.is_terminal:
        with console.status(Text(text)):
            yield
    else:
        say(text)
        yield
