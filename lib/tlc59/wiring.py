"""Reads the user's wiring.py, for boot.py, main.py and the simulator alike.

boot.py knows a well-formed file by itself, so a new key or rule belongs there too. For any other
file it imports this before anything is held dark, so this imports little of the package.
"""

import sys

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

    Entry = dict[str, Any]
    Report = Callable[[str], object]
    Runner = Callable[[str], dict[str, Any]]

# Each kind of part: the keys that it needs, and those that it may have.
_DRIVER = "auto_write brightness rext "
_CHAIN = _DRIVER + "link baudrate spi_id sout aux_sclk chips "
_I2C = "scl sda", _DRIVER + "address frequency reset all_call group_dimming cc_reversed keep"
_ON_OFF = "sin sclk lat", _CHAIN + "blank"
_MATRIX = _CHAIN + "rows row_address height row_on row_delay_us bits refresh_rate"
PARTS = {
    "TLC59108": _I2C,
    "TLC59108F": _I2C,
    "TLC59116": _I2C,
    "TLC59116F": _I2C,
    "TLC59208F": _I2C,
    "TLC5928": _ON_OFF,
    "TLC59281": _ON_OFF,
    "TLC59282": _ON_OFF,
    "TLC59283": _ON_OFF,
    "TLC59281Matrix": ("sin sclk lat blank", _MATRIX),
    "TLC59482": ("sin sclk lat", _CHAIN + "gsclk gsclk_frequency auto_refresh vcc"),
}
# Each link, and the keys of a chain that mean nothing to it.
_LINKS = {
    "SPILink": (),
    "PIOLink": ("spi_id",),
    "BitBangLink": ("baudrate", "spi_id"),
    "SharedSPILink": ("spi_id",),
}
_PINS = "scl sda reset sin sclk lat sout aux_sclk blank gsclk"
_SWITCHES = "auto_write all_call group_dimming cc_reversed keep auto_refresh"
_ROWS = "rows", "row_address"
_SYNONYMS = {"addr": "address", "mosi": "sin", "sck": "sclk", "miso": "sout", "latch": "lat"}
_WORDS = dict(none=None, true=True, yes=True, on=True, false=False, no=False, off=False)
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"

_reported: "set[str]" = set()


def _print_once(line: str) -> None:
    """Print a line once, though boot.py and main.py both read the file."""
    if line not in _reported:
        _reported.add(line)
        print(line)


def read(report: "Report" = _print_once) -> "list[tuple[str, Entry]]":
    """Read CHIPS from wiring.py, and report one line for each mistake in it.

    Args:
        report: A function that takes each such line. The default prints it, unless it has been
            printed since the board was reset.

    Returns:
        A pair for each entry that can be used: how to name it in a message, such as
        "wiring.py, entry 2 (TLC59116)", and its keys, spelt and typed as the drivers take them.
    """
    return check(listed(None, report), report)


def check(entries: "list[Any]", report: "Report" = _print_once) -> "list[tuple[str, Entry]]":
    """The second half of `read()`: check the entries that `listed()` returned."""
    pairs = []
    for number, typed in enumerate(entries, 1):
        name = "wiring.py, entry %d" % number
        try:
            if not isinstance(typed, dict):
                raise ValueError("it must be a dict(part=..., ...), not %r" % (typed,))
            keys = {str(key).strip().lower(): value for key, value in typed.items()}
            part = _choose("part", keys.pop("part", None), PARTS)
            name += " (%s)" % part
            pairs.append((name, _entry(name, part, keys, report)))
        except ValueError as error:
            report("%s: %s" % (name, error))
    return pairs


def listed(
    path: "str | None" = None, report: "Report" = _print_once, run: "Runner | None" = None
) -> "list[Any]":
    """The first half of `read()`: run the file, and return its entries as they were typed.

    Args:
        path: The file. The default is the one that `import wiring` would find.
        report: As for `read()`.
        run: A function that runs a path as a module, and returns its names. It must be given
            with `path`. The default is `import wiring`.

    Returns:
        The entries. If the file cannot be run, one line is reported and there are none.
    """
    try:
        path = path or _find()
        names = _run_if_marked(path) if path else None
        if names is None:
            names = run(path) if run and path else __import__("wiring").__dict__
    except Exception as error:
        line = _line_number(error, path)
        # Each runtime words these in its own way.
        reason = str(error).replace("isn't", "is not").replace("no module", "No module")
        if isinstance(error, SyntaxError):
            reason = "check its commas, brackets, quotes and indents"
        report("wiring.py%s: %s" % (", near line %d" % line if line else "", reason))
        return []
    for name in ("CHIPS", "chips", "Chips"):
        if name in names:
            return _flatten(names[name])
    report("wiring.py: it must set CHIPS, such as CHIPS = [dict(part='TLC59116', scl=7, sda=6)]")
    return []


