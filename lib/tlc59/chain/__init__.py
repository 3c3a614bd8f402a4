"""The parts in a shift chain."""

# These are here because two drivers need them: TLC59281 and TLC59281Matrix.
TLC59281_REXT_RANGE = 1440, 25200  # Table 1, in ohms
TLC59281_GAIN = 42 * 1200  # Equation 1, with VIREF in millivolts
