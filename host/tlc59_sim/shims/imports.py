"""What a program can import on a bench, and what is forgotten when the bench ends."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

ONE_FILE_DRIVERS = "tlc591xx", "tlc59281", "tlc59482"
CIRCUITPYTHONS = "alarm", "supervisor"  # those that Blinka lacks, in the folder circuitpython/
MICROPYTHONS = (  # its older names, each of which is the same module as without the u
    *("uarray", "uasyncio", "ubinascii", "ucollections", "uerrno", "uhashlib", "uheapq", "uio"),
    *("ujson", "umachine", "uos", "uplatform", "urandom", "ure", "uselect", "ustruct", "usys"),
)
OURS = "tlc59", "tlc59_sim", "tlc59_viper"  # They are libraries even when run from a checkout.
STANDARD_LIBRARY = Path(os.__file__).parent


class WithoutTheU(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(module.__name__.removeprefix("u"))


class LastResort:
    """A finder that is asked last, so that a user's file of the same name is preferred."""

    def __init__(self, circuitpython: bool) -> None:
        self.names = ONE_FILE_DRIVERS + (CIRCUITPYTHONS if circuitpython else MICROPYTHONS)

    def find_spec(self, name: str, path: Sequence[str] | None, *_: object) -> ModuleSpec | None:
        if name not in self.names:
            return None
        if name in MICROPYTHONS:
            return ModuleSpec(name, WithoutTheU())
        if name in ONE_FILE_DRIVERS:
            return PathFinder.find_spec(name, import_module("tlc59.basic").__path__)
        return PathFinder.find_spec(name, [str(Path(__file__).with_name("circuitpython"))])


@contextmanager
def fresh_modules(circuitpython: bool) -> Iterator[None]:
    """On leaving, forget the user's modules that were imported inside: they hold its pins."""
    before, finder = set(sys.modules), LastResort(circuitpython)
    sys.meta_path.append(finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        for name in set(sys.modules) - before:
            if name.partition(".")[0] in finder.names or _is_the_users(name):
                _forget(name)


def _is_the_users(name: str) -> bool:
    """Whether a module is Python source that is neither ours, Python's nor installed by pip."""
    file = Path(_names_in(name).get("__file__") or "")
    if file.suffix != ".py" or name.partition(".")[0] in OURS:
        return False
    installed = {"site-packages", "dist-packages"} & set(file.parts)
    return not (installed or file.is_relative_to(STANDARD_LIBRARY))


def _forget(name: str) -> None:
    """`from package import module` looks in the package first, so it must forget too."""
    module = sys.modules.pop(name)
    package, _, attribute = name.rpartition(".")
    if _names_in(package).get(attribute) is module:
        del _names_in(package)[attribute]


def _names_in(name: str) -> dict[str, Any]:
    return getattr(sys.modules.get(name), "__dict__", {})
