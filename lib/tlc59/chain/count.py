"""Finding out how long a chain is."""

from random import getrandbits

from micropython import const

from ..driver import turn_for
from ..links import Link, check_link
from ..links.read_back import reader_of
from . import MAX_CHIPS

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable

_MARK_WORDS = const(4)
_EIO = const(5)


def count_chips(link: Link) -> int:
    """Count the chips in a chain. Nothing is latched, so their outputs do not change.

    Args:
        link: A link that was given `sout`, the pin wired to the last chip's SOUT. A
            `SharedSPILink` reads its bus's MISO instead.

    Returns:
        The number of chips, up to 1,024. It is 0 if SIN is wired straight to `sout`.

    Raises:
        TypeError: `link` is not a link.
        ValueError: The link cannot read, or a matrix is using it.
        OSError: Nothing came back on SOUT.
    """
    check_link(link)
    exchange = reader_of(link._wires)
    link._open()
    turn = turn_for(link._wires.bus_key)
    was_busy, turn.busy = turn.busy, True
    try:
        return _count(exchange)
    finally:
        turn.busy &= was_busy
        turn.serve()


def _count(exchange: "Callable[[int, bytearray], None]") -> int:
    """Shift a mark in and then zeros, a chip's worth at a time, until the mark comes out."""
    # It is random, so that a mark left in the chain by an interrupted count cannot pass for it.
    mark = b"\xa5\x3c" + bytes([getrandbits(8) for _ in range(2 * _MARK_WORDS - 2)])
    last_seen = b""
    for words_before in range(MAX_CHIPS + _MARK_WORDS):
        word = bytearray(mark[2 * words_before : 2 * words_before + 2] or b"\0\0")
        exchange(0, word)
        last_seen = (last_seen + bytes(word))[-len(mark) :]
        if last_seen == mark:
            return words_before + 1 - _MARK_WORDS
    raise OSError(
        _EIO, "nothing came back on SOUT: check the chips' power, SIN, SCLK and each SOUT"
    )
