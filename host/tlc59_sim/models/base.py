"""What every model offers."""

import random
from abc import ABC, abstractmethod

from ..buses import I2CDevice
from ..circuit import Circuit


class Model(ABC):
    """One I2C chip, or one whole chain, with an LED on each output."""

    def __init__(self, circuit: Circuit, channels: int, place: str, pins: dict[str, int | None]):
        self.pins = {name: gpio for name, gpio in pins.items() if gpio is not None}
        self._circuit = circuit
        self._label = f"{type(self).__name__} {place}"
        self._channels = channels
        self._open: set[int] = set()
        self._peak = [0.0] * channels
        self._garbage = random.Random(self._label)

    def __repr__(self) -> str:
        return self._label

    def __len__(self) -> int:
        return self._channels

    @property
    def outputs(self) -> list[float]:
        """Each LED's light now, averaged over its PWM: 0 is dark and 1 the most it can give."""
        outputs = list(self._light())
        for channel in self._open:
            outputs[channel] = 0.0
        return outputs

    def peak(self) -> list[float]:
        """The most light that each LED has given, however briefly, since the last call."""
        self._look()
        peak, self._peak = self._peak, self.outputs
        return peak

    def open_led(self, channel: int) -> None:
        """Disconnect one LED."""
        self._open.add(self._check(channel))

    def repair(self) -> None:
        """Undo every injected fault. What a brown-out erased stays erased."""
        self._open.clear()

    @abstractmethod
    def brown_out(self) -> None:
        """Lose power for a moment."""

    @abstractmethod
    def _light(self) -> list[float]: ...

    def _look(self) -> None:
        """Note the light for `peak()`. Call it whenever that may have risen, or is to fall."""
        self._note(self.outputs)

    def _note(self, outputs: list[float], first: int = 0) -> None:
        peak = self._peak
        for channel, light in enumerate(outputs, first):
            if light > peak[channel] and channel not in self._open:
                peak[channel] = light

    def _check(self, channel: int) -> int:
        if channel not in range(len(self)):
            raise ValueError(f"{self} has channels 0 to {len(self) - 1}, not {channel!r}")
        return channel

    def _trace(self, text: str) -> None:
        self._circuit.trace(self, text)

    def _violate(self, text: str) -> None:
        self._circuit.violate(self, text)


class I2CPart(Model, I2CDevice):
    """A model that answers at an address on a bus."""

    address: int
