"""The parts in a shift chain."""

# The TLC59281's, which has two drivers: Table 1, and Equation 1 with VIREF in millivolts.
TLC59281_IREF = (1440, 25200), 42 * 1200
