"""Plays an animation from a file of raw RGB frames. On an RP2, playing allocates nothing.

The file is frame after frame of three bytes a pixel, as `ffmpeg -f rawvideo -pix_fmt rgb24` writes.
If there is none, this makes one; CircuitPython's drive is read-only to it, so copy one there.

On a laptop: tlc59-sim examples/tlc59_play_frames.py --chip TLC59482 --rgb --seconds 2
"""

import os
import time

import tlc59

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 25, 26, 27, 32; ESP32-S3: 4, 5, 6, 7; ESP32-C3: 7, 6, 10, 3.
SIN, SCLK, LAT, GSCLK = 11, 10, 13, 14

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


link = tlc59.PIOLink(sin=SIN, sclk=SCLK, lat=LAT)  # Only an RP2 has PIO. Elsewhere, use SPILink.
with tlc59.Pixels(tlc59.TLC59482(link, gsclk=GSCLK, chips=2)) as strip:
    if PATH not in os.listdir():
        record(len(strip))
    play(strip)
