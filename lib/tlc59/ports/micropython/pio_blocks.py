"""MicroPython's `rp2`: finding state machines, and preparing programs and DMA channels for them."""

import sys

import machine
import rp2

from .pio_words import emitter_of

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Iterator, Sequence
    from typing import Any

    from .gpio import Pin

_first_gpio_bases: "dict[int, Any]" = {}  # of each PIO block whose base we have moved


def idle_machines(pins: "Sequence[Pin]") -> "Iterator[int]":
    """Yield the numbers of the state machines that are stopped and can reach `pins`.

    The highest comes first, because programs tend to take the lowest. On an RP2350B this may move
    a block's GPIO base, so call `restore_gpio_bases()` when you have finished with the machine.
    """
    gpios = [pin.gpio for pin in pins]
    if min(gpios) < 16 and max(gpios) > 31:
        raise ValueError("PIOLink's pins must all be from 0 to 31, or from 16 to 47")
    base = machine.Pin(16 if max(gpios) > 31 else 0)
    # Before MicroPython 1.26, an RP2350's third block never loads a program.
    highest = 7 if sys.implementation.version < (1, 26) else 11
    for number in range(highest, -1, -1):
        try:
            if not rp2.StateMachine(number).active():
                _move_gpio_base(number // 4, base)
                yield number
        except (ValueError, OSError):  # It is absent, or a driver in the firmware has claimed it.
            pass


def restore_gpio_bases() -> None:
    """Put back each GPIO base that we moved, unless its block still holds a program."""
    for number in list(_first_gpio_bases):
        try:
            rp2.PIO(number).gpio_base(_first_gpio_bases[number])
            del _first_gpio_bases[number]
        except OSError:
            pass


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


def _move_gpio_base(number: int, base: "Any") -> None:
    """Make a block reach the 32 GPIOs from `base`. It raises OSError if it holds a program."""
    block = rp2.PIO(number)
    if hasattr(block, "gpio_base") and block.gpio_base() != base:
        before = block.gpio_base()
        block.gpio_base(base)
        _first_gpio_bases.setdefault(number, before)
