"""Making `dir()` and `help()` useful on a board."""

from .checks import RUNTIME

if False:  # for type checkers: a board has no typing module
    from typing import Any, TypeVar

    Class = TypeVar("Class", bound=type)


def attribute_names(thing: object) -> "list[str]":
    """Return what `dir(thing)` should, for a class's `__dir__`.

    Left to itself, a board's `dir()` reads every property, and some of ours raise or use the bus.
    """
    names = set(dir(type(thing))) | set(thing.__dict__)
    return sorted(names - {"__bases__", "__name__"})  # Only the class has these.


def lists_inherited_members(cls: "Class") -> "Class":
    """Decorate a public class, to copy the public members that it inherits into the class itself.

    A board's `help()` lists only what a class holds itself. A board also finds those members
    sooner, which indexing and `show()` need. CPython needs neither, and there the copies would hide
    a patch to a base class, or a second base class's methods.
    """
    if RUNTIME == "cpython":
        return cls
    base: Any = cls
    while base.__bases__ and base.__bases__[0] is not object:
        base = base.__bases__[0]
        for name, member in base.__dict__.items():
            is_public = not name.startswith("_") or name in ("__getitem__", "__setitem__")
            if is_public and name not in cls.__dict__:
                setattr(cls, name, member)
    return cls
