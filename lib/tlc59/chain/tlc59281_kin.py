"""The parts that take the same writes as a TLC59281."""

from .tlc59281 import TLC59281


class TLC59282(TLC59281):
    """A chain of TLC59282s. It takes the arguments of `TLC59281`, and has its own `current_ma`."""

    _GAIN = 41.9 * 1205  # Equation 1, with VIREF in millivolts


class TLC59283(TLC59281):
    """A chain of TLC59283s. It takes the arguments of `TLC59281`, and sends the same writes.

    Its current formula is not known here, so `current_ma` raises `ValueError`.
    """

    _GAIN = None


class TLC5928(TLC59281):
    """A chain of TLC5928s. It takes the arguments of `TLC59281`, and sends the same writes.

    Its current formula is not known here, so `current_ma` raises `ValueError`.
    """

    _GAIN = None
