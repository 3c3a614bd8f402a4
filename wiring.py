"""What is wired to this board. This is the one file that you edit.

CHIPS has a dict for each I2C chip and for each chain. Delete those that you do not have.

    part            the driver's name
    scl, sda        the GPIO numbers of an I2C chip's bus
    sin, sclk, lat  those of a chain; add sout if the last chip's SOUT comes back to the board
    link            a chain's link: "SPILink" (the default), "PIOLink" or "BitBangLink"
    baudrate        the link's

Any other key goes to the driver: address, chips, blank, gsclk, brightness, rext...
A scanned board on an RP2 is listed like this, and its link is a PIOLink:

    dict(part="TLC59281Matrix", sin=3, sclk=2, lat=5, blank=8, chips=2, rows=range(15, 23))
"""

import sys

if False:  # for type checkers: a board has no typing module
    from typing import Any

_MCU = getattr(sys.implementation, "_machine", "").split(" ")[-1].upper().replace("-", "")

# These keep clear of each chip's flash, PSRAM, USB, console and strapping pins, and of the
# MISO that an ESP32's SPI takes unless it is told otherwise.
if _MCU.startswith("RP2"):
    I2C = dict(scl=7, sda=6)
    LAMPS = dict(sin=3, sclk=2, lat=5, blank=8)
    WALL = dict(sin=11, sclk=10, lat=13, gsclk=14)
elif _MCU in ("ESP32", "ESP32PICOD4") or _MCU[:6] in ("ESP32D", "ESP32U"):
    I2C = dict(scl=22, sda=21)
    LAMPS = dict(sin=23, sclk=18, lat=33, blank=4)
    WALL = dict(sin=25, sclk=26, lat=27, gsclk=32)
elif _MCU[:7] in ("ESP32S2", "ESP32S3"):
    I2C = dict(scl=9, sda=8)
    LAMPS = dict(sin=11, sclk=12, lat=10, blank=14)
    WALL = dict(sin=4, sclk=5, lat=6, gsclk=7)
elif _MCU[:7] == "ESP32C3":  # it has too few free pins for both chains
    I2C = dict(scl=1, sda=0)
    LAMPS = dict(sin=7, sclk=6, lat=10, blank=3)
    WALL = {}
else:  # no pin is known to be safe here: fill in your own, as above
    I2C = LAMPS = WALL = {}

CHIPS: "list[dict[str, Any]]" = []
if I2C:
    CHIPS.append(dict(I2C, part="TLC59108", address=0x40))
    CHIPS.append(dict(I2C, part="TLC59116", address=0x60))
if LAMPS:
    CHIPS.append(dict(LAMPS, part="TLC59281", chips=2))
if WALL:
    CHIPS.append(dict(WALL, part="TLC59482", chips=2))
