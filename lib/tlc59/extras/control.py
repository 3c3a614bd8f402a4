"""Reading the TLC59482's function control latch back."""

from micropython import const

if False:  # for type checkers: MicroPython has no typing module
    from ..tlc59482 import TLC59482

_READFC = const(5)  # Table 6, in SCLK edges
_USED_BITS = const(0x8FF0)  # Table 5


def read(chain: "TLC59482") -> "list[int]":
    words = bytearray(2 * chain._chips)
    stale = chain._unsettle()
    try:
        chain._link.exchange(_READFC, words)
    except ValueError:  # no SOUT, so nothing was sent
        chain._stale = stale
        raise
    chain._stale = stale
    return [words[at] << 8 | words[at + 1] for at in chain._offsets]


def verify(chain: "TLC59482") -> "list[int]":
    return [
        chip
        for chip, word in enumerate(read(chain))
        if word & _USED_BITS != chain._control(chip, chain._brightness, chain._auto_refresh)
    ]
