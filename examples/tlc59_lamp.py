"""A MicroPython lamp under asyncio: warm white, from an RGB LED on a TLC59108's first outputs.

Each press of the button fades it to its next setting, even in the middle of a fade. After a power
cut, it comes back as it was left.

On a laptop: tlc59-sim examples/tlc59_lamp.py --chip TLC59108 --seconds 3
"""

import asyncio

from machine import Pin

from tlc59 import TLC59108, Fader, open_i2c

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# The button goes to ground. An ESP32's is the one marked BOOT.
# ESP32: 22, 21, 0; ESP32-S3: 9, 8, 0; ESP32-C3: 1, 0, 9.
SCL, SDA, BUTTON = 7, 6, 20

COLOUR = 1.0, 0.75, 0.45  # red, green and blue
SETTINGS = 1.0, 0.4, 0.0  # bright, dim and off
FILE = "lamp.txt"


class Lamp:
    def __init__(self, leds: TLC59108) -> None:
        self.fader = Fader(leds)
        try:
            with open(FILE) as file:
                self.saved = int(file.read()) % len(SETTINGS)
        except (OSError, ValueError):  # It has never been saved, or the power failed just then.
            self.saved = 0
        self.choose(self.saved)

    def choose(self, setting: int) -> None:
        self.setting = setting
        self.fader.fade(range(3), [part * SETTINGS[setting] for part in COLOUR], seconds=1)

    async def watch(self, button: Pin) -> None:
        was_pressed = False
        while True:
            is_pressed = not button.value()
            if is_pressed and not was_pressed:
                self.choose((self.setting + 1) % len(SETTINGS))
            was_pressed = is_pressed
            await asyncio.sleep(0.03)  # That is longer than a button bounces for.

    async def shine(self) -> None:
        while True:
            try:
                # Writing to flash wears it, and would make a fade stutter. So wait for the end.
                if not self.fader.update() and self.saved != self.setting:
                    self.saved = self.setting
                    with open(FILE, "w") as file:
                        file.write(str(self.setting))
            except OSError as error:  # After a bus fault, the next update puts the light right.
                print(error)
            await asyncio.sleep(0.01)


async def main(leds: TLC59108) -> None:
    lamp = Lamp(leds)
    await asyncio.gather(lamp.shine(), lamp.watch(Pin(BUTTON, Pin.IN, Pin.PULL_UP)))


if __name__ == "__main__":  # A test imports this file, and must not be caught in the loop.
    with TLC59108(open_i2c(scl=SCL, sda=SDA)) as chip:
        asyncio.run(main(chip))
