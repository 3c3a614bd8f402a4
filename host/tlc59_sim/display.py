"""The LEDs in a terminal. Everything drawn comes from the models' outputs."""

from collections.abc import Iterator, Sequence

from rich.table import Table
from rich.text import Text

from .bench import Bench
from .models import TLC59281Matrix

RAMP = "123456789#"
GAMMA = 2.2  # a screen's, so that what is drawn looks as bright as the LED would
AMBER = (1.0, 0.45, 0.03)
UNLIT = "#3a3a3a"

Colour = tuple[float, ...]


def _rows(bench: Bench, order: str | None) -> Iterator[tuple[str, list[Colour]]]:
    """A label and the LEDs of each line: 16 outputs or pixels, or a row of a matrix."""
    for chip in bench.chips:
        light = [min(level, 1.0) for level in chip.outputs]  # a stuck row gives more
        width = 16
        if isinstance(chip, TLC59281Matrix) and chip.height > 1:
            width = chip.width // len(order or "L")
        leds: list[Colour] = [(level,) for level in light]
        if order:
            starts = range(0, len(light) - len(order) + 1, len(order))
            leds = [_mix(order, light[start : start + len(order)]) for start in starts]
        for start in range(0, len(leds), width):
            yield "" if start else repr(chip), leds[start : start + width]


def _mix(order: str, light: Sequence[float]) -> Colour:
    by_letter = dict(zip(order, light, strict=True))
    return tuple(min(1.0, by_letter[letter] + by_letter.get("W", 0)) for letter in "RGB")


def _hex(colour: Colour) -> str:
    return "#" + "".join(f"{round(255 * part ** (1 / GAMMA)):02x}" for part in colour)


def _character(light: float) -> str:
    return RAMP[min(int(10 * light), 9)] if light else "."


def plain(bench: Bench, order: str | None) -> str:
    """An LED is `.` if dark, else 1 to 9 or `#` by tenths of its light. A pixel is #rrggbb."""
    lines = []
    for label, leds in _rows(bench, order):
        cells = (_hex(led) + " " if order else _character(led[0]) for led in leds)
        lines.append(f"{label:<15}{''.join(cells)}".rstrip())
    return "\n".join(lines)


def coloured(bench: Bench, order: str | None) -> Table:
    table = Table.grid(padding=(0, 2))
    for label, leds in _rows(bench, order):
        line = Text(no_wrap=True)
        gap = " " if len(leds) <= 32 else ""
        for led in leds:
            colour = led if order else tuple(led[0] * part for part in AMBER)
            lit = any(led)
            style = _hex(tuple(max(c, 0.02) for c in colour)) if lit else UNLIT
            line.append(("●" if lit else "○") + gap, style)
        if label and table.row_count:
            table.add_row()
        table.add_row(Text(label, "bold"), line)
    return table
