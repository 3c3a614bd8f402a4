"""The simulator's framebuf, against the real one in MicroPython's unix port."""

import random
import subprocess
from array import array

import pytest

from tlc59_sim.shims import font, framebuf
from unix_port import find

BITS = dict(MONO_VLSB=1, MONO_HLSB=1, MONO_HMSB=1, GS2_HMSB=2, GS4_HMSB=4, GS8=8, RGB565=16)
PROLOGUE = """
from array import array
from framebuf import *
def attempt(code):
    try:
        result = eval(code)
        print(code, "made" if isinstance(result, FrameBuffer) else result, bytes(buffer).hex())
    except (TypeError, ValueError) as error:
        print(code, type(error).__name__)
buffer = bytearray(4)
"""


@pytest.fixture
def compare(bench, capsys, tmp_path):
    def run(lines):
        program = tmp_path / "draw.py"
        program.write_text(PROLOGUE + "\n".join(lines))
        real = subprocess.run([find(), program], capture_output=True, text=True, check=True)
        exec(program.read_text(), {})
        ours = capsys.readouterr().out.splitlines()
        assert ours
        for line, expected in zip(ours, real.stdout.splitlines(), strict=True):
            assert line == expected

    return run


def drawings(pick):
    def some(count, low=-6, high=20):
        return ", ".join(str(pick.randint(low, high)) for _ in range(count))

    colour = pick.choice([0, 1, 2, -1, 256, pick.getrandbits(17)])
    filled = pick.random() < 0.5
    corners = some(pick.randint(0, 13), -9, 9)
    name = pick.choice([name for name in BITS if BITS[name] < 8])
    sprite = f"(bytearray({pick.randbytes(40)}), {some(2, 1, 7)}, {name})"
    palette = f"FrameBuffer(bytearray({pick.randbytes(32)}), 16, 1, {pick.choice(list(BITS))})"
    return [
        f"fill({colour})",
        f"pixel({some(2, -1, 12)})",
        f"pixel({some(2, -1, 12)}, {colour})",
        f"hline({some(3)}, {colour})",
        f"vline({some(3)}, {colour})",
        f"fill_rect({some(4)}, {colour})",
        f"rect({some(4)}, {colour}, {filled})",
        f"line({some(4)}, {colour})",
        f"ellipse({some(2, 0, 12)}, {some(2, -1, 9)}, {colour}, {filled})",
        f"ellipse({some(2, 0, 12)}, {some(2, 0, 3)}, {colour}, {filled}, {some(1, 0, 31)})",
        f"poly({some(2, 0, 9)}, array('h', [{corners}]), {colour}, {filled})",
        f"scroll({some(2, -9, 9)})",
        f"blit(FrameBuffer{sprite}, {some(2, -5, 12)})",
        f"blit({sprite}, {some(2, -5, 12)}, {some(1, -1, 2)})",
        f"blit({sprite}, {some(2, -5, 12)}, {some(1, -1, 2)}, {palette})",
        f"blit(picture, {some(2, -3, 3)})",
    ]


@pytest.mark.parametrize("name", BITS)
def test_it_draws_the_same_bytes_as_the_firmware(compare, name):
    pick, lines = random.Random(name), []
    for _ in range(25):
        width, height = pick.randint(1, 17), pick.randint(1, 16)
        noise = pick.randbytes(48 * BITS[name])
        lines.append(f"buffer = bytearray({len(noise)})")
        stride = pick.choice(["", width + pick.randint(0, 5)])
        lines.append(f"picture = FrameBuffer(buffer, {width}, {height}, {name}, {stride})")
        lines.append(f"noise = {noise}")
        for call in drawings(pick):
            lines.append(f"buffer[:] = noise; attempt({'picture.' + call!r})")
    compare(lines)


def test_it_needs_as_big_a_buffer_as_the_firmware(compare):
    compare(
        f"attempt('FrameBuffer(bytearray({size}), {shape}, {name}, {stride})')"
        for name in BITS
        for shape, stride in [("3, 2", 3), ("3, 9", 5), ("9, 1", 11), ("3, 2", 2), ("0, 1", 1)]
        for size in range(20)
    )


