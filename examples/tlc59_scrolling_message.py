"""Text scrolling across a sign of five TLC59281s, one for each row of sixteen LEDs.

On a laptop: tlc59-sim examples/tlc59_scrolling_message.py --chip TLC59281,chips=5
"""

import time

from tlc59 import TLC59281, SPILink

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 23, 18, 33, 4; ESP32-S3: 11, 12, 10, 14; ESP32-C3: 7, 6, 10, 3.
SIN, SCLK, LAT, BLANK = 3, 2, 5, 8

MESSAGE = "HELLO TLC59"
WIDTH = 16
ROWS = 5
# Five rows of three dots, top first: an octal digit for each row.
FONT = {
    "A": "25755", "B": "65656", "C": "34443", "D": "65556", "E": "74647", "F": "74644",
    "G": "34553", "H": "55755", "I": "72227", "J": "11152", "K": "55655", "L": "44447",
    "M": "57755", "N": "65555", "O": "25552", "P": "65644", "Q": "25563", "R": "65655",
    "S": "34216", "T": "72222", "U": "55557", "V": "55552", "W": "55775", "X": "55255",
    "Y": "55222", "Z": "71247", "0": "75557", "1": "26227", "2": "71747", "3": "71717",
    "4": "55711", "5": "74717", "6": "74757", "7": "71111", "8": "75757", "9": "75717",
    " ": "00000",
}  # fmt: skip


def dots(text: str, row: int) -> "list[int]":
    """One row of the text, with a gap after each letter and an empty sign before and after."""
    line = [int(FONT[letter][row]) << 1 >> bit & 1 for letter in text for bit in (3, 2, 1, 0)]
    return [0] * WIDTH + line + [0] * WIDTH


lines = [dots(MESSAGE, row) for row in range(ROWS)]
with TLC59281(
    SPILink(sin=SIN, sclk=SCLK, lat=LAT), blank=BLANK, chips=ROWS, auto_write=False
) as sign:
    for left in range(len(lines[0]) - WIDTH + 1):
        for row, line in enumerate(lines):
            sign[row * WIDTH : (row + 1) * WIDTH] = line[left : left + WIDTH]
        sign.show()
        time.sleep(0.12)
