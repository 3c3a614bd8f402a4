"""Blinka's `DigitalInOut`, `I2C` and `SPI`, made to take only what CircuitPython's take."""

from typing import Any

from .arguments import BuiltIn, Readable, Writable, checked
from .claims import DEINITIALISED, BoardPin, Deinitialised, OptionalPin


def strict_pins(digitalio: Any) -> None:
    class DigitalInOut(BuiltIn, digitalio.DigitalInOut):  # type: ignore[misc]
        @checked
        def __init__(self, pin: BoardPin, /) -> None:
            super().__init__(pin)

        def __setattr__(self, name: str, value: Any) -> None:
            if name == "direction" and not isinstance(value, digitalio.Direction):
                raise ValueError("Invalid direction")
            if name == "pull" and not isinstance(value, digitalio.Pull | None):
                raise TypeError(f"pull must be of type Pull or None, not {type(value).__name__}")
            super().__setattr__(name, value)

        def deinit(self) -> None:
            if getattr(self, "_pin", None):
                super().deinit()
            self._pin = Deinitialised()

    digitalio.DigitalInOut = DigitalInOut


def strict_buses(busio: Any) -> None:
    class I2C(busio.I2C):  # type: ignore[misc]
        @checked
        def __init__(
            self, scl: BoardPin, sda: BoardPin, *, frequency: int = 100_000, timeout: int = 255
        ) -> None:
            super().__init__(scl, sda, frequency)

        def init(self, scl: Any, sda: Any, frequency: int) -> None:
            super().init(scl, sda, frequency)
            backend, self._i2c = vars(self)["_i2c"], Deinitialised()  # in case it is refused
            backend.attach(self, scl, sda)
            self._i2c = backend

        def probe(self, address: int, /) -> bool:
            return self._i2c.probe(address)

        def __enter__(self) -> Any:
            return self

        def __exit__(self, *_: object) -> None:
            self.deinit()

        def deinit(self) -> None:
            if backend := vars(self).get("_i2c"):
                backend.detach()
            self._i2c = Deinitialised()

    class SPI(busio.SPI):  # type: ignore[misc]
        @checked
        def __init__(
            self, clock: BoardPin, MOSI: OptionalPin = None, MISO: OptionalPin = None
        ) -> None:
            self._open(clock, MOSI, MISO)

        def _open(self, *pins: Any) -> None:
            try:
                super().__init__(*pins)
            except ValueError:
                raise ValueError("Invalid pins") from None  # Blinka lists every combination
            self._spi.attach(self, *pins)

        @checked
        def configure(
            self, *, baudrate: int = 100_000, polarity: int = 0, phase: int = 0, bits: int = 8
        ) -> None:
            super().configure(baudrate, polarity, phase, bits)

        @checked
        def write(self, buffer: Readable, *, start: int = 0, end: int | None = None) -> None:
            super().write(buffer, start, end)

        @checked
        def readinto(self, buffer: Writable, **options: Any) -> None:
            super().readinto(buffer, **options)

        @checked
        def write_readinto(self, out_buffer: Readable, in_buffer: Writable, **ends: Any) -> None:
            super().write_readinto(out_buffer, in_buffer, **ends)

        def deinit(self) -> None:
            if backend := vars(self).get("_spi"):
                backend.detach()
            self._spi = Deinitialised()

        def unlock(self) -> None:
            if not self._spi:
                raise ValueError(DEINITIALISED)
            super().unlock()

    busio.I2C, busio.SPI = I2C, SPI
