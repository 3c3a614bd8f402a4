"""First light on new hardware: checks each entry of wiring.py, and says what is probably wrong.

It asks questions, so run it from the REPL: copy it beside wiring.py, and `import tlc59_bring_up`.

On a laptop: tlc59-sim examples/tlc59_bring_up.py
"""

import time

import tlc59
import tlc59.wiring

if False:  # for type checkers: a board has no typing module
    from typing import Any

LINK_KEYS = ("sin", "sclk", "lat", "sout", "baudrate", "spi_id")
BUS_KEYS = ("scl", "sda", "frequency")
SYMPTOMS = {
    "n": "nothing lit",
    "s": "some stayed dark",
    "o": "they lit out of order, or several at once",
}
DARK = "check the LED supply, its ground, the LEDs' polarity and the current-setting resistor"
NOISE = "check LAT and chips=; lower baudrate=; a chip on 5 V needs a level shifter from 3.3 V"
CAUSES = {
    "n": DARK,
    "s": "those LEDs are open or reversed; if they are whole chips, check the SOUT before them",
    "o": "look for shorts between outputs; Pixels(channels=...) can put a shuffled board in order",
}
ON_OFF_CAUSES = {"n": "check that BLANK goes low, and LAT; " + DARK, "o": NOISE}
CHAIN_CAUSES = {
    "TLC5928": ON_OFF_CAUSES,
    "TLC59281": ON_OFF_CAUSES,
    "TLC59282": ON_OFF_CAUSES,
    "TLC59283": ON_OFF_CAUSES,
    "TLC59482": {"n": 'check GSCLK and LAT; try link="BitBangLink"; ' + DARK, "o": NOISE},
}

problems: "list[str]" = []


def problem(text: str) -> None:
    problems.append(text)
    print("  PROBLEM:", text)


def ask(question: str) -> str:
    try:
        return input("  " + question + " ").strip().lower()
    except EOFError:
        return ""


def describe(entry: "dict[str, Any]") -> str:
    words = [entry["part"]]
    for key, value in sorted(entry.items()):
        if key != "part":
            words.append(f"{key}={hex(value) if key == 'address' and value else value}")
    return " ".join(words)


def pick(entry: "dict[str, Any]", keys: "tuple[str, ...]") -> "dict[str, Any]":
    return {key: entry[key] for key in keys if key in entry}


def driver(entry: "dict[str, Any]", bus: "Any") -> "Any":
    not_its = LINK_KEYS + BUS_KEYS + ("part", "link", "auto_write", "aux_sclk", "vcc")
    options = {key: value for key, value in entry.items() if key not in not_its}
    return getattr(tlc59, entry["part"])(bus, **options)


def close(bus: "Any") -> None:
    if hasattr(bus, "deinit"):
        bus.deinit()


def walk(leds: "Any", part: str) -> None:
    print(f"  Lighting outputs 0 to {len(leds) - 1}, one at a time.")
    for i in range(len(leds)):
        leds[i] = leds.max_level
        time.sleep(0.25)
        leds[i] = 0
    menu = ", ".join(f"{key} if {symptom}" for key, symptom in SYMPTOMS.items())
    answer = ask(f"Press Enter if they did; {menu}:")[:1]
    if answer in SYMPTOMS:
        problem(SYMPTOMS[answer] + ": " + CHAIN_CAUSES.get(part, {}).get(answer, CAUSES[answer]))


def scan(scl: int, sda: int) -> "dict[int, str]":
    try:
        i2c = tlc59.open_i2c(scl=scl, sda=sda, frequency=100_000)
    except OSError:  # CircuitPython found no pull-ups
        return {}
    try:
        return tlc59.scan(i2c)
    finally:
        close(i2c)


def explain_silence(entry: "dict[str, Any]") -> None:
    found = scan(entry["scl"], entry["sda"])
    listed = [other.get("address") for other in CHIPS]
    strays = [f"a {part} at {at:#x}" for at, part in found.items() if at not in listed]
    if strays:
        problem(f"no answer, but there is {' and '.join(strays)}: check the address pins")
    elif found:
        problem("no answer, though the bus works: check this chip's power, RESET and address pins")
    elif scan(entry["sda"], entry["scl"]):
        problem("SDA and SCL are swapped")
    elif entry["part"] == "TLC59208F":  # most of its addresses are outside scan()'s range
        problem("no answer: check the power, RESET, the address pins and the two pull-ups")
    else:
        problem("nothing answers on this bus: check the power, RESET, and the two pull-ups")


