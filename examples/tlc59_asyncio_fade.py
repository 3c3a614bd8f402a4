"""Each output of a TLC59108 breathes in a task of its own, and one more task shows them all.

CircuitPython needs the bundle's asyncio and adafruit_ticks for this.

On a laptop: tlc59-sim examples/tlc59_asyncio_fade.py --chip TLC59108 --seconds 3
"""

import asyncio

from tlc59 import TLC59108, gamma_table, open_i2c

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 22, 21; ESP32-S3: 9, 8; ESP32-C3: 1, 0.
SCL, SDA = 7, 6

STEPS = 32
LEVELS = gamma_table(255)  # Its steps look even to the eye.


async def breathe(leds: TLC59108, channel: int, period: float) -> None:
    while True:
        for step in range(-STEPS, STEPS):
            leds[channel] = LEVELS[255 - 255 * abs(step) // STEPS]
            await asyncio.sleep(period / (2 * STEPS))


async def refresh(leds: TLC59108) -> None:
    while True:
        leds.show()
        await asyncio.sleep(0.02)


async def main(leds: TLC59108) -> None:
    await asyncio.gather(refresh(leds), *[breathe(leds, i, 1 + i / 4) for i in range(len(leds))])


with TLC59108(open_i2c(scl=SCL, sda=SDA), auto_write=False) as panel:
    asyncio.run(main(panel))
