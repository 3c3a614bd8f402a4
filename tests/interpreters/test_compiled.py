"""tlc59.mpy, the package as one file, loads on this MicroPython and lights the chips."""

import re
from contextlib import closing
from functools import cache

import pytest

from benchmarks.programs import PROGRAMS, program_cost
from benchmarks.startup import loose_files
from install_rig import in_lib, one_file, outcome, write
from rig import pattern
from tlc59_install import archive, compilers, sources
from tools.emulator import BoardError
from tools.flash import on_littlefs
from unix_port import UnixPort

FILE = archive.NAME
ON_PROCESSOR = """
import sys
class StandIn:
    modules = sys.modules
    class implementation:
        _mpy = 6 | 3 << 8 | {} << 10 | 1 << 16  # with a flag for an extension of the processor's
sys.modules["sys"] = StandIn
"""


@cache
def with_loops_for_the_unix_port():
    return archive.build(compilers.micropython(), archive.PROCESSORS | {"x64": 2})


@pytest.fixture(scope="module")
def unix_library(tmp_path_factory, emulator):
    """In the place of conftest's source. MicroPython firmware has the file already."""
    if emulator and emulator.name != "micropython":
        pytest.skip("CircuitPython cannot mount a file")
    lib = tmp_path_factory.mktemp("lib")
    write(lib, {FILE: with_loops_for_the_unix_port()})
    return lib


@pytest.fixture
def unix(tmp_path):
    """The unix port, with the file that users get in `tmp_path`."""
    write(tmp_path, one_file())
    with closing(UnixPort(tmp_path)) as board:
        yield board


def test_it_takes_under_160_kb_of_flash():
    assert on_littlefs(one_file()) < 160_000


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
    for path in sources.modules("micropython").keys() - {sources.VIPER + "__init__.py"}:
        rig.make_room()  # No program loads them all.
        module = path.removesuffix(".py").replace("/", ".").removesuffix(".__init__")
        rig.run(f"__import__({module!r})")
        assert rig.value(f"sys.modules[{module!r}].__file__").endswith(".mpy")
    with pytest.raises(BoardError, match="no module named 'tlc59.i2c.absent'"):
        rig.run("import tlc59.i2c.absent")


def test_a_traceback_has_the_sources_files_and_lines(rig):
    with pytest.raises(BoardError) as error:
        rig.run("tlc59.absent")
    with pytest.raises(BoardError) as deeper:
        rig.run("tlc59.gamma_table(255, gamma=-1)")
    for raised in (error, deeper):
        path, line = re.findall(r'File "(tlc59/.*)", line (\d+)', str(raised.value))[-1]
        assert b"raise " in sources.modules("micropython")[path].splitlines()[int(line) - 1]


@pytest.mark.parametrize(("number", "code"), [(4, 4), (7, 4), (10, 10), (11, 11)])
def test_it_has_the_loops_for_an_rp2040_an_rp2350_an_esp32_and_a_c3(unix, number, code):
    """A .mpy file's header has the processor's number. A later Cortex-M runs an RP2040's code."""
    unix.run(ON_PROCESSOR.format(number))
    folder = unix.run("import tlc59, tlc59_viper; print(tlc59_viper.__path__)").strip()
    for path in sources.modules("micropython"):
        if path.startswith(sources.VIPER) and "__" not in path:
            inside = f"{folder}/{path.removeprefix(sources.VIPER)[:-3]}.mpy"
            header = unix.run(f"print(*open({inside!r}, 'rb').read(3))").split()
            assert list(map(int, header)) == [ord("M"), 6, code << 2 | 3]


def test_any_other_processor_gets_the_plain_loops_and_not_a_leftovers(unix, tmp_path):
    write(tmp_path, {"tlc59_viper/__init__.py": b"raise RuntimeError"})
    unix.run("import sys; from tlc59 import Pixels")
    assert "tlc59.loops.pixels" in unix.run("print(*sys.modules)").split()


def test_it_works_from_the_current_folder_after_that_has_changed(unix, tmp_path):
    unix.run(f"import os, sys; sys.path[:] = ['']; os.chdir({str(tmp_path)!r}); import tlc59")
    assert unix.run("os.chdir('/'); print(tlc59.gamma_table(255)[-1])") == "255\n"


@pytest.mark.parametrize("replacement", ["another build", "half copied", "empty", "removed"])
def test_a_program_is_told_to_reset_if_the_file_is_replaced_by_hand(unix, tmp_path, replacement):
    unix.run("from tlc59 import gamma_table")
    copies = {
        "another build": with_loops_for_the_unix_port(),
        "half copied": one_file()[FILE][:60_000],
        "empty": b"",
    }
    (tmp_path / FILE).unlink()
    write(tmp_path, {FILE: copies[replacement]} if replacement in copies else {})
    with pytest.raises(BoardError, match="reset, or install it again"):
        unix.run("from tlc59 import Bank")


def test_a_copy_by_hand_that_was_cut_says_to_install_again():
    assert outcome(in_lib({FILE: one_file()[FILE][:-1]})).endswith("install it again")


@pytest.mark.firmware
@pytest.mark.parametrize("name", PROGRAMS)
def test_it_starts_sooner_than_loose_files_for_little_more_heap(board, record_property, name):
    if board.name != "micropython":
        pytest.skip("CircuitPython cannot mount a file")

    def measure(files):
        board.files = files
        heap, seconds = program_cost(board, name)
        report = board.run("import micropython; micropython.mem_info()")
        return heap, seconds, 16 * int(re.search(r"max free sz: (\d+)", report)[1])

    loose, one = measure(loose_files()), measure(in_lib(one_file()))
    figures = "{:,} / {:,} bytes, {:.2f} / {:.2f} s, and a free block of {:,} / {:,}"
    pairs = [figure for pair in zip(one, loose, strict=True) for figure in pair]
    record_property("figure", f"One file / loose: {figures.format(*pairs)}: {name}")
    assert one[0] <= loose[0] + 1200
    assert one[1] <= loose[1] * 2 / 3  # These are the emulator's, and the same on every run.
    assert one[2] >= loose[2] * 0.9