def settle_cc_order(leds: "Any") -> None:
    """The datasheet does not make clear which end of IREF's CC field is the high one."""
    if ask("With a meter in series with output 0's LED, type m to find the CC bits' order:") != "m":
        return
    readings = []
    leds.force(0, True)
    for iref in (0xC1, 0xE0):  # both draw less than the power-up setting does
        leds.iref = iref
        try:
            readings.append(float(ask(f"IREF is {iref:#x}. How many mA?")))
        except ValueError:
            print("  That is not a number, so the order stays unknown.")
            return
    if max(readings) < 1.2 * min(readings) or not min(readings):
        problem("those currents should differ by half as much again: check the meter and supply")
    else:
        print(f"  Add cc_reversed={readings[0] > readings[1]} to this chip in wiring.py.")


def check_i2c_chip(entry: "dict[str, Any]") -> None:
    i2c = None
    try:
        i2c = tlc59.open_i2c(**pick(entry, BUS_KEYS))
        with driver(entry, i2c) as leds:
            print("  Found", leds)
            wrong = [name for name in leds.verify() if name != "IREF"]  # some misread IREF
            if wrong:
                problem(
                    f"{wrong} read back wrongly: is it another part, or do two share an address?"
                )
            constant_current = not entry["part"].endswith("F")
            faulty = leds.check_outputs() if constant_current else []
            if len(faulty) == len(leds):
                problem("no output draws current: " + DARK)
            elif faulty:
                problem(f"outputs {faulty} are open: their LEDs are missing, reversed or dead")
            walk(leds, entry["part"])
            if constant_current:
                settle_cc_order(leds)
        return
    except OSError:
        pass
    finally:
        close(i2c)
    explain_silence(entry)


def count(entry: "dict[str, Any]", sin: int, sclk: int) -> "int | None":
    link = tlc59.BitBangLink(sin=sin, sclk=sclk, lat=entry["lat"], sout=entry["sout"])
    try:
        return tlc59.count_chips(link)
    except OSError:
        return None
    finally:
        link.deinit()


def check_length(entry: "dict[str, Any]") -> bool:
    chips, listed = count(entry, entry["sin"], entry["sclk"]), entry.get("chips", 1)
    if chips == listed:
        print(f"  Counted {chips} through SOUT.")
    elif chips is not None:
        problem(f"counted {chips} through SOUT, but wiring.py says chips={listed}")
    elif count(entry, entry["sclk"], entry["sin"]):
        problem("SIN and SCLK are swapped")
    else:
        problem("nothing came back on SOUT: check the power, SIN, SCLK and each chip's SOUT")
    return chips == listed


def settle_read_back(leds: "Any") -> None:
    """When READFC's first bit is on SOUT is inferred from the datasheet's timing alone."""
    if leds.verify():
        words = [hex(word) for word in leds.read_control()]
        problem(f"READFC gave {words}: if the walk was right, do not rely on verify() here")
    else:
        print("  READFC gives back what was written, so verify() works on these chips.")


def check_chain(entry: "dict[str, Any]") -> None:
    if entry.get("link") == "SharedSPILink":
        raise ValueError("this script cannot make a SharedSPILink, which needs your own SPI bus")
    readable = entry.get("sout") is not None
    if not readable:
        print("  To count the chips, wire the last SOUT to the board and add sout= to wiring.py.")
    elif not check_length(entry):
        return
    usual = "PIOLink" if entry["part"] == "TLC59281Matrix" else "SPILink"
    link = getattr(tlc59, entry.get("link", usual))(**pick(entry, LINK_KEYS))
    with driver(entry, link) as leds:
        walk(leds, entry["part"])
        if readable and entry["part"] == "TLC59482":
            settle_read_back(leds)


typed = tlc59.wiring.listed()
CHIPS = [entry for _, entry in tlc59.wiring.check(typed)]
if len(CHIPS) < len(typed):  # Each mistake is printed once, and boot.py reads wiring.py first.
    problem("wiring.py has a mistake: it is named above, or at a reset if you have our boot.py")
for chip in CHIPS:
    print(describe(chip))
    try:
        (check_i2c_chip if "scl" in chip else check_chain)(chip)
    except (TypeError, ValueError) as error:
        problem(f"wiring.py: {error}")
print(f"Checked {len(CHIPS)} of wiring.py's entries. Problems: {len(problems)}")
