"""Watch a TLC59116: report LEDs that fail, and bring it back after a brown-out.

On a laptop: tlc59-sim examples/tlc59_fault_monitor.py --chip TLC59116 --seconds 8
    --fault open,channel=3,at=1.5 --fault nack,at=3.5,seconds=1 --fault brown-out,at=4.5
"""

import time

from tlc59 import TLC59116, open_i2c

# A Raspberry Pi Pico's GPIOs. Change them for another board: docs/boards.md lists the free ones.
# ESP32: 22, 21; ESP32-S3: 9, 8; ESP32-C3: 1, 0.
SCL, SDA = 7, 6


def health(leds: TLC59116) -> str:
    try:
        if leds.verify():
            leds.restore()
            return "lost its registers, and was restored"
        faulty = leds.check_outputs()  # this flashes every output for a few milliseconds
    except OSError:
        return "is not answering"
    return f"has open or overheated outputs: {faulty}" if faulty else "is well"


with TLC59116(open_i2c(scl=SCL, sda=SDA)) as panel:
    panel.fill(128)
    last = None
    while True:
        news = health(panel)
        if news != last:
            print(panel, news)
        last = news
        time.sleep(1)
