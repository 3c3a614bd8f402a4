"""A countdown on four seven-segment digits. `show_number` works on any driver.

Each digit takes eight outputs, for its segments a to g and then its point. The leftmost digit is on
outputs 0 to 7. The chips sink current, so the digits must be of the common-anode kind.

On a laptop: tlc59-sim examples/tlc59_seven_segment.py --chip TLC59281,chips=2
"""

import time

from tlc59 import TLC59281, SPILink

if False:  # for type checkers: a board has no typing module
    from typing import Any

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 23, 18, 33, 4; ESP32-S3: 11, 12, 10, 14; ESP32-C3: 7, 6, 10, 3.
SIN, SCLK, LAT, BLANK = 3, 2, 5, 8

# Segment a is at the top, b to f follow it clockwise, and g is in the middle.
SEGMENTS = "abcdefg."
FONT = {
    "0": "abcdef", "1": "bc", "2": "abdeg", "3": "abcdg", "4": "bcfg", "5": "acdfg",
    "6": "acdefg", "7": "abc", "8": "abcdefg", "9": "abcdfg", "-": "g",
}  # fmt: skip


def show_number(leds: "Any", number: float, decimals: int = 0) -> None:
    """Show it against the right-hand end, or a row of dashes if it does not fit."""
    room = len(leds) // len(SEGMENTS)
    digits: "list[str]" = []
    for character in f"%.{decimals}f" % number:
        if character == ".":
            digits[-1] += "."
        else:
            digits.append(FONT[character])
    if len(digits) > room:
        digits = [FONT["-"]] * room
    digits = [""] * (room - len(digits)) + digits
    leds[:] = [leds.max_level if name in digit else 0 for digit in digits for name in SEGMENTS]


if __name__ == "__main__":
    with TLC59281(SPILink(sin=SIN, sclk=SCLK, lat=LAT), blank=BLANK, chips=2) as display:
        for tenths in range(120, -21, -1):
            show_number(display, tenths / 10, decimals=1)
            time.sleep(0.1)
