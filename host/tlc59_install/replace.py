"""Putting the library in the place of any earlier one, so that the power may fail at any step.

`import tlc59` takes the first that it finds of the folder tlc59, tlc59.py and tlc59.mpy. Each
library comes and goes by one renaming. While there is none, a tlc59.py says to install again.
"""

import math
import sys
from collections.abc import Mapping
from contextlib import suppress

from . import InstallError, archive, on_board
from .forms import Library
from .room import SPARE, Room, folders_of, kb
from .sources import VIPER, is_ours, modules
from .target import PART, Target

OLD = ".tlc59-old"  # ends the name of a library that is on its way out
NOTICE = b'raise ImportError("tlc59 is half installed: run tlc59-install again")\n'


def replace_library(target: Target, library: Library, others: Mapping[str, bytes]) -> None:
    """`others` are files that the caller has still to copy, and that need room too."""
    with suppress(InstallError):  # If there is no room even for this, the check will say so.
        target.call(on_board.make_folder, target.lib)
    _clear_earlier_deploys(target)
    _clear_leftovers(target)
    old, in_the_way = _survey(target)
    both_fit = _check_room(target, library, others, old)
    if not both_fit:
        print("There is no room for both libraries, so the old one goes first.")
    old_stays = both_fit and bool(old)
    if not old_stays:
        _withdraw(target, old, in_the_way)
        _clear_leftovers(target)
        target.put(target.lib + "/tlc59.py", NOTICE)
    try:
        _copy(target, library.files)
    except InstallError as error:
        with suppress(InstallError):
            _clear_leftovers(target)
        state = "The board's library is as it was" if old_stays else "The board has no library"
        raise InstallError(f"{error} {state}. Install again.") from error
    if old_stays:
        _withdraw(target, old, in_the_way)
    # The viper loops come first, so that the package is whole as it appears.
    for name in sorted({name.split("/")[0] for name in library.files}, reverse=True):
        target.call(on_board.rename, f"{target.lib}/{name}{PART}", f"{target.lib}/{name}")
    target.call(on_board.remove, target.lib + "/tlc59.py")
    _clear_leftovers(target)


def _survey(target: Target) -> tuple[list[str], list[str]]:
    """The paths of any old library, the package first; and of what the user has under our names."""
    lib = target.lib + "/"
    twins = {lib + name[:-3] + ".mpy" for name in modules("micropython") if name.startswith(VIPER)}

    def is_untouched(file: str) -> bool:
        if file.endswith(".mpy"):  # Nobody edits one, but a module of another name is not ours.
            return file in twins
        source = target.call(on_board.read, file)
        return source == NOTICE or is_ours(source)

    def holds_users_work(path: str) -> bool:
        return not all(map(is_untouched, target.call(on_board.files_in, path)))

    # Earlier releases had the viper loops in one file.
    names = ["tlc59", archive.NAME, "tlc59_viper.mpy"]
    in_the_way = [
        lib + name for name in ("tlc59_viper", "tlc59.py") if holds_users_work(lib + name)
    ]
    if lib + "tlc59_viper" not in in_the_way:
        names.append("tlc59_viper")
    if holds_users_work(lib + "tlc59_viper.py"):
        print(f"Kept {lib}tlc59_viper.py, which has been edited. The library no longer uses it.")
    else:
        names.append("tlc59_viper.py")
    return [lib + name for name in names if target.call(on_board.exists, lib + name)], in_the_way


def _check_room(
    target: Target, library: Library, others: Mapping[str, bytes], old: list[str]
) -> bool:
    """Return whether the library fits beside the old one. Raise if it does not even without."""
    room = Room(target)
    alone = room.needed_for(library.files) + SPARE
    needed, available = alone + room.needed_for(others), room.free + room.taken_by(old)
    if needed > available:
        largest = [f"\n{kb(size):>10}  {path}" for size, path in room.largest(old)[:5] if size]
        raise InstallError(
            f"There is no room, so nothing is installed. It needs {kb(needed)}, and the board has "
            f"{kb(available)}{' without its old library' if old else ''}. "
            f"Remove {kb(needed - available, math.ceil)}, or use a one-file driver."
            + (" The largest files and folders are:" + "".join(largest) if largest else "")
        )
    return alone <= room.free


def _withdraw(target: Target, old: list[str], in_the_way: list[str]) -> None:
    """Leave the notice in the place of the old library, which is not yet deleted."""
    target.stop_imports()
    for path in in_the_way:
        aside = target.call(on_board.set_aside, path)
        print(f"{path} is not as any release installed it, so it is now {aside}.")
    with suppress(InstallError):  # A drive may be too full even for this.
        target.put(target.lib + "/tlc59.py", NOTICE)
    for path in old:
        target.call(on_board.rename, path, path + OLD)


def _copy(target: Target, files: Mapping[str, bytes]) -> None:
    """Copy the library under names that `import` does not find, and show how far that has come."""

    def staged(name: str) -> str:
        top, slash, rest = name.partition("/")
        return f"{target.lib}/{top}{PART}{slash}{rest}"

    for folder in folders_of(files):
        target.call(on_board.make_folder, staged(folder))
    total, done, shown = sum(map(len, files.values())), 0, 0
    step, end = (1, "\r") if sys.stdout.isatty() else (25, "\n")
    for name, data in files.items():
        for size in target.write(staged(name), data):
            done += size
            if (percent := 100 * done // total // step * step) > shown:
                shown = percent
                print(f"Copied {shown}% of {kb(total)}.", end=end if done < total else "\n")
                sys.stdout.flush()


def _clear_leftovers(target: Target) -> None:
    for folder in (target.root, target.lib):
        for path in target.call(on_board.paths_in, folder, (PART, OLD)):
            target.call(on_board.remove, path)


def _clear_earlier_deploys(target: Target) -> None:
    """An earlier release's `make deploy` copied into tlc59.tmp, and left that if it was cut."""
    for path in target.call(on_board.paths_in, target.lib):
        if path.rstrip("_").endswith("/tlc59.tmp"):
            mark = path + "/made_by_deploy"
            if not target.call(on_board.exists, mark):
                print(f"Kept {path}. If it is not yours, an earlier deploy left it: remove it.")
                continue
            for each in set(target.call(on_board.paths_in, path)) - {mark}:
                target.call(on_board.remove, each)
            target.call(on_board.remove, path)
