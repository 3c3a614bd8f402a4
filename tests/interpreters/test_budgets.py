"""The flash and heap that the package takes when installed from source. Each figure is printed."""

import pytest

from rig import CHAIN_PARTS, I2C_PARTS, combinations
from tools.emulator import library
from tools.emulator.firmware import BLOCK, littlefs

FLASH = 67 * BLOCK  # what version 0.1.0 took, 274 kB
HEAP = {"TLC59281": 38_000, "TLC59482": 43_000} | dict.fromkeys(I2C_PARTS, 33_000)  # against growth
IN_USE = "(gc.collect(), gc.mem_alloc())[1]"
DRIVERS = [row[1:] for row in combinations(I2C_PARTS + CHAIN_PARTS, ["rp2040"])]


def test_flash(record_property):
    """Every block in use on a file system that holds nothing else.

    `os.statvfs()` says more, as it counts each folder's two blocks twice.
    """
    taken = littlefs(library("micropython"), blocks=352).used_block_count * BLOCK
    record_property("figure", f"{taken:7,} of {FLASH:7,} bytes of flash: the package")
    assert taken <= FLASH


@pytest.mark.firmware
@pytest.mark.parametrize(("part", "link"), DRIVERS)
def test_heap_of_one_driver_and_its_link(board, rig, record_property):
    """From before `import tlc59` to after a store and a frame, with the modules that they load."""
    rig.run("del tlc59, sys.modules['tlc59']")
    before = rig.value(IN_USE)
    rig.run("import tlc59")
    rig.driver()
    rig.run("leds[0] = leds.max_level; leds.show()")
    taken = rig.value(IN_USE) - before
    assert rig.light[0]
    budget = HEAP[rig.part]
    what = f"{rig.part}, {rig.link or 'open_i2c'}"
    record_property("figure", f"{taken:7,} of {budget:7,} bytes of heap: {what}")
    assert taken <= budget
