"""Loading a public name. A program that uses only `tlc59.basic` is spared this."""

import gc

from .checks import RUNTIME

if False:  # for type checkers: a board has no typing module
    from typing import Any


def import_name(name: str, path: str) -> object:
    """Import one of the package's modules, and return what it has by that name."""
    # A board's collector never moves an object. If the garbage of one import were still there at
    # the next, the package would be strewn over the heap, and leave no room for a big buffer.
    if RUNTIME != "cpython":
        gc.collect()
    try:
        value = getattr(__import__("tlc59." + path, None, None, (name,)), name)
    except (ImportError, AttributeError) as error:
        from .repl import explain_missing

        raise explain_missing(name, path, error) from None
    if RUNTIME != "cpython":
        if isinstance(value, type):
            _copy_inherited_members(value)
        gc.collect()
    return value


def _copy_inherited_members(cls: "Any") -> None:
    """A board's `help()` lists only what a class holds itself. It also finds that sooner."""
    base = cls.__bases__[0]
    while "tlc59" in getattr(base, "__module__", ""):
        for name, member in base.__dict__.items():
            is_public = not name.startswith("_") or name in ("__getitem__", "__setitem__")
            if is_public and name not in cls.__dict__:
                setattr(cls, name, member)
        base = base.__bases__[0]
