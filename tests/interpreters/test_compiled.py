"""The .mpy files that `make deploy` installs load on this MicroPython, and light the chips."""

from contextlib import closing
from functools import cache

import pytest

from rig import pattern
from tools import deploy, mpy
from unix_port import UnixPort

ASK = "import sys; print(sys.implementation._mpy)"
RAM_DISK = """
import os, vfs
class Disk:
    data = bytearray(80 * 512)
    def readblocks(self, block, into, offset=0):
        into[:] = memoryview(self.data)[block * 512 + offset :][: len(into)]
    def writeblocks(self, block, data, offset=0):
        memoryview(self.data)[block * 512 + offset : block * 512 + offset + len(data)] = data
    def ioctl(self, operation, _):
        return {4: 80, 5: 512}.get(operation, 0)

def touch(*paths):
    for path in paths:
        os.mkdir(path[:-1]) if path.endswith("/") else open(path, "w").close()
"""
for_board = cache(mpy.for_board)


@pytest.fixture(scope="module")
def unix_library(tmp_path_factory, emulator):
    """In the place of conftest's source. On firmware, it gives the board the files instead."""
    if not emulator:
        lib = tmp_path_factory.mktemp("lib")
        with closing(UnixPort()) as port:
            files = for_board(int(port.run(ASK))).files
        for name, data in files.items():
            (lib / name).parent.mkdir(parents=True, exist_ok=True)
            (lib / name).write_bytes(data)
        yield lib
        return
    if emulator.name != "micropython":
        pytest.skip("CircuitPython has a compiler of its own")
    source, files = emulator.files, for_board(int(emulator.run(ASK))).files
    emulator.files = {"lib/" + name: data for name, data in files.items()}
    emulator.power_cycle()
    yield None
    emulator.files = source
    emulator.power_cycle()


@pytest.mark.parametrize(
    ("part", "link"),
    [("TLC59116", None), ("TLC59281", "SPILink"), ("TLC59482", "PIOLink")],
)
def test_a_frame_and_pixels_through_the_viper_loops(rig):
    rig.driver(chips=2)
    count, top = rig.value("(len(leds), leds.max_level)")
    levels = pattern(count, top)
    rig.run(f"from array import array; leds.load(array('H' if {top} > 255 else 'B', {levels}))")
    rig.assert_shows(levels)
    rig.run("tlc59.Pixels(leds).load(bytes([255, 0, 255] * (len(leds) // 3)))")
    used = count // 3 * 3
    rig.assert_shows([top, 0, top] * (count // 3) + levels[used:])
    assert rig.value("sys.modules['tlc59_viper.pixels'].__file__").endswith("/pixels.mpy")


def test_every_public_name_and_every_module_imports(rig):
    assert rig.value("[name for name in tlc59.__all__ if not getattr(tlc59, name)]") == []
    for path in mpy.modules():
        rig.make_room()  # No program loads them all.
        module = path.removesuffix(".py").replace("/", ".").removesuffix(".__init__")
        assert rig.value(f"(__import__({module!r}), sys.modules[{module!r}].__file__[-4:])[1]") == (
            ".mpy"
        )


@pytest.mark.parametrize("system", ["VfsLfs2", "VfsFat"])
def test_deploy_can_switch_libraries_on_a_boards_file_system(rig, system):
    rig.restart()  # The disk needs 40 kB in one piece.
    rig.run(deploy.ON_BOARD + RAM_DISK)
    rig.run(f"vfs.{system}.mkfs(Disk()); vfs.mount(vfs.{system}(Disk()), '/ram')")
    rig.run("""
try:
    for name in ("old.py", "new.mpy"):
        prepare("/ram/lib", "/ram/lib/tmp")
        paths = "tlc59/", "tlc59/i2c/", "tlc59/i2c/" + name, "tlc59_viper/"
        touch(*("/ram/lib/tmp/" + path for path in paths))
        switch("/ram/lib", "/ram/lib/tmp")
    left = sorted(os.listdir("/ram/lib")), os.listdir("/ram/lib/tlc59/i2c")
finally:
    vfs.umount("/ram")
    del Disk
""")
    assert rig.value("left") == (["tlc59", "tlc59_viper"], ["new.mpy"])
