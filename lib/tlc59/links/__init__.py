"""How bits reach a shift chain. A link knows SIN, SCLK and LAT, and no chip.

The class that a user names is the same on every runtime, and only opens and closes. What sends is
its `Wires`, of which ports/ has one class for each link and runtime.
"""
