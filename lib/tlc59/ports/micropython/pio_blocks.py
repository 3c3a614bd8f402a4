"""MicroPython's `rp2`: finding state machines, and preparing programs and DMA channels for them."""

import sys

import rp2

from .pio_words import emitter_of

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Iterator, Sequence
    from typing import Any


_bases: "Any" = None  # pio_bases.py, if this chip's blocks have a GPIO base
if hasattr(rp2.PIO, "gpio_base"):
    from . import pio_bases as _bases


def idle_machines(pins: "Any") -> "Iterator[int]":
    """Yield the numbers of the state machines that are stopped and can reach `pins`.

    The highest comes first, because programs tend to take the lowest. On an RP2350B this may move
    a block's GPIO base, so call `restore_gpio_bases()` when you have finished with the machine.
    """
    base = _bases and _bases.base_for(pins)
    # Before MicroPython 1.26, an RP2350's third block never loads a program.
    for number in range(7 if sys.implementation.version < (1, 26) else 11, -1, -1):
        try:
            if not rp2.StateMachine(number).active():
                if _bases:
                    _bases.move_base(number // 4, base)
                yield number
        except (ValueError, OSError):  # It is absent, or a driver in the firmware has claimed it.
            pass


def restore_gpio_bases() -> None:
    """Undo what `idle_machines` did to an RP2350B, where that can be done."""
    if _bases:
        _bases.restore_bases()


def assemble(words: "Sequence[int]", bits: int, out: "Any", set_: "Any", side: int) -> "Any":
    """Return a program that `rp2` can load.

    Args:
        words: Its instructions, each with one bit of side-set.
        bits: How many bits autopull takes at a time.
        out: The first modes of the OUT pins, as `asm_pio` takes them.
        set_: The same for the SET pins.
        side: The same for the side-set pin.
    """
    assembler = rp2.asm_pio(
        out_init=out, set_init=set_, sideset_init=side, autopull=True, pull_thresh=bits
    )
    return assembler(emitter_of(words))


def idle_dma_channel() -> "Any":
    """Claim a DMA channel. Before MicroPython 1.27, a soft reset can have left it busy."""
    dma = rp2.DMA()
    dma.active(0)
    return dma


def dma_control(dma: "Any", chain_to: int, **fields: int) -> int:
    """Return the control word of a DMA channel that writes to one address."""
    # Before MicroPython 1.26, an RP2350's default chain_to lands in the ring's bits.
    return dma.pack_ctrl(chain_to=chain_to, ring_size=0, ring_sel=False, inc_write=False, **fields)


def tx_dreq(number: int) -> int:
    """Return the signal by which a state machine asks DMA for another word."""
    return 8 * (number // 4) + number % 4
