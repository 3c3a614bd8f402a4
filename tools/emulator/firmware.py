"""These are now in tlc59_sim.emulator.firmware."""

from tlc59_sim.emulator.firmware import BLOCK, littlefs

__all__ = ["BLOCK", "littlefs"]
