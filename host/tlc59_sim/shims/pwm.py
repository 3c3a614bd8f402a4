"""The PWM hardware under `machine.PWM` and `pwmio.PWMOut`."""

from math import log2

from .board import Board, Pad, board


class Slice:
    """An RP2040's PWM counter, which two neighbouring pins share, or an ESP32's channel."""

    def __init__(self) -> None:
        self.clocks = 65536  # of the system's, in a period
        self.requested = 0  # Hz
        self.running = False
        self.variable = False  # whether a PWMOut has it alone, so as to change its frequency
        self.outputs: dict[Pad, Output] = {}

    def run(self, running: bool) -> None:
        """Its pins stay switched to it when it stops, and go on when anyone starts it again."""
        self.running = running
        self.update()

    def update(self) -> None:
        for output in self.outputs.values():
            output.update()

    def on_reboot(self) -> None:
        self.run(False)

    on_clock_change = update


def slice_of(target: Board, gpio: int) -> Slice:
    key = "pwm", gpio >> 1 & 7 if target.rp2 else _channel_of(target, gpio)
    kept = target.objects if target.name == "circuitpython" else target.statics
    counter: Slice = kept.setdefault(key, Slice())
    target.objects[key] = counter
    return counter


def esp32_channels(target: Board) -> dict[int, int]:
    """The channel of each GPIO, as the firmware remembers it: a soft reset forgets them all."""
    channels: dict[int, int] = target.objects.setdefault("pwm channels", {})
    return channels


def _channel_of(target: Board, gpio: int) -> int:
    """The pin's channel, or else the first free one, to which other pins may still be routed."""
    channels = esp32_channels(target)
    if gpio not in channels:
        free = set(range(target.mcu.pwm_channels)) - set(channels.values())
        if not free:
            raise RuntimeError(f"out of PWM channels:{target.mcu.pwm_channels}")
        channels[gpio] = min(free)
    return channels[gpio]


def output_on(pad: Pad) -> "Output":
    return slice_of(board(), pad.gpio).outputs.get(pad) or Output(pad)


class Output:
    FUNCTION = "PWM"

    def __init__(self, pad: Pad) -> None:
        self._board = board()
        self._pad = pad
        self._duty = 0
        self.inverted = False
        self.slice = slice_of(self._board, pad.gpio)
        self.slice.outputs[pad] = self

    def connect(self) -> None:
        """Take the pin, once the frequency and the duty are set."""
        self._pad.owner = self
        self.update()

    @property
    def frequency(self) -> int:
        return round(self._source / self.slice.clocks)

    @frequency.setter
    def frequency(self, frequency: int) -> None:
        lowest = 8 if self._board.name == "rp2040" else 1
        if not lowest <= frequency <= (self._source / 2 if self._board.rp2 else 40e6):
            if self._board.name == "circuitpython":
                raise ValueError("Invalid frequency")
            raise ValueError("freq too small" if frequency < lowest else "freq too large")
        self._board.circuit.check_not_ended()
        self.slice.requested = frequency
        clocks = self._source / frequency
        # CircuitPython rounds the period down, and so the frequency up.
        self.slice.clocks = int(clocks) if self._board.name == "circuitpython" else round(clocks)
        self.slice.run(True)

    @property
    def duty(self) -> int:
        return self._duty

    @duty.setter
    def duty(self, duty: int) -> None:
        self._board.circuit.step()
        for output in self.twins:
            output._duty = duty
        self.slice.run(bool(self.slice.requested))

    @property
    def twins(self) -> "list[Output]":
        """This and any other pin on its channel: on an RP2040, GPIO n and n + 16 are one PWM."""
        others = self.slice.outputs.items()
        if not self._board.rp2:
            return list(self.slice.outputs.values())
        return [self] + [o for pad, o in others if abs(pad.gpio - self._pad.gpio) == 16]

    @property
    def _source(self) -> int:
        # The ESP32 divides 80 MHz by a number with eight fractional bits.
        return self._board.frequency if self._board.rp2 else 80_000_000 << 8

    def update(self) -> None:
        steps = min(self.slice.clocks, 65535)
        share: float
        if not self.slice.running:
            share = 0  # it stays wherever the counter stopped: low, the worse level for BLANK
        elif self._board.name == "circuitpython" and 0 < self._duty < 65535:
            share = max(1, (self._duty * (steps - 1) + 32767) // 65534) / steps
        elif self._board.rp2:
            share = round(self._duty * steps / 65535) / steps
        else:
            bits = min(16, max(1, int(log2(80e6 / self.frequency))))
            share = 1 if self._duty == 65535 else (self._duty >> 16 - bits) / (1 << bits)
        if self.inverted and self.slice.running:
            share = 1 - share
        wire = self._pad.wire_for(self)
        if wire.pwm != (self.frequency, share):
            wire.modulate(self.frequency, share)
