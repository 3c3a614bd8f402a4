"""Hold BLANK high, LAT low and a matrix's rows off: a TLC59281 powers up with garbage in its latch.

Only resistors cover the time before this runs, and CircuitPython lets go of every pin after it.
"""

# The LEDs may be lit while this loads, and what it loads stays in the heap. So tlc59.wiring, which
# forgives and explains mistakes, is imported only for a file that is not plainly right.

import sys

if False:  # for type checkers: a board has no typing module
    from typing import Any

PIN_KEYS = "scl", "sda", "reset", "sin", "sclk", "lat", "sout", "aux_sclk", "blank", "gsclk"
# By family, the GPIOs of an ESP32 that serve its flash or, from 34 up, are only inputs.
RESERVED_ON_ESP32 = {
    "S2": (27, 28, 29, 30, 31, 32, 46),
    "S3": range(27, 33),
    "C2": range(11, 18),
    "C3": range(11, 18),
    "C5": range(16, 23),
    "C6": range(24, 31),
    "H2": range(15, 22),
    "P4": (),
    "PI": (6, 7, 8, 9, 10, 11, 16, 17, 34, 35, 36, 37, 38, 39),  # an ESP32-PICO
    "": (6, 7, 8, 9, 10, 11, 34, 35, 36, 37, 38, 39),  # the original, in any other package
}
mcu = getattr(sys.implementation, "_machine", "").split(" ")[-1].upper().replace("-", "")
reserved = RESERVED_ON_ESP32.get(mcu[5:7], RESERVED_ON_ESP32[""]) if "ESP32" in mcu else ()

try:
    from machine import Pin

    def find(gpio: "Any") -> "Any":
        return gpio if isinstance(gpio, Pin) else Pin(gpio)

    def hold(gpio: "Any", level: int) -> None:
        Pin(gpio, Pin.OUT, value=level)

except ImportError:
    import microcontroller
    from digitalio import DigitalInOut
    from microcontroller import Pin

    def find(gpio: "Any") -> "Any":
        for name in ("GPIO%s", "GP%s", "D%s"):
            gpio = getattr(microcontroller.pin, name % gpio, gpio)
        return gpio

    def hold(gpio: "Any", level: int) -> None:
        DigitalInOut(find(gpio)).switch_to_output(level)


def is_pin(key: str, gpio: "Any") -> bool:
    """Whether this is certainly a pin that can serve as `key`. It does not touch the pin."""
    if type(gpio) is not int:
        # MicroPython makes a Pin even of a GPIO that serves the flash.
        return isinstance(gpio, Pin) and not (reserved and hasattr(Pin, "OUT"))
    if gpio in reserved and not (key == "sout" and gpio >= 34):
        return False
    try:
        return type(find(gpio)) is not int
    except ValueError:
        return False


def keys_of(part: str, link: "str | None") -> "tuple[str, str]":
    """The pins that a part needs, and its other keys. An unknown part or link is a KeyError."""
    if part in ("TLC59108", "TLC59108F", "TLC59116", "TLC59116F", "TLC59208F"):
        return "scl sda", "address frequency reset all_call group_dimming cc_reversed keep"
    chain = "link chips sin sclk sout aux_sclk "
    if part == "TLC59281Matrix" and link in (None, "PIOLink"):
        matrix = "baudrate rows row_address height row_on row_delay_us bits refresh_rate"
        return "sin sclk lat blank", chain + matrix
    chain += {
        "SPILink": "baudrate spi_id ",
        "PIOLink": "baudrate ",
        "BitBangLink": "",
        "SharedSPILink": "baudrate ",
    }["SPILink" if link is None else link]
    needed = "lat" if link == "SharedSPILink" else "sin sclk lat"
    if part == "TLC59482":
        return needed, chain + "gsclk gsclk_frequency auto_refresh vcc"
    if part in ("TLC5928", "TLC59281", "TLC59282", "TLC59283"):
        return needed, chain + "blank"
    raise KeyError(part)


def is_well_formed(chip: "dict[str, Any]") -> bool:
    """Whether tlc59.wiring would take this entry just as it is, and have nothing to say."""
    needed, optional = keys_of(chip["part"], chip.get("link"))
    known = ["part", "auto_write", "brightness", "rext"] + needed.split() + optional.split()
    pins = []
    for key, value in chip.items():
        if key not in known:
            return False
        if key in ("rows", "row_address"):
            if not isinstance(value, (list, tuple, range)):
                return False
            pins += [(key, gpio) for gpio in value]
        elif key in PIN_KEYS:
            pins += [] if value is None else [(key, value)]
        elif key not in ("part", "link") and not (value is None or isinstance(value, (int, float))):
            return False
    first = 0x60 if "116" in chip["part"] else 0x40
    return (
        all(chip[key] is not None for key in needed.split())
        and all(is_pin(key, gpio) for key, gpio in pins)
        and len({gpio for _, gpio in pins}) == len(pins)
        and (chip.get("address", first) in range(first, first + 16) or "208" in chip["part"])
        and chip.get("chips", 1) in range(1, 10_000)
        and chip.get("row_on", 0) in (0, 1)
        and not (chip.get("rows") and chip.get("row_address"))
    )


def read_chips() -> "list[dict[str, Any]]":
    """The entries of wiring.py. Each mistake in it gets a line."""
    typed: Any = ()
    try:
        typed = __import__("wiring").CHIPS
        if isinstance(typed, (list, tuple)) and all(is_well_formed(chip) for chip in typed):
            return list(typed)
    except Exception:  # The reader will say what is wrong.
        pass
    try:
        from tlc59.wiring import check, listed
    except ImportError:  # With an older library, or none, wiring.py is taken as it stands.
        return __import__("wiring").CHIPS
    typed = listed()
    chips = [entry for _, entry in check(typed)]
    # An entry that is left out must still be dark, if it has pins that can be trusted.
    for chip in typed:
        if isinstance(chip, dict):
            chips.append({key: chip[key] for key in ("blank", "lat") if is_pin(key, chip.get(key))})
    return chips


def hold_all(chips: "list[dict[str, Any]]") -> None:
    # A decoder always selects some row, so it only gets a steady address, and BLANK keeps it dark.
    levels = [(gpio, 0) for chip in chips for gpio in chip.get("row_address") or ()]
    levels += [(chip.get("blank"), 1) for chip in chips] + [(chip.get("lat"), 0) for chip in chips]
    for chip in chips:
        levels += [(gpio, 1 - chip.get("row_on", 0)) for gpio in chip.get("rows") or ()]
    held = []  # Chains may share a pin, which CircuitPython gives out only once.
    for gpio, level in levels:
        # With no reader to say otherwise, False and True would pass for GPIO 0 and 1.
        if gpio is not None and type(gpio) is not bool and find(gpio) not in held:
            hold(gpio, level)
            held.append(find(gpio))


hold_all(read_chips())

# MicroPython's main.py shares these globals, so they would stay in the heap. Ruff takes a name that
# is deleted here for one that the functions above lack.
# ruff: noqa: F821
del PIN_KEYS, RESERVED_ON_ESP32, find, hold, is_pin, keys_of, is_well_formed, read_chips, hold_all
