"""One net between the controller and the chips."""

from collections.abc import Callable


class Wire:
    """A level, or a PWM signal whose edges are too many to play out one by one.

    When the controller does not drive it, it follows `source`, a wire joined to it by a
    resistor; or else a pull; or else it keeps its charge. A hold from outside overrules all that.
    """

    def __init__(self) -> None:
        self.level = 0
        self.pwm: tuple[float, float] | None = None  # Hz, and the share of the time it is high
        self.driven = False
        self.listeners: list[Callable[[int], None]] = []
        self._source: Wire | None = None
        self._bias: int | None = None
        self._pull: int | None = None
        self._held: int | None = None
        self._driven_level = 0
        self._driven_pwm: tuple[float, float] | None = None
        self._rested = 0.0
        self._resting_since: float | None = None

    def rest(self, now: float, resting: bool) -> None:
        """Stop or start this wire's clock. It stops while what drives it only repeats itself."""
        self._rested = now - self.clock(now)
        self._resting_since = now if resting else None

    def clock(self, now: float) -> float:
        """The time for which this wire's edges have been played out."""
        return (now if self._resting_since is None else self._resting_since) - self._rested

    def drive(self, level: int) -> None:
        self.driven, self._driven_level, self._driven_pwm = True, level, None
        self._settle(level)

    def modulate(self, frequency: float, duty: float) -> None:
        if not 0 < duty < 1:
            self.drive(int(duty >= 1))
            return
        self.driven, self._driven_pwm = True, (frequency, duty)
        if self._held is None:
            self.pwm = frequency, duty
            for listener in self.listeners:
                listener(self.level)

    def release(self, pull: int | None = None) -> None:
        """Stop driving, leaving at most the controller's own weak `pull`."""
        self.driven, self._pull = False, pull
        source = self._source.level if self._source else None
        self._settle(next(v for v in (source, self._bias, pull, self.level) if v is not None))

    def hold(self, level: int | None) -> None:
        """Force a level from outside, or with None give the wire back."""
        self._held = level
        if level is not None:
            self._settle(level)
        elif not self.driven:
            self.release(self._pull)
        elif self._driven_pwm:
            self.modulate(*self._driven_pwm)
        else:
            self._settle(self._driven_level)

    def bias(self, level: int) -> None:
        """Fit a pull resistor."""
        self._bias = level
        if not self.driven:
            self.release()

    def follow(self, source: "Wire") -> None:
        """Join `source` to this wire through a resistor."""
        self._source = source
        source.listeners.append(lambda _: None if self.driven else self.release())
        self.release()

    def _settle(self, level: int) -> None:
        if self._held is not None:
            level = self._held
        if level != self.level or self.pwm:
            self.level = level
            self.pwm = None
            for listener in self.listeners:
                listener(level)
