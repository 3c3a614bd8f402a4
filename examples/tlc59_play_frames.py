"""Plays an animation from a file of raw RGB frames. On an RP2, playing allocates nothing.

The file is frame after frame of three bytes a pixel, as `ffmpeg -f rawvideo -pix_fmt rgb24` writes.
If there is none, this makes one; CircuitPython's drive is read-only to it, so copy one there.

On a laptop: tlc59-sim examples/tlc59_play_frames.py --chip TLC59482 --rgb --seconds 2
"""

import os
import sys
import time

import tlc59

# The GPIO numbers for each microcontroller. Change them to suit your wiring, or add your own.
PINS = {
    "RP2": (11, 10, 13, 14),
    "ESP32": (25, 26, 27, 32),
    "ESP32S3": (4, 5, 6, 7),
    "ESP32C3": (7, 6, 10, 3),
}
MCU = sys.implementation._machine.split()[-1].upper().replace("-", "")
SIN, SCLK, LAT, GSCLK = PINS["RP2" if MCU.startswith("RP2") else MCU[:7]]

PATH = "frames.rgb"
PAUSE = 0.04


def record(count: int) -> None:
    """An orange comet."""
    with open(PATH, "wb") as file:
        for head in range(count):
            for i in range(count):
                light = 255 >> (head - i) % count
                file.write(bytes((light, light // 2, 0)))


def play(pixels: tlc59.Pixels) -> None:
    frame = bytearray(3 * len(pixels))
    with open(PATH, "rb") as file:
        while True:
            if file.readinto(frame) != len(frame):
                file.seek(0)
                file.readinto(frame)
            pixels.load(frame)
            time.sleep(PAUSE)


Link = tlc59.PIOLink if MCU.startswith("RP2") else tlc59.SPILink
with tlc59.Pixels(tlc59.TLC59482(Link(sin=SIN, sclk=SCLK, lat=LAT), gsclk=GSCLK, chips=2)) as strip:
    if PATH not in os.listdir():
        record(len(strip))
    play(strip)
