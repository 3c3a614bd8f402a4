"""Whether this runtime can use tlc59_viper, which has the inner loops in machine code."""

import sys

from .interpreter import MICROPYTHON


def import_viper() -> object:
    """Return the module tlc59_viper, or None if this runtime cannot import it."""
    if not MICROPYTHON:
        return None
    try:
        import tlc59_viper
    except (ImportError, SyntaxError, ValueError, MemoryError):
        # In that order: the file was left out, the firmware has no native emitter, the .mpy is for
        # another processor, or there is too little executable RAM, as can happen on an ESP32.
        return None
    return tlc59_viper


def viper_is_usable(interface: int) -> bool:
    """Import tlc59_viper if that can be done, and return whether its loops are safe to call.

    Args:
        interface: The `INTERFACE` that it must have. The file stands beside the package, so an
            upgrade can leave another release's behind. Its loops check no bounds, and with other
            arguments than they expect they would overwrite memory.
    """
    viper = import_viper()
    if viper is None:
        return False
    if getattr(viper, "INTERFACE", None) == interface:
        return True
    del sys.modules["tlc59_viper"]  # This gives its heap back.
    return False
