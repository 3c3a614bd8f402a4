"""Which chips to put on the bench: from a wiring.py, or from the command line."""

import inspect
import re
import runpy
import sys
from collections.abc import Iterable
from contextlib import redirect_stdout
from functools import partial
from io import StringIO
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from .bench import Bench
from .circuit import Circuit
from .models import PARTS, ChainModel, I2CPart
from .wire import Wire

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
ESP32S3: list[Entry] = [
    {"part": "TLC59108", "address": 0x40, "scl": 9, "sda": 8},
    {"part": "TLC59116", "address": 0x60, "scl": 9, "sda": 8},
    {"part": "TLC59281", "sin": 11, "sclk": 12, "lat": 10, "blank": 14, "chips": 2},
    {"part": "TLC59482", "sin": 4, "sclk": 5, "lat": 6, "gsclk": 7, "chips": 2},
]
ESP32C3: list[Entry] = [
    {"part": "TLC59108", "address": 0x40, "scl": 1, "sda": 0},
    {"part": "TLC59116", "address": 0x60, "scl": 1, "sda": 0},
    {"part": "TLC59281", "sin": 7, "sclk": 6, "lat": 10, "blank": 3, "chips": 2},
]
# A C3 has pins for one chain, so a TLC59482 that is asked for takes the TLC59281's.
ESP32C3_WALL: Entry = {"part": "TLC59482", "sin": 7, "sclk": 6, "lat": 10, "gsclk": 3, "chips": 2}
ROWS = range(15, 23)  # a matrix's, which otherwise takes the TLC59281's pins
SPANS = "rows", "row_address"  # the keys that hold several GPIOs
PINS = "scl", "sda", "reset", "sin", "sclk", "lat", "sout", "aux_sclk", "blank", "gsclk"
DECODER_KEYS = "row_address", "height"  # which earlier simulators passed over
SPARE_LAT = 19  # an earlier wiring.py had an ESP32's LAT here


class File(NamedTuple):
    """What a wiring.py holds."""

    typed: list[Any]  # its CHIPS
    entries: list[Entry]  # those that can be used, as the drivers take them
    remarks: str  # the lines that a board would print

    @property
    def mistaken(self) -> bool:
        """Whether the file could not be run, or an entry had to be left out."""
        return len(self.entries) < len(self.typed) or bool(self.remarks and not self.typed)


def defaults(board: str) -> list[Entry]:
    return {"esp32": ESP32, "esp32s3": ESP32S3, "esp32c3": ESP32C3}.get(board, RP2040)


def read(path: Path) -> File:
    """Read a wiring.py as a board does. Call it on the bench, as the file asks what it is on."""
    try:
        from tlc59.wiring import check, listed
    except ImportError:  # The script has an earlier release of the library beside it.
        entries = runpy.run_path(str(path)).get("CHIPS", [])
        return File(entries, entries, "")

    with redirect_stdout(StringIO()) as printed:
        typed = listed(str(path), run=partial(runpy.run_path, run_name="wiring"))
        entries = [entry for _, entry in check(typed)]
    remarks = ""
    for line in printed.getvalue().splitlines(keepends=True):
        if line.startswith("wiring.py"):
            remarks += line
        else:  # the file's own
            print(end=line)
    return File(typed, entries, remarks)


def as_wired(file: File) -> File:
    """The file, with an entry for everything in it that says enough to be put on a bench.

    A mistake that makes main.py leave a chip out does not unsolder it, and a script of the user's
    may drive it all the same. The mistake keeps its line among the remarks.
    """
    try:
        from tlc59.wiring import check
    except ImportError:  # as in `read`
        return file

    entries, remarks = [], file.remarks
    for number, typed in enumerate(file.typed, 1):
        checked = [entry for _, entry in check([typed], lambda line: None)]
        if not checked and not (isinstance(typed, dict) and typed.get("part") in list(PARTS)):
            continue
        entry = checked[0] if checked else {"part": typed["part"]} | model_keys(typed)
        refusal = _refusal(entry)
        plainer = {key: value for key, value in entry.items() if key not in DECODER_KEYS}
        if refusal and not _refusal(plainer):
            name = f"wiring.py, entry {number} ({entry['part']})"
            remarks += f"{name}: {refusal} (it is wired with no decoder)\n"
            entries.append(plainer)
        elif checked or not refusal:
            entries.append(entry)
    return File(file.typed, entries, remarks)


def _refusal(entry: Entry) -> str:
    """Why there can be no model of this entry, or nothing if there can."""
    try:
        PARTS[entry["part"]](Circuit(), **model_keys(entry))
    except (KeyError, TypeError, ValueError) as error:  # the first, for a pin that is None
        return str(error)
    return ""