def test_it_takes_and_refuses_what_the_firmware_does(compare):
    calls = """
        FrameBuffer(bytes(4), 2, 2, GS8); FrameBuffer([0] * 4, 2, 2, GS8); FrameBuffer(buffer, 2, 2)
        FrameBuffer(buffer, 2, 2, 9); FrameBuffer(buffer, 2.0, 2, GS8); FrameBuffer1(buffer, 4, 8)
        FrameBuffer(buffer, 2, 2, format=GS8); list(memoryview(p).hex()); p.fill(0.5); p.fill(None)
        p.pixel(0.5, 0); p.pixel(9, 0.5); p.pixel(0, 0, None); p.line(0, 0, 1.5, 1, 1)
        p.hline(0, 0, 9.5, 1); p.rect(0, 0, 1, 1, 1, f=True); p.text(5, 0, 0); p.text("a", 0.5, 0)
        p.poly(0, 0, [0, 0, 1, 1], 1); p.scroll(0.5, 0); p.blit(buffer, 0, 0); p.blit((), 0, 0)
        p.blit((b"abcd", 2, 2, GS8), 1, 0); p.text(" \\0A", -16, 0); p.ellipse(0, 0, 1.0, 1, 1)
    """
    attempts = [call.strip() for line in calls.strip().splitlines() for call in line.split(";")]
    compare(["p = FrameBuffer(buffer, 2, 2, GS8)", *(f"attempt({call!r})" for call in attempts)])


def test_a_subclass_has_its_own_arguments_attributes_and_methods(compare):
    subclass = """
class Screen(FrameBuffer):
    def __init__(self, size, *, name):
        self.width = self._width = self._buffer = self._surface = name
        super().__init__(buffer, size, size, GS8)
    def pixel(self, *arguments):
        raise ValueError
    fill_rect = hline = pixel
screen = Screen(2, name="mine")
"""
    calls = ["fill(3)", "rect(0, 0, 1, 2, 5)", "line(0, 0, 1, 1, 7)", "blit(screen, 1, 0)", "width"]
    compare([subclass, *(f"attempt('screen.{call}')" for call in calls)])


def test_a_frame_buffer_shows_the_items_of_its_array():
    picture = framebuf.FrameBuffer(array("H", [0, 0]), 2, 1, framebuf.RGB565)
    picture.pixel(1, 0, 0x1234)
    view = memoryview(picture)
    assert (view.itemsize, list(view.cast("B").cast("H"))) == (2, [0, 0x1234])


def test_text_has_a_cell_of_8_by_8_for_each_byte_and_is_clipped():
    buffer = bytearray(8 * 5)
    framebuf.FrameBuffer(buffer, 40, 8, framebuf.MONO_VLSB).text("L é|", 0, 0)
    box = [0, 0x7F, 0x41, 0x41, 0x41, 0x7F, 0, 0]
    assert list(buffer[:32]) == [0, 0x7F, 0x40, 0x40, 0x40, 0x40, 0, 0] + [0] * 8 + box + box
    framebuf.FrameBuffer(buffer, 3, 2, framebuf.GS8).text("L", -1, -5, 9)
    assert list(buffer[:6]) == [9, 0x7F, 0x40, 9, 9, 9]


def test_every_printable_character_has_a_shape_of_its_own():
    assert len({tuple(font.dots(code)) for code in range(32, 128)}) == 96


TEXT = """
import board
from adafruit_framebuf import FrameBuffer
buffer = bytearray(6)
for _ in range(2):
    FrameBuffer(buffer, 6, 8).text("L", 0, 0, 1)
print(buffer.hex())
"""


def test_adafruit_framebuf_gets_a_font_and_a_note_that_a_board_needs_one(sim):
    result = sim(code=TEXT)
    assert "7f4040404000" in result.stdout
    assert result.stderr.count("A board needs font5x8.bin") == 1


def test_a_font_beside_the_script_is_preferred(sim, tmp_path):
    (tmp_path / "sign").mkdir()
    (tmp_path / "sign/code.py").write_text(TEXT)
    (tmp_path / "sign/font5x8.bin").write_bytes(bytes([5, 8]) + b"\x55" * 5 * 256)
    result = sim("sign/code.py")
    assert ("555555555500" in result.stdout, result.stderr) == (True, "")
