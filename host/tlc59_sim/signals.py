"""What an ADC reads, from the command line."""

import math
from collections.abc import Callable

from .bench import Bench
from .wiring import parse

# Each one's height, from 0 to 1, at a phase from 0 to 1.
SHAPES: dict[str, Callable[[float], float]] = {
    "sine": lambda phase: (1 - math.cos(2 * math.pi * phase)) / 2,
    "triangle": lambda phase: 1 - abs(2 * phase - 1),
    "ramp": lambda phase: phase,
    "square": lambda phase: float(phase >= 0.5),
}
USUAL = {"period": 2, "low": 0, "high": 1}


def feed(bench: Bench, text: str) -> None:
    """Arrange "GPIO=LEVEL" or "GPIO=SHAPE,period=...,low=...,high=..."."""
    gpio, _, rest = text.partition("=")
    shape, given = parse(rest)
    rule = (
        f"--adc takes GPIO=LEVEL, from 0 to 1, or GPIO=SHAPE, one of {', '.join(SHAPES)}, "
        f"with perhaps {', '.join(USUAL)}; not {text!r}"
    )
    try:
        number = int(gpio)
        level = None if shape in SHAPES else float(shape)
        period, low, high = map(float, (USUAL | given).values())
    except (TypeError, ValueError):
        raise ValueError(rule) from None
    if not (period > 0 and 0 <= low <= 1 and 0 <= high <= 1) or (given and level is not None):
        raise ValueError(rule)

    def wave(seconds: float) -> float:
        return low + (high - low) * SHAPES[shape](seconds / period % 1)

    bench.analog(number, wave if level is None else level)
