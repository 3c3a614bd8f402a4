"""The parts in a shift chain.

A chain's driver keeps its levels in its link's frame, in the order in which they go on the wire.
The frame has one or more "rows": a row is what is shifted in before each pulse of LAT. (Only in the
matrix's files is a row a line of LEDs.)

`leds[3] = 9` stores the level in `TLC59482.__setitem__`, which calls `Driver.show`. That calls
`TLC59482._send_levels`, which has the link send the frame. But if the last transfer failed, it goes
to `Driver._transfer`, which calls `TLC59482._send_everything`.
"""

# These are here because two drivers need them: TLC59281 and TLC59281Matrix.
TLC59281_REXT_RANGE = 1440, 25200  # Table 1, in ohms
TLC59281_GAIN = 42 * 1200  # Equation 1, with VIREF in millivolts
