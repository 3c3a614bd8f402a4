"""Plays an animation from a file of raw RGB frames. Once it is running, it allocates nothing.

The file is frame after frame of three bytes a pixel, as `ffmpeg -f rawvideo -pix_fmt rgb24` writes.
If there is none, this makes one; CircuitPython's drive is read-only to it, so copy one there.

On a laptop: tlc59-sim examples/tlc59_play_frames.py --chip TLC59482 --rgb --seconds 2
"""

import os
import sys
import time

from tlc59 import TLC59482, PIOLink, Pixels

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

PATH = "frames.rgb"
PAUSE = 0.04


def record(count: int) -> None:
    """An orange comet."""
    with open(PATH, "wb") as file:
        for head in range(count):
            for i in range(count):
                light = 255 >> (head - i) % count
                file.write(bytes((light, light // 2, 0)))


def play(pixels: Pixels) -> None:
    frame = bytearray(3 * len(pixels))
    with open(PATH, "rb") as file:
        while True:
            if file.readinto(frame) != len(frame):
                file.seek(0)
                file.readinto(frame)
            pixels.load(frame)
            time.sleep(PAUSE)


with Pixels(TLC59482(PIOLink(sin=11, sclk=10, lat=13), gsclk=14, chips=2)) as strip:
    if PATH not in os.listdir():
        record(len(strip))
    play(strip)
