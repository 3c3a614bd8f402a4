"""What it means to leave one of the program's pins alone, on the shims and on real firmware."""


class Watch:
    """From now on, these GPIOs must keep their direction, level and PWM, and have no edge."""

    def __init__(self, bench, gpios):
        self._wires = {gpio: bench._circuit.wires[gpio] for gpio in gpios}
        self._expected = self._state()
        self._disturbed = []
        for gpio, wire in self._wires.items():
            wire.listeners.append(lambda _, gpio=gpio: self._disturbed.append(gpio))

    def _state(self):
        return {gpio: (wire.driven, wire.level, wire.pwm) for gpio, wire in self._wires.items()}

    def forget_edges(self):
        """Call it after the program has used the pins itself."""
        self._disturbed.clear()

    def check(self, doing):
        assert not self._disturbed, doing
        assert self._state() == self._expected, doing
