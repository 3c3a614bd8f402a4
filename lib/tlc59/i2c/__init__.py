"""The parts on I2C.

- parts.py: the public classes, and where a level goes. The open-drain ones are in open_drain.py.
- chip.py: the images of a chip's registers, and which are sent in which order.
- device_micropython.py or device_circuitpython.py: one address on the runtime's bus.

Each other file is one feature.

`leds[3] = 9` stores the level in `I2CPart.__setitem__`, which calls `Driver.show`. That calls
`Chip.send_levels`, which gives two bytes to `Device.write`. If that raises, the chip stays stale,
and the next `show()` goes by `Driver._transfer` to `Chip._send_everything`.
"""