def _line_number(error: BaseException, path: "str | None") -> int:
    """The last line that `error` passed through in that file or in `exec`'s code, or else 0."""
    # Each runtime tells where an exception happened only as text.
    if sys.implementation.name == "micropython":
        from io import StringIO

        printed = StringIO()
        sys.print_exception(error, printed)  # type: ignore[attr-defined]
        text = printed.getvalue()
    else:
        from traceback import format_exception

        text = "".join(format_exception(error))
    places = text.replace('"%s"' % path, '"<string>"').split('"<string>", line ')[1:]
    return int(places[-1].split()[0].rstrip(",")) if places else 0


def _find() -> "str | None":
    """The path of wiring.py, or None if it is already imported, or compiled, or absent."""
    # A board's `import` takes a byte-order mark for part of the first name, which may be CHIPS.
    if hasattr(sys.modules.get("wiring"), "CHIPS"):
        return None
    for folder in sys.path:
        path = folder + "/wiring.py" if folder else "wiring.py"
        try:
            open(path, "rb").close()
        except OSError:
            continue
        return path
    return None


def _run_if_marked(path: str) -> "dict[str, Any] | None":
    """Run a file that has a byte-order mark, which a board cannot import, and return its names.

    For a file with no mark, it returns None.
    """
    with open(path, "rb") as file:
        source = file.read()
    if b"\0" in source:
        raise ValueError("it is not UTF-8 text: save it again as that")
    if not source.startswith(_BYTE_ORDER_MARK):
        return None
    names = {"__name__": "wiring", "__file__": path}
    exec(source[len(_BYTE_ORDER_MARK) :], names)
    return names


def _flatten(chips: "Any") -> "list[Any]":
    """A comma after the list makes a tuple of it, and one entry may have no list around it."""
    if isinstance(chips, dict):
        for key in list(chips):
            # An iterator, such as reversed(range(15, 23)), would give the next reader no rows.
            if hasattr(chips[key], "__next__"):
                chips[key] = list(chips[key])
        return [chips]
    try:
        items = None if isinstance(chips, (str, bytes)) else list(chips)
    except TypeError:
        items = None
    return [chips] if items is None else [entry for item in items for entry in _flatten(item)]


def _entry(name: str, part: str, typed: "Entry", report: "Report") -> "Entry":
    """Check one entry. A key that is passed over is reported here, and worse is a ValueError."""
    needed, optional = (keys.split() for keys in PARTS[part])
    known = needed + optional
    entry: Entry = {"part": part}
    remarks = []
    for key in sorted(typed):
        meant = _SYNONYMS.get(key, key)
        if key == "link" and typed[key] is None and key in known:
            continue  # the usual one
        if meant in known and (meant == key or meant not in typed):
            try:
                entry[meant] = _value(meant, typed[key])
            except ValueError as error:
                if meant in _SWITCHES.split():
                    entry[meant] = bool(typed[key])  # as a driver would take it
                    report("%s: %s (it is taken as %s)" % (name, error, entry[meant]))
                elif meant in optional and meant in _PINS.split() and _unquote(typed[key]) is True:
                    remarks.append(str(error))  # The part can do without this pin.
                else:
                    raise
            continue
        remark = "a %s takes no %s" % (part, key)
        for other in known:
            if other not in typed and _alike(key, other):
                remark = "there is no key %s: did you mean %s?" % (key, other)
                if other in needed:
                    raise ValueError(remark)
        # Whatever it is like, the key may be meant for the rows. Without it, they could stay on.
        if part == "TLC59281Matrix":
            raise ValueError(remark)
        remarks.append(remark)
    link = entry.get("link", "PIOLink" if part == "TLC59281Matrix" else "SPILink")
    for key in needed:
        # A shared bus has its own data and clock pins.
        if entry.get(key) is None and not (link == "SharedSPILink" and key in ("sin", "sclk")):
            raise ValueError("%s is missing" % key)
    _check_together(entry)
    for key in _LINKS[link]:
        if entry.pop(key, None) is not None:
            remarks.append("a %s takes no %s" % (link, key))
    for remark in remarks:
        report("%s: %s (the key is ignored)" % (name, remark))
    return entry


def _alike(typed: str, key: str) -> bool:
    """Whether they have the same letters, in any order, but for one added, lost or changed."""
    spare = list(key)
    for letter in typed:
        if letter in spare:
            spare.remove(letter)
    return max(len(typed), len(key)) - (len(key) - len(spare)) <= 1


