"""Reading what comes out of the last chip's SOUT."""

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any


def reader_of(wires: "Any") -> "Callable[[int, bytearray], None]":
    """Return a function that sends a command unless that is 0, and swaps its data for SOUT's.

    Raises:
        ValueError: These wires cannot read.
    """
    if hasattr(wires, "exchange"):  # A shared bus reads through its MISO.
        return wires.exchange
    sin, sclk, sout = wires.sin, wires.sclk, wires.extra_pin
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
