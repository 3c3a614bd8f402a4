"""The parts on I2C.

A plain program loads three files from here:

- parts.py: the public classes. The open-drain ones are in open_drain.py.
- driver.py: where a level goes, and which registers are sent in which order.
- device_micropython.py or device_circuitpython.py: one address on the runtime's bus.

Each other file is a feature, which is loaded when a program first uses it.

`leds[3] = 9` stores the level in `I2CDriver.__setitem__`, which calls `Driver.show`. That calls
`Chip.send_levels`, which gives two bytes to `Device.write`. If that raises, the chip stays stale,
and the next `show()` goes by `Driver._transfer` to `Chip.send_everything`.
"""
