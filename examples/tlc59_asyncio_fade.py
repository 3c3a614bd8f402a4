"""Each output of a TLC59108 breathes in a task of its own, and one more task shows them all.

CircuitPython needs the bundle's asyncio and adafruit_ticks for this.

On a laptop: tlc59-sim examples/tlc59_asyncio_fade.py --chip TLC59108 --seconds 3
"""

import asyncio
import sys

from tlc59 import TLC59108, open_i2c

# The GPIO numbers below suit an RP2 board. On another, they may be its console or its flash.
if "RP2" not in getattr(sys.implementation, "_machine", "").upper():
    raise RuntimeError("the pins here are an RP2's: put in your board's, and delete this check")

STEPS = 32


async def breathe(leds: TLC59108, channel: int, period: float) -> None:
    while True:
        for step in range(-STEPS, STEPS):
            leds[channel] = round(255 * (1 - abs(step) / STEPS) ** 2)
            await asyncio.sleep(period / (2 * STEPS))


async def refresh(leds: TLC59108) -> None:
    while True:
        leds.show()
        await asyncio.sleep(0.02)


async def main(leds: TLC59108) -> None:
    await asyncio.gather(refresh(leds), *[breathe(leds, i, 1 + i / 4) for i in range(len(leds))])


with TLC59108(open_i2c(scl=7, sda=6), auto_write=False) as panel:
    asyncio.run(main(panel))