def _check_together(entry: "Entry") -> None:
    """Refuse values that are wrong for this part, or beside each other."""
    part, address = entry["part"], entry.get("address")
    if address is not None and part != "TLC59208F":  # whose driver knows its 64 addresses
        first = 0x60 if part.startswith("TLC59116") else 0x40
        if address not in range(first, first + 16):
            rule = "address must be %#x to %#x, not %#x" % (first, first + 15, int(address))
            if address // 2 in range(first, first + 16):
                rule += ", which is the datasheet's 8-bit form of %#x" % (address // 2)
            raise ValueError(rule)
    if part == "TLC59281Matrix" and entry.get("link", "PIOLink") != "PIOLink":
        raise ValueError("link must be PIOLink for a matrix, not %s" % entry["link"])
    if entry.get("rows") and entry.get("row_address"):
        raise ValueError("give rows or row_address, not both")
    signals = [(key, entry.get(key)) for key in _PINS.split()]
    signals += [(key, pin) for key in _ROWS for pin in entry.get(key, ())]
    for place, (key, pin) in enumerate(signals):
        for other, taken in signals[:place]:
            if pin is not None and pin == taken:
                raise ValueError("%s and %s are both on pin %s" % (other, key, pin))


def _value(key: str, typed: "Any") -> "Any":
    """What a key's value means, with any quotes taken off."""
    if key == "link":
        return _choose(key, typed, _LINKS)
    value = _unquote(typed)
    # Where pins belong, False means what None does: that nothing is wired.
    if key in _ROWS:
        return [] if value is False else _pins(key, typed)
    if key in _PINS.split():
        return None if value is False else _pin(key, typed)
    if isinstance(value, (str, list, tuple)):
        raise ValueError("%s must be a number, True, False or None, not %r" % (key, typed))
    if key == "row_on" and value not in (0, 1):
        raise ValueError("row_on must be 0 or 1, not %r" % (typed,))
    if key == "chips" and not (value and value >= 1 and value == int(value)):
        raise ValueError("chips must be a whole number from 1, not %r" % (typed,))
    return value


def _choose(key: str, typed: "Any", names: "dict[str, Any]") -> str:
    """The one of `names` that is meant, whatever its case, and with or without TLC or Link."""
    word = str(getattr(typed, "__name__", typed)).upper().replace("-Q1", "")
    word = "".join(letter for letter in word if letter not in " -_")
    for name in names:
        if name.upper() in (word, "TLC" + word, word + "LINK"):
            return name
    choices = ", ".join(sorted(names))
    if typed is None:
        raise ValueError("%s is missing: it must be one of %s" % (key, choices))
    raise ValueError("%s must be one of %s, not %r" % (key, choices, typed))


def _unquote(value: "Any") -> "Any":
    """The number, truth or None that a string spells, or else `value`. 1e6 becomes an integer."""
    if isinstance(value, str):
        text = value.strip().lower()
        try:
            value = int(text, 16) if text.startswith("0x") else float(text)
        except ValueError:
            return _WORDS.get(text, value)
    return int(value) if isinstance(value, float) and value % 1 == 0 else value


def _pin(key: str, typed: "Any") -> "Any":
    """The GPIO number in 7, "7", "GP7", "GPIO7" or "IO7", or else a pin that the runtime knows."""
    pin = _unquote(typed)
    if isinstance(pin, bool):  # The drivers would take it for GPIO 0 or 1.
        raise ValueError("%s must be a pin, not %r" % (key, typed))
    for prefix in ("GPIO", "GP", "IO"):
        if isinstance(pin, str) and pin.upper().startswith(prefix):
            number = pin[len(prefix) :].strip()
            pin = int(number) if number.isdigit() else pin
    # Any RP2 can drive these, which spares boot.py the time that the ports take to import.
    on_rp2 = "RP2" in getattr(sys.implementation, "_machine", "").upper()
    if pin is not None and not (on_rp2 and isinstance(pin, int) and 0 <= pin < 30):
        from .ports import port_module

        try:
            port_module("gpio").pin(pin, key != "sout")
        except (TypeError, ValueError) as error:
            raise ValueError("%s: %s" % (key, error)) from None
    return pin


def _pins(key: str, typed: "Any") -> "list[Any]":
    """The pins in a list, a range or a string such as "15-22"."""
    pins = _unquote(typed)
    if isinstance(pins, str):
        first, _, last = (word.strip() for word in pins.partition("-"))
        if first.isdigit() and last.isdigit() and int(first) <= int(last):
            pins = range(int(first), int(last) + 1)
    if pins in (None, ""):
        return []
    try:
        if not isinstance(pins, str):
            pins = [_pin(key, pin) for pin in pins]
            if None not in pins:
                return pins
    except TypeError:
        pass
    raise ValueError("%s must be their pins, such as range(15, 23), not %r" % (key, typed))
