"""Which chips to put on the bench: from a wiring.py, or from the command line."""

import inspect
import re
import runpy
import sys
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

from .bench import Bench
from .models import PARTS, I2CModel

Entry = dict[str, Any]

# The pins of the project's own wiring.py, for a script that has none beside it.
RP2040: list[Entry] = [
    {"part": "TLC59108", "address": 0x40, "scl": 7, "sda": 6},
    {"part": "TLC59116", "address": 0x60, "scl": 7, "sda": 6},
    {"part": "TLC59281", "sin": 3, "sclk": 2, "lat": 5, "blank": 8, "chips": 2},
    {"part": "TLC59482", "sin": 11, "sclk": 10, "lat": 13, "gsclk": 14, "chips": 2},
]
ESP32: list[Entry] = [
    {"part": "TLC59108", "address": 0x40, "scl": 22, "sda": 21},
    {"part": "TLC59116", "address": 0x60, "scl": 22, "sda": 21},
    {"part": "TLC59281", "sin": 23, "sclk": 18, "lat": 33, "blank": 4, "chips": 2},
    {"part": "TLC59482", "sin": 25, "sclk": 26, "lat": 27, "gsclk": 32, "chips": 2},
]
ROWS = range(15, 23)  # a matrix's, which otherwise takes the TLC59281's pins


def defaults(board: str) -> list[Entry]:
    return ESP32 if board == "esp32" else RP2040


def read(path: Path) -> list[Entry]:
    """A wiring.py's CHIPS. Call it on the bench, as the file asks what board it is on."""
    chips = runpy.run_path(str(path)).get("CHIPS")
    if not isinstance(chips, list | tuple) or not all(isinstance(c, dict) for c in chips):
        raise ValueError(f"{path} must set CHIPS to a list of dicts")
    return list(chips)


def parse(text: str) -> tuple[str, Entry]:
    """Split "NAME,key=value,..." into the name and the rest. Numbers become numbers."""
    name, *pairs = (word.strip() for word in text.split(","))
    values: Entry = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise ValueError(f"{text!r}: {pair!r} must be key=value")
        values[key] = _number(value)
    return name, values


def _number(text: str) -> object:
    for convert in (lambda text: int(text, 0), float):
        try:
            return convert(text)
        except ValueError:
            pass
    return None if text.lower() == "none" else text


def from_option(text: str, board: str) -> Entry:
    """A --chip. Pins that it leaves out are the default ones of that kind of part."""
    part, given = parse(text)
    part = {name.upper(): name for name in PARTS}.get(part.upper(), part.upper())
    allowed = _keywords(part)
    if "rows" in allowed:
        given["rows"] = _rows(given["rows"]) if "rows" in given else ROWS
    for key, value in given.items():
        if key not in allowed:
            raise ValueError(f"a {part} takes {', '.join(allowed)}, not {key!r}")
        if isinstance(value, str):
            raise ValueError(f"{key} must be a number or None, not {value!r}")
    if issubclass(PARTS[part], I2CModel):
        usual = {key: defaults(board)[0][key] for key in ("scl", "sda")}
    else:
        usual = next(e for e in defaults(board) if issubclass(PARTS[part], PARTS[e["part"]]))
    return usual | given | {"part": part}


def _rows(value: object) -> range:
    if value is None:
        return range(0)
    if not (span := re.fullmatch(r"(\d+)-(\d+)", str(value))):
        raise ValueError(f"rows must be GPIOs such as 15-22, or None, not {value!r}")
    return range(int(span[1]), int(span[2]) + 1)


def _keywords(part: str) -> list[str]:
    if part not in PARTS:
        raise ValueError(f"part must be one of {', '.join(PARTS)}, not {part!r}")
    return list(inspect.signature(PARTS[part]).parameters)[1:]


def connect(bench: Bench, entries: Iterable[Entry]) -> None:
    """Wire the chips up. Keys that only a driver needs, such as `link`, are passed over."""
    for entry in entries:
        wanted = _keywords(entry.get("part", ""))
        try:
            bench.add(entry["part"], **{key: entry[key] for key in wanted if key in entry})
        except TypeError as error:
            raise ValueError(f"{entry}: {error}") from None


def join_spare_lat(bench: Bench) -> None:
    """On an ESP32's default wiring, GPIO 19 reaches the TLC59281's LAT too: scripts use either."""
    used = {gpio for chip in bench.chips for gpio in chip.pins.values()}
    if bench.board == "esp32" and 19 not in used:
        wires = bench._circuit.wires
        wires[ESP32[2]["lat"]].follow(wires[19])


def offer(entries: list[Entry]) -> None:
    """Make `import wiring` give the script these chips."""
    module = sys.modules["wiring"] = ModuleType("wiring")
    vars(module)["CHIPS"] = entries
