"""The inner loops, which run once for each level or pixel, in a module for each of their users.

Each module has a twin of the same name in tlc59_viper, in machine code. Neither kind checks its
bounds, so the caller must. Given buffers, they take no heap. The plain loops that say so also take
a list, which they can hand to functions that run in C.

An argument called `wide` says that a buffer's items are of 16 bits rather than 8.
"""

import sys

from micropython import const

if False:  # for type checkers: a board has no typing module
    from typing import Any

_INTERFACE = const(3)  # what tlc59_viper must have, for its loops to take the arguments of these


def quickest_loops(name: str) -> "Any":
    """Import one module of loops: the twin in machine code if that will do, or else the plain one.

    An upgrade can leave another release's tlc59_viper behind. Given other arguments than they
    expect, its loops would overwrite memory.
    """
    if sys.implementation.name == "micropython":
        try:
            if getattr(__import__("tlc59_viper"), "INTERFACE", None) == _INTERFACE:
                loops = __import__("tlc59_viper." + name, None, None, (name,))
                if hasattr(loops, "micropython"):  # Each imports that, unless its file is empty.
                    return loops
        except (ImportError, SyntaxError, ValueError, MemoryError):
            # In that order: it was left out, the firmware has no native emitter, the .mpy is for
            # another processor, or there is too little executable RAM, as can happen on an ESP32.
            pass
    return __import__("tlc59.loops." + name, None, None, (name,))
