"""The parts on I2C.

From the user down to the wire:

- parts.py and driver.py: the public classes, which check arguments and keep the stored levels.
- settings.py: everything else that the user has asked of a chip.
- compose.py: the function from settings and levels to register bytes.
- chip.py: the order in which those bytes are sent, so that no LED flashes.
- sender.py: what the chip holds, and the transactions that change it.
- registers.py: the datasheet's names.

`leds[3] = 9` stores the level in `I2CDriver.__setitem__`, which calls `Driver.show`. That calls
`Chip.send_levels`, which sends one byte. But if the last transfer failed, it goes to
`Driver._transfer`, which calls `Chip.commit_levels` and then `Chip.send_everything`.
"""
