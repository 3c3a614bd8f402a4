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

import sys

from ..checks import RUNTIME

if False:  # for type checkers: a board has no typing module
    from typing import Any


def open_device(i2c: object, address: int, name: object) -> "Any":
    """Return this runtime's `Device` for one address. Its errors say that `name` did not answer."""
    # On a laptop, the simulator's `machine` is there when it plays a MicroPython board.
    if RUNTIME == "micropython" or "machine" in sys.modules:
        from .device_micropython import Device
    else:
        from .device_circuitpython import Device  # type: ignore[assignment]
    return Device(i2c, address, name)
