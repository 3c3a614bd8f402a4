"""What is wired to this board. This is the one file that you edit. docs/install.md has every key.

Find your board's list below. It has a line for each I2C chip and for each chain: delete those that
you do not have, and change the GPIO numbers of the rest. Only that one list is used.

A scanned board on an RP2040 or RP2350 is listed like this:

    dict(part="TLC59281Matrix", sin=3, sclk=2, lat=5, blank=8, chips=2, rows=range(15, 23)),
"""

import sys

# These keep clear of each chip's flash, PSRAM, USB, console and strapping pins, and of the
# MISO that an ESP32's SPI takes unless it is told otherwise.
BOARDS = {
    "RP2": [  # an RP2040 or RP2350, such as a Raspberry Pi Pico
        dict(part="TLC59108", address=0x40, scl=7, sda=6),
        dict(part="TLC59116", address=0x60, scl=7, sda=6),
        dict(part="TLC59281", sin=3, sclk=2, lat=5, blank=8, chips=2),
        dict(part="TLC59482", sin=11, sclk=10, lat=13, gsclk=14, chips=2),
    ],
    "ESP32": [
        dict(part="TLC59108", address=0x40, scl=22, sda=21),
        dict(part="TLC59116", address=0x60, scl=22, sda=21),
        dict(part="TLC59281", sin=23, sclk=18, lat=33, blank=4, chips=2),
        dict(part="TLC59482", sin=25, sclk=26, lat=27, gsclk=32, chips=2),
    ],
    "ESP32-S2 or S3": [
        dict(part="TLC59108", address=0x40, scl=9, sda=8),
        dict(part="TLC59116", address=0x60, scl=9, sda=8),
        dict(part="TLC59281", sin=11, sclk=12, lat=10, blank=14, chips=2),
        dict(part="TLC59482", sin=4, sclk=5, lat=6, gsclk=7, chips=2),
    ],
    "ESP32-C3": [  # it has too few free pins for both chains
        dict(part="TLC59108", address=0x40, scl=1, sda=0),
        dict(part="TLC59116", address=0x60, scl=1, sda=0),
        dict(part="TLC59281", sin=7, sclk=6, lat=10, blank=3, chips=2),
    ],
    "any other": [
        # No pin is known to be safe here: write your own lines, as above.
    ],
}


# There is nothing to edit below: it picks this board's list.
def _board() -> str:
    mcu = getattr(sys.implementation, "_machine", "").split(" ")[-1].upper().replace("-", "")
    if mcu.startswith("RP2"):
        return "RP2"
    if mcu in ("ESP32", "ESP32PICOD4") or mcu[:6] in ("ESP32D", "ESP32U"):
        return "ESP32"
    if mcu[:7] in ("ESP32S2", "ESP32S3"):
        return "ESP32-S2 or S3"
    return "ESP32-C3" if mcu.startswith("ESP32C3") else "any other"


CHIPS = BOARDS.get(_board(), [])