def gpio_of(pin: Any) -> int | None:
    """The GPIO of a number or of either runtime's pin, or None for anything else."""
    pin = getattr(pin, "_pin", pin)  # a DigitalInOut's
    number = pin._pad.gpio if hasattr(pin, "_pad") else getattr(pin, "id", pin)
    return number if isinstance(number, int) else None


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
    return {"none": None, "true": True, "false": False}.get(text.lower(), text)


def from_option(text: str, board: str) -> Entry:
    """A --chip. Pins that it leaves out are the default ones of that kind of part."""
    part, given = parse(text)
    part = {name.upper(): name for name in PARTS}.get(part.upper(), part.upper())
    allowed = _keywords(part)
    if "rows" in allowed:
        allowed = list(dict.fromkeys([*allowed, "row_delay_us"]))  # it is the driver's
        given |= {key: _span(key, given[key]) for key in SPANS if key in given}
        if not given.get("row_address"):
            given.setdefault("rows", ROWS)
    for key, value in given.items():
        if key not in allowed:
            raise ValueError(f"a {part} takes {', '.join(allowed)}, not {key!r}")
        if isinstance(value, str):
            raise ValueError(f"{key} must be a number or None, not {value!r}")
        if key in PINS and value is True:
            raise ValueError(f"{key} must be a GPIO or None, not True")
        if key in PINS and value is False:
            given[key] = None
    if issubclass(PARTS[part], I2CPart):
        usual = {key: defaults(board)[0][key] for key in ("scl", "sda")}
    else:
        known = [*defaults(board), ESP32C3_WALL]
        usual = next(entry for entry in known if issubclass(PARTS[part], PARTS[entry["part"]]))
    return usual | given | {"part": part}


def as_option(entry: Entry) -> str:
    """The text that `from_option` turns into `entry`."""
    words = [entry["part"]]
    for key, value in entry.items():
        if key in SPANS:
            if value:
                words.append(f"{key}={value[0]}-{value[-1]}")
            elif key == "rows" and not entry.get("row_address"):
                words.append("rows=None")
        elif key != "part":
            words.append(f"{key}={value:#x}" if key == "address" else f"{key}={value}")
    return ",".join(words)


def _span(key: str, value: object) -> range:
    if value is None:
        return range(0)
    span = re.fullmatch(r"(\d+)-(\d+)", str(value))
    if not span or int(span[1]) > int(span[2]):
        example = "15-22" if key == "rows" else "15-17"
        raise ValueError(f"{key} must be GPIOs such as {example}, or None, not {value!r}")
    return range(int(span[1]), int(span[2]) + 1)


def _keywords(part: str) -> list[str]:
    if part not in PARTS:
        raise ValueError(f"part must be one of {', '.join(PARTS)}, not {part!r}")
    return list(inspect.signature(PARTS[part]).parameters)[1:]


def connect(bench: Bench, entries: Iterable[Entry]) -> None:
    """Wire the chips up. Keys that only a driver needs, such as `link`, are passed over."""
    for entry in entries:
        try:
            bench.add(entry.get("part", ""), **model_keys(entry))
        except TypeError as error:
            raise ValueError(f"{entry}: {error}") from None


def model_keys(entry: Entry) -> Entry:
    """What a model takes of an entry."""
    wanted = _keywords(entry.get("part", ""))
    kept = {key: value for key, value in entry.items() if key in wanted}
    return kept | {key: _plain(kept[key]) for key in (*PINS, *SPANS) if key in kept}


def _plain(value: Any) -> Any:
    """`value`, with GPIO numbers for any pin objects, and None for False or True."""
    if isinstance(value, bool):
        return None
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    return value if gpio_of(value) is None else gpio_of(value)


def join_spare_lat(bench: Bench) -> None:
    """On an ESP32's default wiring, LAT is GPIO 33 or 19: the first to rise after a clock."""
    usual, pads = ESP32[2]["lat"], bench._board.pads
    chains = [c for c in bench.chips if isinstance(c, ChainModel) and c.pins["lat"] == usual]
    used = {gpio for chip in bench.chips for gpio in chip.pins.values()}
    if bench.board != "esp32" or SPARE_LAT in used or len(chains) != 1:
        return
    (chain,), lat = chains, pads[usual].wire
    pads[usual].wire = Wire()
    chosen: list[int] = []

    def pass_on(gpio: int, level: int) -> None:
        if level and not chosen and chain._clocks:
            chosen.append(gpio)
            chain.pins["lat"] = gpio
        if gpio in chosen:
            lat.drive(level)

    for gpio in (usual, SPARE_LAT):
        pads[gpio].wire.listeners.append(partial(pass_on, gpio))


def offer(entries: list[Entry]) -> None:
    """Make `import wiring` give the script these chips."""
    module = sys.modules["wiring"] = ModuleType("wiring")
    vars(module)["CHIPS"] = entries
