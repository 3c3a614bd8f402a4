"""CircuitPython's modules that Blinka lacks. A program imports them by their bare names."""
