"""Writes the README's pictures: the demo's to the path given, and the matrix's beside it."""

import io
import re
import runpy
import sys
from contextlib import suppress
from pathlib import Path

from rich.console import CONSOLE_SVG_FORMAT, Console  # type: ignore[attr-defined]

from tlc59_sim import Bench, display, wiring
from tlc59_sim.circuit import SECOND

from . import ROOT

MOMENT = 0.8 * SECOND
# Without its web fonts, which a README's pictures may not load.
TEMPLATE = re.sub(r"\s*@font-face \{\{.*?\}\}", "", CONSOLE_SVG_FORMAT, flags=re.DOTALL)


def picture(script: str = "main.py", chips: list[wiring.Entry] = wiring.RP2040) -> str:
    """What is drawn at one moment of `script`, which Ctrl-C then ends."""
    console = Console(record=True, width=48, file=io.StringIO(), color_system="truecolor")
    with Bench() as bench, suppress(KeyboardInterrupt):
        wiring.connect(bench, chips)

        def draw() -> None:
            console.width = max(48, 16 + 2 * max(getattr(chip, "width", 0) for chip in bench.chips))
            console.print(display.coloured(bench, None))
            bench._circuit.ctrl_c = True

        bench._circuit.at(MOMENT, draw)
        runpy.run_path(str(ROOT / script), run_name="__main__")
    title = "tlc59-sim " + script
    return console.export_svg(title=title, code_format=TEMPLATE, unique_id="tlc59")


def matrix_picture() -> str:
    chip = wiring.from_option("TLC59281Matrix", "rp2040")
    return picture("examples/tlc59_matrix_ripples.py", [chip])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(picture())
    Path(sys.argv[1]).with_name("matrix.svg").write_text(matrix_picture())
