"""How long the one-file TLC59482 takes to send a frame, on three GPIOs and on a hardware SPI."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from tools import ROOT
from tools.emulator import Emulator

from .startup import GIVEN, GIVEN_SPI

CHIPS = (1, 3, 9)
FRAMES = 10


def _milliseconds(board: Emulator, wires: str, chips: int) -> float:
    board.run(f"leds = TLC59482({wires}, lat=pins[2], chips={chips})")
    seconds = []
    for frames in (0, FRAMES):
        start = board.seconds
        board.run(f"for _ in range({frames}): leds.show()")
        seconds.append(board.seconds - start)
    return 1000 * (seconds[1] - seconds[0]) / FRAMES


def basic_frames(image: Path, node: bool) -> Iterator[tuple[str, ...]]:
    """A table of the time that `show()` takes."""
    yield "The one-file TLC59482's show(), ms", *(f"chips={chips}" for chips in CHIPS)
    with closing(Emulator(image, node)) as board:
        board.files = {"tlc59482.py": (ROOT / "lib/tlc59/basic/tlc59482.py").read_bytes()}
        given = GIVEN[board.name]
        ways = {
            "three GPIOs": ([given["TLC59482"]], "sin=pins[0], sclk=pins[1]"),
            "SPI": ([given["TLC59281"], GIVEN_SPI[board.name]], "spi=bus, aux_sclk=aux"),
        }
        for way, (prepare, wires) in ways.items():
            board.power_cycle()
            board.run("\n".join(["from tlc59482 import TLC59482", given[""], *prepare]))
            yield way, *(f"{_milliseconds(board, wires, chips):.2f}" for chips in CHIPS)
