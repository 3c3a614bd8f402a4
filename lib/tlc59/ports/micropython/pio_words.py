"""The function that `rp2.asm_pio` runs, in a module that has nothing else to lose.

While it works, `asm_pio` replaces the globals of that function's module with the assembler's own.
An interrupt handler that ran code from the same module would find every name missing. Before
MicroPython 1.28, an exception also leaves the globals like that for good.
"""

if False:  # for type checkers: MicroPython has no typing module
    from collections.abc import Callable, Sequence


def emitter_of(instructions: "Sequence[int]") -> "Callable[[], None]":
    """Return a PIO program's function, for instructions that are assembled already."""

    def program() -> None:
        for instruction in instructions:
            # side(0) leaves the word as it is, and tells the assembler that side-set is not `opt`.
            word(instruction).side(0)  # type: ignore[name-defined]  # noqa: F821

    return program
