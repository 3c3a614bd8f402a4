"""Before 1.25, an RP2's `machine.SPI` ignores miso=None, and takes the board's default pin."""

from machine import mem32

from .. import mcu


class MisoPinsKept:
    """Puts back the function of each pin that can be a MISO, after its `with` block."""

    def __enter__(self) -> None:
        gpio0_ctrl = 0x40014004 if mcu() == "RP2040" else 0x40028004
        registers = [gpio0_ctrl + 8 * gpio for gpio in range(0, 30, 4)]
        self._functions = {register: mem32[register] for register in registers}

    def __exit__(self, *_: object) -> None:
        for register, function in self._functions.items():
            mem32[register] = function
