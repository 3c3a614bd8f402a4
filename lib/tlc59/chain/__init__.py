"""The parts in a shift chain.

A chain's driver keeps its levels in its link's frame, in the order in which they go on the wire.
The frame has one or more "rows": a row is what is shifted in before each pulse of LAT. (Only in the
matrix's files is a row a line of LEDs.)
"""
