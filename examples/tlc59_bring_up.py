"""First light on new hardware: checks each entry of wiring.py, and says what is probably wrong.

It asks questions, so run it from the REPL: copy it beside wiring.py, and `import tlc59_bring_up`.
If a chain does not light as it should, it offers to hold each wire high and low for a multimeter.

On a laptop: tlc59-sim examples/tlc59_bring_up.py
"""

import time

import tlc59
import tlc59.wiring

if False:  # for type checkers: a board has no typing module
    from typing import Any

LINK_KEYS = ("sin", "sclk", "lat", "sout", "baudrate", "spi_id")
BUS_KEYS = ("scl", "sda", "frequency")
# The meter test's order. SIN is low when SCLK rises, so LAT latches zeros before BLANK falls.
WIRES = ("sin", "sclk", "lat", "blank", "gsclk")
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

# The meter test works the pins itself, since no driver holds a wire still.
try:  # MicroPython
    from machine import Pin

    def drive(gpio: "Any", level: int) -> None:
        Pin(gpio, Pin.OUT, value=level)

    def release_pins() -> None:
        """Nothing owns a pin here, so each keeps its level."""

except ImportError:  # CircuitPython
    import microcontroller
    from digitalio import DigitalInOut

    outputs: "dict[Any, DigitalInOut]" = {}

    def drive(gpio: "Any", level: int) -> None:
        for name in ("GPIO%s", "GP%s", "D%s"):
            gpio = getattr(microcontroller.pin, name % gpio, gpio)
        if isinstance(gpio, DigitalInOut):  # It stays the user's.
            gpio.switch_to_output(level)
        elif gpio in outputs:
            outputs[gpio].value = level
        else:
            outputs[gpio] = DigitalInOut(gpio)
            outputs[gpio].switch_to_output(level)

    def release_pins() -> None:
        while outputs:
            outputs.popitem()[1].deinit()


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


def walk(leds: "Any", part: str) -> bool:
    """Light each output in turn, and return whether the user saw that."""
    print(f"  Lighting outputs 0 to {len(leds) - 1}, one at a time.")
    for i in range(len(leds)):
        leds[i] = leds.max_level
        time.sleep(0.25)
        leds[i] = 0
    menu = ", ".join(f"{key} if {symptom}" for key, symptom in SYMPTOMS.items())
    answer = ask(f"Press Enter if they did; {menu}:")[:1]
    if answer in SYMPTOMS:
        problem(SYMPTOMS[answer] + ": " + CHAIN_CAUSES.get(part, {}).get(answer, CAUSES[answer]))
    return answer not in SYMPTOMS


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


def open_chain(entry: "dict[str, Any]") -> "Any":
    usual = "PIOLink" if entry["part"] == "TLC59281Matrix" else "SPILink"
    return driver(entry, getattr(tlc59, entry.get("link", usual))(**pick(entry, LINK_KEYS)))


def rest_dark(entry: "dict[str, Any]") -> None:
    """Put every wire at rest, with a matrix's rows off, and zeros in the shift registers."""
    for gpio in entry.get("rows", ()):
        drive(gpio, 1 - entry.get("row_on", 0))
    for gpio in entry.get("row_address", ()):
        drive(gpio, 0)
    for key in WIRES:
        if entry.get(key) is not None:
            drive(entry[key], int(key == "blank"))
    for _ in range(16 * entry.get("chips", 1)):
        drive(entry["sclk"], 1)
        drive(entry["sclk"], 0)


def measure(key: str, gpio: "Any") -> None:
    """Hold one wire high and then low, each until the user has read the meter."""
    signal = key.upper()
    where = "the first chip" if key == "sin" else "each chip"
    try:
        for level, word, reading in ((1, "high", "over 70%"), (0, "low", "under 30%")):
            drive(gpio, level)
            question = (
                f"{signal} is {word}. Press Enter if it is {reading} of VCC at {where}, or n:"
            )
            if ask(question)[:1] == "n":
                advice = "; a chip on 5 V needs a level shifter" if level else ""
                problem(f"{signal} does not go {word}: check its wire from pin {gpio}{advice}")
                return
    finally:
        drive(gpio, int(key == "blank"))


def offer_meter_test(entry: "dict[str, Any]") -> None:
    if ask("With a voltmeter from the chips' GND, type m to test each wire:") != "m":
        return
    keys = [key for key in WIRES if entry.get(key) is not None]
    # If a broken wire lets ones in, a low BLANK could hold a row at its peak current.
    warning = "To test BLANK too, disconnect the LED supply, keep VCC, and type off:"
    if entry["part"] == "TLC59281Matrix" and ask(warning) != "off":
        keys.remove("blank")
    before = len(problems)
    open_chain(entry).deinit()  # That leaves the chips dark, whatever they held.
    try:
        rest_dark(entry)
        for key in keys:
            measure(key, entry[key])
    finally:
        release_pins()
    if len(problems) == before:
        print("  Those wires are sound.")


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
        offer_meter_test(entry)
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
    with open_chain(entry) as leds:
        lit = walk(leds, entry["part"])
        if readable and entry["part"] == "TLC59482":
            settle_read_back(leds)
    if not lit:
        offer_meter_test(entry)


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
