"""Reading what comes out of the last chip's SOUT: a chain's length, and a TLC59482's FC words."""

from random import getrandbits

from micropython import const

from ..driver import Pending, turn_for
from ..links import Link, check_link
from . import MAX_CHIPS

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

_MARK_WORDS = const(4)
_EIO = const(5)

_READFC = const(5)  # The TLC59482's Table 6, in SCLK edges
_USED_BITS = const(0x8FF0)  # Its Table 5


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
    exchange = _reader_of(link._wires)
    link._open()
    nobodys = Pending(lambda: None)  # Nothing is latched, so a failure leaves no chip stale.
    return turn_for(link._wires.bus_key).run_now(nobodys, lambda: _count(exchange))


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


def read_control(leds: "Any") -> list[int]:
    """Do `TLC59482.read_control`."""
    leds._check_open()
    exchange = _reader_of(leds._wires)
    words = bytearray(2 * leds._chips)
    leds._turn.run_now(leds._pending, lambda: exchange(_READFC, words))
    return _nearest_first(words)


def wrong_chips(words: "list[int]", row: bytearray) -> "list[int]":
    """Return the chips whose words are not those of the row that was last written."""
    pairs = enumerate(zip(words, _nearest_first(row)))
    return [chip for chip, (held, written) in pairs if held & _USED_BITS != written]


def _nearest_first(words: bytearray) -> list[int]:
    """The words of a row that is in wire order."""
    return [words[at] << 8 | words[at + 1] for at in range(len(words) - 2, -1, -2)]


def _reader_of(wires: "Any") -> "Callable[[int, bytearray], None]":
    """Return a function that sends a command unless that is 0, and swaps its data for SOUT's.

    Raises:
        ValueError: These wires cannot read.
    """
    if wires.exchange:
        return wires.exchange
    sin, sclk, sout = wires.sin, wires.clock, wires.extra_pin
    if not sout:
        raise ValueError("reading a chain needs the last chip's SOUT: wire it and pass sout=")
    if wires.no_gpio:
        raise ValueError(wires.no_gpio)

    def exchange(edges: int, data: bytearray) -> None:
        wires.take_pins()
        wires.switch_to_gpio()
        sout.listen()
        if edges:
            wires.lat.write(1)
            for _ in range(edges):
                sclk.write(1)
                sclk.write(0)
            wires.lat.write(0)
        for at in range(len(data)):
            byte = data[at]
            for _ in range(8):
                sin.write(byte >> 7)
                byte = byte << 1 & 0xFF | sout.read()  # The next edge moves SOUT on.
                sclk.write(1)
                sclk.write(0)
            data[at] = byte

    return exchange
