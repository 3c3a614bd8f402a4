"""Measuring a chain through its last SOUT."""

from random import getrandbits

from micropython import const

from ..links.base import Link, check_link
from ..turn import turn_on
from .base import MAX_CHIPS

_MARK_WORDS = const(4)


def count_chips(link: Link) -> int:
    """The number of chips between SIN and the link's SOUT. Their outputs do not change."""
    check_link(link)
    link.open()
    return turn_on(link.clock).run(lambda: _count(link))


def _count(link: Link) -> int:
    # Random, so that a mark left in the chain by an interrupted count cannot pass for this one.
    mark = b"\xa5\x3c" + bytes([getrandbits(8) for _ in range(2 * _MARK_WORDS - 2)])
    seen = b""
    for sent in range(MAX_CHIPS + _MARK_WORDS):
        word = bytearray(mark[2 * sent : 2 * sent + 2] or b"\0\0")
        link.exchange(0, word)
        seen = seen[2 - len(mark) :] + bytes(word)
        if seen == mark:
            return sent + 1 - _MARK_WORDS
    raise OSError(5, "nothing came back on SOUT: check the chips' power, SIN, SCLK and each SOUT")
