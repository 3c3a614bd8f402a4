"""On CircuitPython a pin belongs to one object, until that is deinitialised."""

from typing import Annotated, Any

from .arguments import BuiltIn
from .board import Pad, board

DEINITIALISED = "Object has been deinitialised and can no longer be used. Create a new object."


def _pin(value: Any) -> Any:
    if not hasattr(value, "id"):
        raise TypeError(f"pin must be of type Pin, not {type(value).__name__}")
    return value


BoardPin = Annotated[Any, _pin]
OptionalPin = Annotated[Any, lambda value: None if value is None else _pin(value)]


def claim(*pins: Any) -> list[Pad]:
    pads = [board().pads[_pin(pin).id] for pin in pins]
    for pad in pads:
        if ("claim", pad) in board().objects or pads.count(pad) > 1:
            raise ValueError(f"GP{pad.gpio} in use")
    board().objects.update({("claim", pad): True for pad in pads})
    return pads


def unclaim(pads: list[Pad]) -> None:
    while pads:
        pad = pads.pop()
        board().objects.pop(("claim", pad), None)
        pad.release()


class Claimant(BuiltIn):
    """An object that holds `_pads` until `deinit()`, or the end of its `with`."""

    _pads: list[Pad]

    def _live_pad(self) -> Pad:
        if not self._pads:
            raise ValueError(DEINITIALISED)
        return self._pads[0]

    def deinit(self) -> None:
        unclaim(self._pads)

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()


class Deinitialised:
    """What Blinka's objects are left with, in place of their pin or peripheral."""

    def __bool__(self) -> bool:
        return False

    def __getattr__(self, name: str) -> Any:
        raise (AttributeError(name) if name.startswith("_") else ValueError(DEINITIALISED))
