"""The current that a chain's resistor sets."""

if False:  # for type checkers: a board has no typing module
    from typing import Any


def current_ma(leds: "Any") -> float:
    """Return what a lit output sinks, in mA, by the datasheet's formula."""
    if leds._GAIN is None:
        raise ValueError(
            "the %s's current formula is not known to tlc59: " % type(leds).__name__
            + "see its datasheet for the current that your resistor sets"
        )
    share = getattr(leds, "_bc", 63) / 63  # Only a TLC59482 has BC: see its Equation 2.
    return leds._GAIN / leds._rext * share


def warn_of_rext(leds: "Any") -> None:
    """A resistor outside the datasheet's range may well work, so it is not refused."""
    low, high = leds._REXT_RANGE
    if leds._GAIN and not low <= leds._rext <= high:
        text = "%r: warning: rext=%g sets %.1f mA; the datasheet allows %d to %d ohms"
        print(text % (leds, leds._rext, leds._GAIN / leds._rext, low, high))
