"""The parts in a shift chain."""
