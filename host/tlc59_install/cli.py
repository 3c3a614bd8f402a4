"""Installs tlc59, compiled, on a MicroPython board or a CircuitPython drive."""

import argparse
import json
import sys
from contextlib import AbstractContextManager, nullcontext
from importlib.util import find_spec
from pathlib import Path

from tlc59 import __version__

from . import InstallError, archive, board_files, forms
from .compilers import CannotCompile
from .drive import Drive, find_drives
from .replace import replace_library
from .room import Room, kb
from .target import Target


def install(target: Target, options: argparse.Namespace) -> None:
    print(f"Found {target.name}.", flush=True)
    library = forms.as_source(target.runtime) if options.source else target.compiled()
    print(f"Installing tlc59 {__version__} {library.description}.", flush=True)
    demo = board_files.Choice()
    if options.demo or options.overwrite:
        demo = board_files.choose(target, options.overwrite)
    replace_library(target, library, demo.files)
    for name, data in demo.files.items():
        target.put(f"{target.root}/{name}", data)
        print(f"Copied {name}.")
    for note in demo.notes:
        print(note)
    target.finish()
    room = Room(target)
    paths = sorted({f"{target.lib}/{name.split('/')[0]}" for name in library.files})
    print(
        f"The board has tlc59 {__version__} in {' and '.join(paths)}, "
        f"which takes {kb(room.taken_by(paths))}. It has {kb(room.free)} free."
    )


def write_one_file(folder: Path) -> None:
    """Write tlc59.mpy, and a package.json with which mip installs it."""
    package = folder / "package.json"
    listing = {"version": __version__, "urls": [[archive.NAME, archive.NAME]]}
    try:
        if package.exists() and archive.NAME.encode() not in package.read_bytes():
            raise InstallError(f"{package} is another package's. Choose another folder.")
        data = forms.as_one_file().files[archive.NAME]
        folder.mkdir(parents=True, exist_ok=True)
        (folder / archive.NAME).write_bytes(data)
        package.write_text(json.dumps(listing) + "\n")
    except (CannotCompile, OSError) as error:
        raise InstallError(f"Cannot write {archive.NAME}: {error}") from error
    print(f"Wrote tlc59 {__version__} to {folder / archive.NAME}, {kb(len(data))}, and {package}.")
    print(f"Copy {archive.NAME} to a MicroPython board's lib. Remove any folder lib/tlc59 there.")


def open_target(port: str | None, drive: str | None) -> AbstractContextManager[Target]:
    """The board that is named, or else the only one."""
    if drive:
        return nullcontext(Drive(drive))
    if not find_spec("mpremote"):
        raise InstallError('This needs mpremote: install "tlc59[board]" with pip.')
    from serial.tools.list_ports import comports

    from .board import connect

    if port:
        return connect(port)
    drives, ports = find_drives(), sorted(each for each in comports() if each.vid is not None)
    # A CircuitPython board has a port or two, as well as its drive.
    devices = {each.serial_number or each.device for each in ports}
    if max(len(drives), len(devices)) > 1:
        choices = [f"--drive {each}" for each in drives]
        choices += [f"--port {each.device}  ({each.description})" for each in ports]
        raise InstallError("\n  ".join(["There may be several boards. Name one:", *choices]))
    if drives:
        return nullcontext(Drive(drives[0]))
    if ports:
        return connect(ports[0].device)
    raise InstallError("Found no board. Plug one in, or name it with --port or --drive.")


def parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tlc59-install", description=__doc__)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--port", help="a MicroPython board's, as for `mpremote connect`")
    where.add_argument("--drive", metavar="FOLDER", help="a CircuitPython board's")
    where.add_argument(
        "--to", metavar="FOLDER", type=Path, help="write tlc59.mpy there, to copy by hand or by mip"
    )
    parser.add_argument("--source", action="store_true", help="install .py files, to edit there")
    names = ", ".join(board_files.NAMES)
    parser.add_argument("--demo", action="store_true", help=f"also copy {names}, where absent")
    parser.add_argument(
        "--overwrite",
        nargs="*",
        default=[],
        choices=board_files.NAMES,
        metavar="FILE",
        help="as --demo, but replace these of the board's",
    )
    options = parser.parse_args(arguments)
    if options.to and (options.source or options.demo or options.overwrite):
        parser.error("--to writes only the compiled library, and takes no other option")
    return options


def main(arguments: list[str] | None = None) -> None:
    options = parse(arguments)
    try:
        if options.to:
            write_one_file(options.to)
        else:
            with open_target(options.port, options.drive) as target:
                install(target, options)
    except InstallError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Install again to finish.")
