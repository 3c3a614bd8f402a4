"""Answers I2C that the firmware sends a bit at a time: `SoftI2C`, and any bus's `scan()`."""

from ..buses import I2CBus, I2CDevice
from ..circuit import Circuit
from ..wire import Wire

ACKNOWLEDGE = 8  # the clock that follows a byte's bits


class BitBangedI2C:
    def __init__(self, scl: Wire, sda: Wire, devices: list[I2CDevice]) -> None:
        self._scl, self._sda = scl, sda
        # A bus draws each byte on its wires. Here the firmware does that, so this one's are spare.
        self._bus = I2CBus(Circuit(), Wire(), Wire())
        self._bus.devices = devices
        self._levels = scl.level, sda.level
        self._state = "idle"  # or "address", "write" or "read"
        self._clocks = self._byte = 0

    def follow(self) -> None:
        """Call it whenever the board has changed SCL or SDA."""
        (scl_before, sda_before), scl, sda = self._levels, self._scl.level, self._sda.level
        if scl and scl_before and sda != sda_before:
            self._state, self._clocks = "idle" if sda else "address", 0
            if sda:
                self._bus.stop()
        elif self._state != "idle" and scl != scl_before:
            if scl:
                self._sample(sda)
            else:
                self._sda.hold(0 if self._pulls_sda_low() else None)
        self._levels = scl, self._sda.level

    def _sample(self, sda: int) -> None:
        if self._clocks < ACKNOWLEDGE:
            self._byte = self._byte << 1 & 0xFF | sda
        elif sda:
            self._state = "idle"
        elif self._state == "address":
            self._state = "read" if self._byte & 1 else "write"
        self._clocks = (self._clocks + 1) % (ACKNOWLEDGE + 1)

    def _pulls_sda_low(self) -> bool:
        """Whether a chip does so for the coming clock."""
        if self._state == "read":
            if not self._clocks:
                self._byte = self._bus.read(more=True)
            return self._clocks < ACKNOWLEDGE and not self._byte & 0x80
        if self._clocks < ACKNOWLEDGE:
            return False
        if self._state == "address":
            return self._bus.start(self._byte >> 1, bool(self._byte & 1))
        return self._bus.write(self._byte)
