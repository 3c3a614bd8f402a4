"""The simulator's emulator, with what only the project needs: boards in Node, and the checkout."""

from pathlib import Path

from tlc59_install import sources
from tlc59_sim import emulator
from tlc59_sim.emulator import BoardError, BusFault
from tlc59_sim.emulator.firmware import Firmware
from tlc59_sim.emulator.in_process import PythonBoard

from .. import ROOT
from .node import NodeBoard

__all__ = ["VIPER", "BoardError", "BusFault", "Emulator", "library"]

VIPER = "lib/tlc59_viper/"


def library(runtime: str | None = None) -> dict[str, bytes]:
    """The package's source by its path on a board: all of it, or what one runtime can load."""
    if runtime:
        return {"lib/" + name: data for name, data in sources.modules(runtime).items()}
    paths = sorted(ROOT.glob("lib/**/*.py"))
    return {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in paths}


class Emulator(emulator.Emulator):
    """An RP2350 runs in Node. With `node` an RP2040 does too, which is several times quicker."""

    def __init__(self, image: Path, node: bool = False) -> None:
        firmware = Firmware(image)
        if node or firmware.chip == "RP2350":
            super().__init__(firmware, make_board=lambda pins: NodeBoard(firmware.chip, pins))
        else:
            super().__init__(firmware, make_board=PythonBoard)
