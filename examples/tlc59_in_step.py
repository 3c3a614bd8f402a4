"""Three TLC59116s that change at the same instant, and then blink in step.

On a laptop: tlc59-sim examples/tlc59_in_step.py --chip TLC59116
    --chip TLC59116,address=0x61 --chip TLC59116,address=0x62
"""

import time

from tlc59 import TLC59116, Broadcast, open_i2c

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 22, 21; ESP32-S3: 9, 8; ESP32-C3: 1, 0.
SCL, SDA = 7, 6

i2c = open_i2c(scl=SCL, sda=SDA)
chips = [TLC59116(i2c, address) for address in (0x60, 0x61, 0x62)]

# Sub-call 1 is 0x69. All-call would be 0x68, where a clock or a motion sensor often lives.
with Broadcast(*chips, call=1) as panels:
    for i in range(len(panels)):
        panels[i] = 255
        time.sleep(0.1)

    # Each chip times its own blinking, and only a reset restarts that count.
    TLC59116.reset_bus(i2c)
    panels.restore()
    panels.blink(period=0.5)
    time.sleep(2)
